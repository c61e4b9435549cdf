"""What one recruit can expect over its life. Prager et al. (1987), equations 1 to 3 and 8.

Every array broadcasts to (age, scenario, replicate), so one call can work out a whole grid.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from leslie.arrays import FloatArray, Floats, ratio, sum_over_ages
from leslie.biology.life_history import Basis, LifeHistory
from leslie.biology.stock_recruit import StockRecruit
from leslie.equilibrium.roots import boundary
from leslie.fishery.bag_limit import kept_share
from leslie.fishery.fishing import TOLERANCE, Fishing, time_alive

Tally: TypeAlias = Basis | Literal["survivors", "harvest", "yield"]


@dataclass(frozen=True)
class Stock:
    """A life history under unchanging fishing.

    `parts` pairs each share of the recruits with the fishing that it meets through life. All
    share the first part's trips and bag limit. A bag limit bites harder on a larger stock, whose
    size comes from the `curve` if that has a balance, and otherwise from `recruits`.
    """

    life: LifeHistory
    parts: tuple[tuple[Floats, Fishing], ...] = ((1.0, Fishing()),)
    curve: StockRecruit | None = None
    recruits: Floats = 0.0

    def scaled(self, factor: Floats) -> "Stock":
        """The same stock with F multiplied by `factor`."""
        parts = ((share, replace(one, rate=one.rate * factor)) for share, one in self.parts)
        return replace(self, parts=tuple(parts))

    @cached_property
    def unfished(self) -> "Lifetime":
        return Lifetime(replace(self, parts=((1.0, Fishing()),)))

    @cached_property
    def fished(self) -> "Lifetime":
        return Lifetime(self, _kept(self))

    def spawning_potential_ratio(self, basis: Basis) -> FloatArray:
        """Lifetime reproductive output as a share of that with no fishing."""
        return ratio(self.fished.total(basis), self.unfished.total(basis))

    @property
    def has_balance(self) -> bool:
        """Whether recruitment settles at some level, and does not grow or fall without end."""
        if self.curve is None:
            return False
        crowded = self.curve.basis == "viable_larvae" and np.any(self.life.larval_crowding)
        return self.curve.model == "constant" or bool(crowded or np.all(self.curve.b))


@dataclass(frozen=True)
class _Part:
    """One part of the stock, per recruit to the whole."""

    fishing: Fishing
    total_mortality: Floats
    alive: FloatArray

    @cached_property
    def legal_catch(self) -> FloatArray:
        return self.alive * self.fishing.legal_rate * time_alive(self.total_mortality)


@dataclass(frozen=True)
class Lifetime:
    """The fate of a recruit, when the bag limit lets anglers keep the share `kept` of legal fish.

    Viable larvae are counted before they crowd, since crowding depends on the stock's size.
    """

    stock: Stock
    kept: Floats = 1.0

    def at_age(self, name: Tally) -> FloatArray:
        """By age. A plus group holds its whole tail."""
        return np.asarray(sum(numbers * each for numbers, each in self._terms(name)))

    def total(self, name: Tally) -> FloatArray:
        """Over all ages, with an age axis of length 1."""
        return np.asarray(sum(sum_over_ages(*term) for term in self._terms(name)))

    @cached_property
    def legal_catch(self) -> FloatArray:
        """Legal fish caught, whether or not the bag limit lets them be kept."""
        return np.asarray(sum(sum_over_ages(part.legal_catch, 1.0) for part in self._parts))

    @cached_property
    def replacement_ratio(self) -> FloatArray:
        """The recruits that one recruit leaves when the stock is small. Below 1 it dies out."""
        assert self.stock.curve is not None
        return np.asarray(self.stock.curve.a * self.total(self.stock.curve.basis))

    @cached_property
    def recruits(self) -> FloatArray:
        """The yearly recruits that replace themselves, in a stock that has a balance."""
        curve = self.stock.curve
        assert curve is not None
        if curve.model == "constant":
            return np.asarray(curve.a * np.ones((1, 1, 1)))
        output, gain = self.total(curve.basis), np.maximum(self.replacement_ratio, 1)
        crowding: Floats = 0.0
        if curve.basis == "viable_larvae":
            life = self.stock.life
            crowding = sum_over_ages(self._at_spawning, life.eggs_per_fish * life.larval_crowding)
        if curve.model != "ricker":
            return ratio(gain - 1, curve.b * output + crowding)
        if not np.any(crowding):
            return ratio(np.log(gain), curve.b * output)
        return curve.equilibrium(lambda recruits: self.output(curve.basis, recruits))

    def output(self, basis: Basis, recruits: Floats) -> FloatArray:
        """The yearly reproductive output of a stock with these recruits, after larvae crowd."""
        return self.stock.life.output(basis, self._at_spawning * recruits)

    @cached_property
    def _parts(self) -> list[_Part]:
        life, parts = self.stock.life, []
        for share, fishing in self.stock.parts:
            total = fishing.total_mortality(life.natural_mortality, self.kept)
            alive = life.survivorship(total)
            parts.append(_Part(fishing, total, alive * share if np.any(share != 1) else alive))
        return parts

    @cached_property
    def _at_spawning(self) -> FloatArray:
        first, *others = (
            self.stock.life.at_spawning(part.alive, part.total_mortality) for part in self._parts
        )
        return sum(others, first)

    def _terms(self, name: Tally) -> list[tuple[FloatArray, Floats]]:
        """Numbers at age, each with what one of those fish counts for."""
        if name == "survivors":
            return [(part.alive, 1.0) for part in self._parts]
        if name == "harvest":
            return [(part.legal_catch, self.kept) for part in self._parts]
        if name == "yield":
            return [(p.legal_catch, p.fishing.catch_weight * self.kept) for p in self._parts]
        return [(self._at_spawning, self.stock.life.per_fish(name))]


def _kept(stock: Stock) -> Floats:
    """The share of legal fish kept under the bag limit, once the stock has settled."""
    fishing = stock.parts[0][1]
    limits = np.unique(fishing.bag_limit)
    biting = limits[(limits > 0) & (limits < np.inf)]
    without: Floats = np.greater(fishing.bag_limit, 0) * 1.0
    if not len(biting):
        return without

    def allowed(kept: Floats) -> Floats:
        fate = Lifetime(stock, kept)
        recruits = fate.recruits if stock.has_balance else stock.recruits
        rate, share = ratio(recruits * fate.legal_catch, fishing.trips), without
        for limit in biting:
            under = kept_share(rate, int(limit), fishing.dispersion)
            share = np.where(fishing.bag_limit == limit, under, share)
        return share

    # Keeping more leaves fewer fish, which fill fewer bags, so there may be several balances.
    # The first from below is the one that a healthy stock settles at.
    steps = np.linspace(0, 1, 17)
    above: Floats = 1.0
    for kept in steps[-2:0:-1]:
        above = np.where(allowed(kept) <= kept, kept, above)
    if np.all(above == 1) and np.all(allowed(1.0) >= 1 - TOLERANCE):
        return 1.0
    return boundary(lambda kept: allowed(kept) > kept, above - steps[1], above)
