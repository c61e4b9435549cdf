"""The `population` and `larvae` sections, and the life history that they describe."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from leslie.arrays import FloatArray, Floats
from leslie.biology.larvae import berkeley_half_life, larval_days, survival_from_half_life
from leslie.biology.life_history import LifeHistory
from leslie.study import limits
from leslie.study.numbers import Number, Values, ever_above
from leslie.study.problems import Problem, at
from leslie.study.sections.base import Flag, NotNegative, Positive, Section, Share, ShareAtAge
from leslie.study.sections.curves import FecundityCurve, Growth, Ogive, WeightCurve
from leslie.study.sections.quantity import Quantity

NEEDS_LENGTH = "depends on length, so population needs growth, or length as a table by age."


class Initial(Section):
    """The stock in year 0."""

    total: Annotated[Number, Quantity(0, by_year=False)] | None = None
    numbers: Annotated[Number, Quantity(0, by_year=False, by_age=True)] | None = None
    equilibrium: Literal["fished", "unfished"] | None = None
    wild_share: (
        Annotated[Number, Quantity(0, 1, by_year=False, by_age=True, every_age=True)] | None
    ) = None

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("total", "numbers", "equilibrium")
        if self.equilibrium and self.wild_share is not None:
            yield at(
                "wild_share", "cannot be given at equilibrium, where it follows from stocking."
            )


class Berkeley(Section):
    """The ages of this species that match a black rockfish of 3 and of 17."""

    young: NotNegative = 3.0
    old: Positive = 17.0

    def problems(self) -> Iterator[Problem]:
        if ever_above(self.young, self.old, or_equal=True):
            yield at("old", "must be above young.")


class Larvae(Section):
    """Survival of larvae by their mother's age."""

    days: Positive = 14.0
    berkeley: Berkeley | None = None
    half_life: Annotated[Number, Quantity(0, by_age=True)] | None = None
    survival: ShareAtAge | None = None
    from_age: NotNegative | None = None
    density_dependence: NotNegative = 0.0

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("berkeley", "half_life", "survival", "from_age")

    def added_to(self, life: LifeHistory, value: Values) -> LifeHistory:
        days, survival = value(self.days), self._survival(value, life.ages)
        crowding = value(self.density_dependence) * larval_days(survival, days)
        return replace(life, larval_survival=survival, larval_crowding=crowding)

    def _survival(self, value: Values, ages: FloatArray) -> Floats:
        if self.berkeley:
            half_life = berkeley_half_life(
                ages, value(self.berkeley.young), value(self.berkeley.old)
            )
            return survival_from_half_life(half_life, value(self.days))
        if self.half_life is not None:
            return survival_from_half_life(value(self.half_life), value(self.days))
        if self.from_age is not None:
            return np.asarray(ages >= value(self.from_age), dtype=float)
        assert self.survival is not None
        return value(self.survival)


class Population(Section):
    """The stock's ages and life history."""

    first_age: Annotated[int, Quantity(1, limits.AGES, whole=True, fixed=True)] = 1
    last_age: Annotated[int, Quantity(1, limits.AGES, whole=True, fixed=True)]
    plus_group: Flag = False
    initial: Initial | None = None
    natural_mortality: Annotated[Number, Quantity(0, 100, by_age=True, every_age=True)]
    growth: Growth | None = None
    length: (
        Annotated[Number, Quantity(0, dimension="length", by_age=True, every_age=True)] | None
    ) = None
    length_cv: Annotated[Number, Quantity(0, 1, by_age=True, every_age=True)] = 0.0
    weight: (
        Annotated[
            Number | WeightCurve,
            Quantity(0, dimension="weight", by_age=True, every_age=True, curve=WeightCurve),
        ]
        | None
    ) = None
    maturity: Annotated[Number | Ogive, Quantity(0, 1, by_age=True, curve=Ogive)] = 1.0
    female_fraction: Annotated[Number, Quantity(0, 1, by_age=True, every_age=True)] = 0.5
    fecundity: (
        Annotated[Number | FecundityCurve, Quantity(0, by_age=True, curve=FecundityCurve)] | None
    ) = None
    spawning_time: Share = 0.0

    @property
    def ages(self) -> range:
        return range(self.first_age, self.last_age + 1)

    @property
    def has_length(self) -> bool:
        return self.growth is not None or self.length is not None

    def problems(self) -> Iterator[Problem]:
        if not self.ages:
            yield at(
                "last_age", f"is {self.last_age}, and must be at least first_age, {self.first_age}."
            )
        yield from self.one_of("growth", "length", optional=True)
        eggs_of = self.fecundity.of if isinstance(self.fecundity, FecundityCurve) else None
        by_length = {
            "weight": isinstance(self.weight, WeightCurve) and self.weight.a is not None,
            "maturity": isinstance(self.maturity, Ogive) and self.maturity.length_50 is not None,
            "fecundity": eggs_of == "length",
        }
        if not self.has_length:
            yield from (at(key, NEEDS_LENGTH) for key, needs in by_length.items() if needs)
        if eggs_of == "weight" and self.weight is None:
            yield at("fecundity", "depends on weight, so population needs weight.")
        if self.ages and self.plus_group:
            at_last_age = Values(self.ages[-1:])(self.natural_mortality)
            if not np.all(at_last_age):
                yield at("natural_mortality", "must be above 0 in a plus group, or it never ends.")

    def life_history(self, value: Values, larvae: Larvae | None = None) -> LifeHistory:
        ages = np.array(self.ages, dtype=float).reshape(-1, 1, 1)
        length, next_length = self._lengths(value, ages)
        cv, weight = value(self.length_cv), self.weight_at(value, ages, length)
        if isinstance(self.fecundity, FecundityCurve):
            fecundity: Floats = self.fecundity.eggs(value, length, weight)
        else:
            fecundity = 0.0 if self.fecundity is None else value(self.fecundity)
        if isinstance(self.maturity, Ogive):
            maturity = self.maturity.share(value, ages, length, length * cv)
        else:
            maturity = value(self.maturity)
        life = LifeHistory(
            ages=ages,
            natural_mortality=value(self.natural_mortality),
            maturity=maturity,
            plus_group=self.plus_group,
            female_fraction=value(self.female_fraction),
            spawning_time=value(self.spawning_time),
            fecundity=fecundity,
            weight=weight,
            length=length,
            next_length=next_length,
            length_cv=cv,
        )
        return larvae.added_to(life, value) if larvae else life

    def weight_at(self, value: Values, ages: FloatArray, length: Floats) -> Floats:
        if isinstance(self.weight, WeightCurve):
            return self.weight.weight(value, ages, length)
        return 0.0 if self.weight is None else value(self.weight)

    def _lengths(self, value: Values, ages: FloatArray) -> tuple[Floats, Floats]:
        """Mean length at the start of the year, and at its end."""
        if self.growth:
            return self.growth.length(value, ages), self.growth.length(value, ages + 1)
        if self.length is None:
            return 0.0, 0.0
        length = value(self.length) * np.ones_like(ages)
        return length, np.concatenate([length[1:], length[-1:]])
