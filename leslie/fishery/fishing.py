"""A year's fishing as arrays at age, and the mortality that it causes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leslie.arrays import FloatArray, Floats, ratio, sum_over_ages
from leslie.fishery.bag_limit import kept_share

TOLERANCE = 1e-10


def time_alive(total: Floats) -> FloatArray:
    """Share of a period that a fish lives, on average, under total mortality `total`.

    Any one rate times this is the share of fish that it takes. Aspinwall (2016), equation 7.
    """
    falling = np.minimum(-total, -1e-300)  # as scipy's exprel, but several times as fast
    return np.asarray(np.expm1(falling) / falling)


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
        limits = np.unique(self.bag_limit)
        if limits[-1] == 0 or limits[0] == np.inf:
            return float(limits[0] > 0)
        anyway, by_keeping = self.mortality_terms
        terms = [numbers * ratio(self.legal_rate, self.trips), natural + anyway, by_keeping]
        if self.dispersion is not None:
            terms.append(self.dispersion)
        if len(limits) == 1:
            return _solve(int(limits[0]), *terms)

        shape = np.broadcast_shapes(*map(np.shape, [*terms, self.bag_limit]))[1:]
        kept = np.ones((1, *shape))
        for limit in limits[limits < np.inf]:
            under = np.broadcast_to(self.bag_limit == limit, kept.shape)[0]
            chosen = (
                np.broadcast_to(term, (len(term), *shape))[:, under] if np.ndim(term) else term  # type: ignore[arg-type]
                for term in terms
            )
            kept[:, under] = _solve(int(limit), *chosen) if limit else 0.0
        return kept


def _solve(
    limit: int, pressure: Floats, base: Floats, by_keeping: Floats, dispersion: Floats | None = None
) -> Floats:
    """The kept share r at which the catch rate, under Z = base + by_keeping · r, gives r again."""

    def catch_rate(kept: Floats) -> FloatArray:
        return sum_over_ages(np.asarray(pressure), time_alive(base + by_keeping * kept))

    rate = catch_rate(1.0)
    if np.all(kept_share(rate.max(), limit, dispersion) >= 1 - TOLERANCE):
        return 1.0  # the limit cannot bind, even for the largest stock

    kept, gap = np.ones(()), kept_share(rate, limit, dispersion) - 1
    step = gap
    for _ in range(200):
        # A population that has converged stays put, so its result never depends on its neighbours.
        moving = np.abs(gap) > TOLERANCE * kept
        if not moving.any():
            return kept
        step = np.maximum(step * moving, -0.999 * kept)
        kept, before = kept + step, gap
        gap = kept_share(catch_rate(kept), limit, dispersion) - kept
        # The secant method. The gap's true slope lies between −1 and 0.
        step = gap / np.clip((before - gap) / (step + 1e-300), 1e-3, 1)
    raise ArithmeticError("the share kept under the bag limit did not converge")
