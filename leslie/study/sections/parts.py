"""The `parts` section: shares of a stock that live under other regulations at some ages."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from leslie.biology.life_history import LifeHistory
from leslie.fishery.fishing import Fishing
from leslie.study.numbers import Number, Values
from leslie.study.problems import Problem, at
from leslie.study.sections.base import (
    Age,
    Length,
    NotNegative,
    RateAtAge,
    Section,
    Share,
    ShareAtAge,
)
from leslie.study.sections.curves import Ogive
from leslie.study.sections.fishery import Fishery, Slot
from leslie.study.sections.population import Population
from leslie.study.sections.quantity import Quantity

_BY_AGE = (
    "rate",
    "legal",
    "release_mortality",
    "non_compliance",
    "handling_mortality",
    "catch_weight",
)


class Part(Section):
    """A share of each year class that lives elsewhere from `from_age` to `to_age`.

    What it does not set, it takes from `fishery`.
    """

    share: Share
    from_age: Age = 0
    to_age: Age | None = None
    relative_effort: Annotated[Number, Quantity(0, 1000)] = 1.0
    selectivity: Annotated[Number | Ogive, Quantity(0, by_age=True, curve=Ogive)] | None = None
    closed_season: Share | None = None
    min_age: NotNegative | None = None
    min_length: Length | None = None
    max_length: Length | None = None
    protected_slot: Slot | None = None
    release_mortality: ShareAtAge | None = None
    handling_mortality: RateAtAge | None = None
    non_compliance: Share | None = None

    def problems(self) -> Iterator[Problem]:
        if self.to_age is not None and self.to_age < self.from_age:
            yield at("to_age", f"is {self.to_age}, and must be at least from_age, {self.from_age}.")

    def within(self, fishery: Fishery) -> Fishery:
        """The fishery where this part lives."""
        own = self.given(*(key for key in Part.model_fields if key in Fishery.model_fields))
        return fishery.model_copy(update={key: getattr(self, key) for key in own})

    def fishing(
        self, value: Values, fishery: Fishery, population: Population, life: LifeHistory
    ) -> Fishing:
        """What these fish meet through life: their own rules while away, or else the usual."""
        effort = value(fishery.effort) * value(self.relative_effort)
        there = self.within(fishery).model_copy(update={"effort": effort})
        away, home = (each.fishing(value, population, life) for each in (there, fishery))
        last = np.inf if self.to_age is None else self.to_age
        is_away = (life.ages >= self.from_age) & (life.ages <= last)
        mixed = {key: np.where(is_away, getattr(away, key), getattr(home, key)) for key in _BY_AGE}
        return replace(home, **mixed)
