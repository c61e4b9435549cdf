"""A year's fishing as arrays at age, and the mortality that it causes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from leslie.arrays import FloatArray, Floats, exp_and_expm1, ratio
from leslie.fishery.bag_limit import harmless_rate, kept_share

TOLERANCE = 1e-11  # on a step, which keeps the kept share within 1e-9 of the truth


def time_alive(total: Floats) -> FloatArray:
    """Share of a period that a fish lives, on average, under total mortality `total`.

    Any one rate times this is the share of fish that it takes. Aspinwall (2016), equation 7.
    """
    falling = -1e-300 - total  # never 0; as scipy's exprel, but several times as fast
    return np.asarray(exp_and_expm1(falling)[1] / falling)


@dataclass(frozen=True)
class Fishing:
    """Arrays that broadcast to (age, scenario, replicate). Rates are instantaneous, per year."""

    rate: Floats = 0.0  # at which fish are caught, whether or not they are kept
    legal: Floats = 1.0
    release_mortality: Floats = 0.0
    non_compliance: Floats = 0.0
    handling_mortality: Floats = 0.0
    trips: Floats = 0.0
    bag_limit: Floats = np.inf
    dispersion: Floats | None = None
    catch_weight: Floats = 0.0  # of a harvested fish, in kg

    @cached_property
    def legal_rate(self) -> Floats:
        return self.rate * self.legal

    @cached_property
    def mortality_terms(self) -> tuple[Floats, Floats]:
        """Deaths if no legal fish were kept, and what keeping them all would add."""
        dies = self.non_compliance + (1 - self.non_compliance) * self.release_mortality
        return self.rate * dies + self.handling_mortality, self.legal_rate * (1 - dies)

    def total_mortality(self, natural: Floats, kept: Floats = 1.0) -> Floats:
        """Z, when the bag limit lets anglers keep the share `kept` of their legal fish."""
        anyway, by_keeping = self.mortality_terms
        return natural + anyway + by_keeping * kept

    def kept(self, numbers: FloatArray, natural: Floats) -> Floats:
        """The share of legal fish that the bag limit lets anglers keep, given the stock.

        Where nothing depends on age, `numbers` may be the total alone.
        """
        limits = self._bag_limits
        if limits[-1] == 0 or limits[0] == np.inf:
            return float(limits[0] > 0)
        anyway, by_keeping = self.mortality_terms
        catches = _Catches(numbers * self._per_trip, natural + anyway, by_keeping, self.dispersion)
        shape = np.broadcast(*catches.terms, self.bag_limit).shape[1:]
        catches = catches.changed(lambda term: _in_a_row(term, shape))
        rate, kept = catches.rate(1.0), np.ones(math.prod(shape))
        rate = rate if rate.size == kept.size else np.broadcast_to(rate, kept.shape)
        for limit in (int(limit) for limit in limits if limit < np.inf):
            binds = rate > harmless_rate(limit, self.dispersion)
            if len(limits) > 1:
                binds &= np.broadcast_to(self.bag_limit, (1, *shape)).ravel() == limit
            if (where := np.flatnonzero(binds)).size:
                kept[where] = _solve(catches.of(where), rate[where], limit) if limit else 0.0
            elif len(limits) == 1:
                return 1.0
        return kept.reshape(1, *shape)

    @cached_property
    def _bag_limits(self) -> list[float]:
        return list(np.unique(self.bag_limit).tolist())

    @cached_property
    def _per_trip(self) -> FloatArray:
        return ratio(self.legal_rate, self.trips)


def _in_a_row(term: FloatArray, populations: tuple[int, ...]) -> FloatArray:
    """As (age, population), with one column if all populations share it."""
    if term.size > len(term) and term.shape[1:] != populations:
        term = np.broadcast_to(term, (len(term), *populations))
    return term.reshape(len(term), -1)


class _Catches(NamedTuple):
    """What sets the legal catch per trip, when Z = base + by_keeping · kept."""

    pressure: Any  # fish × the legal rate, per trip
    base: Any
    by_keeping: Any
    dispersion: Any

    @property
    def terms(self) -> list[FloatArray]:
        return [term for term in self if getattr(term, "ndim", 0)]

    def changed(self, change: Callable[[FloatArray], FloatArray]) -> "_Catches":
        return _Catches(*(change(term) if getattr(term, "ndim", 0) else term for term in self))

    def of(self, where: NDArray[np.intp]) -> "_Catches":
        return self.changed(lambda term: term.take(where, axis=1) if term.shape[1] > 1 else term)

    def rate(self, kept: Floats) -> FloatArray:
        by_age = self.pressure * time_alive(self.base + self.by_keeping * kept)
        # Age by age, as sum would round differently when just one population is left.
        return np.asarray(reduce(np.add, by_age))


def _solve(catches: _Catches, rate: FloatArray, limit: int) -> FloatArray:
    """The kept share r at which the catch rate gives r again. `rate` is that when all are kept.

    Each population leaves once it has converged, so its result never depends on its neighbours.
    """
    step = gap = kept_share(rate, limit, catches.dispersion).ravel() - 1
    solved = kept = np.maximum(1 + step, 1e-300)
    places, error = np.arange(len(rate)), 100 * step * step
    for _ in range(200):
        moving = np.flatnonzero(np.abs(error) > TOLERANCE * kept * kept)
        if not moving.size:
            return np.minimum(solved, 1)
        if moving.size < kept.size:
            catches, places = catches.of(moving), places[moving]
            kept, step, gap = kept[moving], step[moving], gap[moving]
        before, gap = gap, kept_share(catches.rate(kept), limit, catches.dispersion).ravel() - kept
        # The secant method. The gap's true slope lies between −1 and 0, and the error that is
        # left after a step is about that step times the one before.
        following = np.maximum(gap / ((before - gap) / step).clip(1e-3, 1), -0.999 * kept)
        kept, step, error = kept + following, following, following * step
        solved[places] = kept
    raise ArithmeticError("the share kept under the bag limit did not converge")
