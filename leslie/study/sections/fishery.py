"""The `fishery` section: effort, gear and regulations."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from leslie.arrays import Floats
from leslie.biology.life_history import LifeHistory
from leslie.fishery.fishing import Fishing
from leslie.fishery.size_limits import legal_share, old_enough
from leslie.study.numbers import Number, Values, ever_above
from leslie.study.problems import Problem, at
from leslie.study.sections.base import (
    Length,
    NotNegative,
    Positive,
    RateAtAge,
    Section,
    Share,
    ShareAtAge,
)
from leslie.study.sections.curves import Ogive
from leslie.study.sections.population import Population
from leslie.study.sections.quantity import Quantity
from leslie.study.sections.scalars import written


def _crossed(low: Number | None, high: Number | None, keys: tuple[str, str]) -> Iterator[Problem]:
    if low is not None and high is not None and ever_above(low, high, or_equal=True):
        yield at(
            keys[1],
            f"is {written(high)}, and must be above {keys[0]}, which is {written(low)}: "
            "the ends of the slot are crossed.",
        )


class Slot(Section):
    """Lengths between which fish must be released."""

    low: Length
    high: Length

    def problems(self) -> Iterator[Problem]:
        return _crossed(self.low, self.high, ("low", "high"))


class Fishery(Section):
    """Effort, gear and regulations."""

    fishing_mortality: RateAtAge = 0.0
    selectivity: Annotated[Number | Ogive, Quantity(0, by_age=True, curve=Ogive)] = 1.0
    effort: Annotated[Number, Quantity(0, 1000)] = 1.0
    closed_season: Share = 0.0
    min_age: NotNegative | None = None
    min_length: Length | None = None
    max_length: Length | None = None
    protected_slot: Slot | None = None
    trips: Positive | None = None
    bag_limit: Annotated[Number, Quantity(0, 1e6, whole=True)] | None = None
    dispersion: Annotated[Number, Quantity(0, 1e6, above=True)] | None = None
    release_mortality: ShareAtAge = 0.0
    handling_mortality: RateAtAge = 0.0
    non_compliance: Share = 0.0
    trophy_length: Length | None = None

    @property
    def by_length(self) -> list[str]:
        """The settings in use that need the fish's lengths."""
        keys = self.given("min_length", "max_length", "protected_slot", "trophy_length")
        gear = isinstance(self.selectivity, Ogive) and self.selectivity.length_50 is not None
        return keys + ["selectivity"] * gear

    def problems(self) -> Iterator[Problem]:
        yield from _crossed(self.min_length, self.max_length, ("min_length", "max_length"))
        if self.bag_limit is not None and self.trips is None and ever_above(self.bag_limit, 0):
            yield at("bag_limit", "needs fishery.trips, the number of angler trips in a year.")

    def fishing(self, value: Values, population: Population, life: LifeHistory) -> Fishing:
        effort = value(self.effort) * (1 - value(self.closed_season))
        length = (life.length + life.next_length) / 2  # fish are caught all through the year
        if isinstance(self.selectivity, Ogive):
            selectivity = self.selectivity.share(value, life.ages, length, length * life.length_cv)
        else:
            selectivity = value(self.selectivity)
        legal: Floats = 1.0
        if windows := self._windows(value):
            legal, length = legal_share(windows, life.length, life.next_length, life.length_cv)
        if self.min_age is not None:
            legal = legal * old_enough(life.ages, value(self.min_age))
        return Fishing(
            rate=value(self.fishing_mortality) * selectivity * effort,
            legal=legal,
            release_mortality=value(self.release_mortality),
            non_compliance=value(self.non_compliance),
            handling_mortality=value(self.handling_mortality) * (1 - legal) * effort,
            trips=0.0 if self.trips is None else value(self.trips) * effort,
            bag_limit=np.inf if self.bag_limit is None else value(self.bag_limit),
            dispersion=None if self.dispersion is None else value(self.dispersion),
            catch_weight=population.weight_at(value, life.ages, length),
        )

    def _windows(self, value: Values) -> list[tuple[Floats, Floats | None]]:
        """The ranges of length that may be kept; none if there is no size limit."""
        if not self.given("min_length", "max_length", "protected_slot"):
            return []
        low = -1e6 if self.min_length is None else value(self.min_length)
        high = None if self.max_length is None else value(self.max_length)
        if self.protected_slot is None:
            return [(low, high)]
        start, end = value(self.protected_slot.low), value(self.protected_slot.high)
        below = start if high is None else np.minimum(start, high)
        return [(low, below), (np.maximum(np.maximum(start, end), low), high)]
