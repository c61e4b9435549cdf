"""The `recruitment`, `stocking` and `habitat` sections: where young fish come from."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from leslie.arrays import Floats
from leslie.biology.life_history import Basis, LifeHistory
from leslie.biology.recruitment import (
    beverton_holt_from_steepness,
    habitat_effect,
    ricker_from_steepness,
)
from leslie.biology.stock_recruit import StockRecruit
from leslie.errors import StudyError
from leslie.study import limits
from leslie.study.numbers import ByAge, Number, Schedule, Values, ever_above
from leslie.study.problems import Problem, at
from leslie.study.sections.base import Age, AnyNumber, Flag, NotNegative, Positive, Section, Share
from leslie.study.sections.quantity import Quantity


class BevertonHolt(Section):
    """By steepness and unfished recruits, or as a·S / (1 + b·S)."""

    steepness: Annotated[Number, Quantity(0.2, 1, above=True)] | None = None
    r0: Positive | None = None
    a: Positive | None = None
    b: NotNegative | None = None

    def problems(self) -> Iterator[Problem]:
        return self.one_of("steepness r0", "a b")


class Ricker(BevertonHolt):
    """By steepness and unfished recruits, or as a·S · exp(−b·S)."""

    steepness: Annotated[Number, Quantity(0.2, 100, above=True)] | None = None


class Deviations(Section):
    """Lognormal year-to-year variation in wild recruits."""

    sd: Annotated[Number, Quantity(0, 5)]
    autocorrelation: Annotated[Number, Quantity(-1, 1, above=True, below=True)] = 0.0
    bias_correction: Flag = True


class Failures(Section):
    """Years in which wild recruits are multiplied by a small number."""

    probability: Share
    multiplier: Share = 0.0


class Booms(Section):
    """Years in which wild recruits are multiplied by a large number."""

    probability: Share
    multiplier: Annotated[Number, Quantity(1)]


class Recruitment(Section):
    """Wild recruits at the first age."""

    basis: Basis = "eggs"
    egg_survival: Share | None = None
    beverton_holt: BevertonHolt | None = None
    ricker: Ricker | None = None
    constant: NotNegative | None = None
    lag: Annotated[int, Quantity(1, limits.AGES, whole=True, fixed=True)] = 1
    deviations: Deviations | None = None
    failures: Failures | None = None
    booms: Booms | None = None

    @classmethod
    def defaults(cls, ages: range) -> dict[str, Any]:
        return {"lag": ages.start}

    def problems(self) -> Iterator[Problem]:
        for problem in self.one_of("egg_survival", "beverton_holt", "ricker", "constant"):
            yield at("", f"{problem.message} A stock has one recruitment model; null removes one.")
        if self.failures and self.booms:
            room = 1 - Values()(self.failures.probability)
            if ever_above(self.booms.probability, room + 1e-12):
                yield at("booms.probability", "and that of failures add up to more than 1.")

    def curve(self, value: Values, unfished: LifeHistory) -> StockRecruit:
        """The stock-recruit curve. Steepness is relative to the `unfished` life history."""
        if self.egg_survival is not None:
            return StockRecruit("proportional", self.basis, value(self.egg_survival))
        if self.constant is not None:
            return StockRecruit("constant", self.basis, value(self.constant))
        given = self.ricker or self.beverton_holt
        assert given is not None
        if given.steepness is not None and given.r0 is not None:
            r0, natural = value(given.r0), unfished.natural_mortality
            numbers = unfished.at_spawning(r0 * unfished.survivorship(natural), natural)
            stock = unfished.output(self.basis, numbers)
            if not np.all(stock):
                raise StudyError(
                    f"recruitment has a steepness, but the unfished stock has no {self.basis} to "
                    "measure it against. Check maturity, fecundity and female_fraction."
                )
            convert = ricker_from_steepness if self.ricker else beverton_holt_from_steepness
            a, b = convert(value(given.steepness), r0, stock)
        else:
            assert given.a is not None and given.b is not None
            a, b = value(given.a), value(given.b)
        return StockRecruit("ricker" if self.ricker else "beverton_holt", self.basis, a, b)


def _table_ages(number: Number, oldest: int) -> set[int]:
    if isinstance(number, Schedule):
        return set().union(*(_table_ages(step, oldest) for step in number.numbers))
    spans = number.spans if isinstance(number, ByAge) else ()
    return {age for first, last in spans for age in range(first, min(last, oldest) + 1)}


class Stocking(Section):
    """Fish released each year: at `age`, or at several ages if `number` is a table by age."""

    number: Annotated[Number, Quantity(0, by_age=True, youngest=0)]
    survival: Annotated[Number, Quantity(0, 1, by_age=True, youngest=0)]
    age: Age = 0

    @classmethod
    def defaults(cls, ages: range) -> dict[str, Any]:
        return {"age": ages.start - 1}

    def ages(self, oldest: int) -> list[int]:
        """Every age that is stocked in some year."""
        return sorted(self._ages_in(self.number, oldest))

    def _ages_in(self, number: Number, oldest: int) -> set[int]:
        if isinstance(number, Schedule):
            return set().union(*(self._ages_in(step, oldest) for step in number.numbers))
        if isinstance(number, int | float) and number == 0:
            return set()
        return _table_ages(number, oldest) or {self.age}

    def unmatched_ages(self, oldest: int) -> set[int]:
        """The ages that are stocked, but that a table of survival leaves out."""
        listed = _table_ages(self.survival, oldest)
        return set(self.ages(oldest)) - listed if listed else set()

    def releases(self, value: Values) -> tuple[Floats, dict[int, Floats]]:
        """The number released this year, and the survivors by age at release."""
        number = value.this_year(self.number)
        total: Floats = 0.0
        survivors = {}
        for age in sorted(self._ages_in(number, value.ages[-1])):
            at_age = replace(value, ages=range(age, age + 1))
            total, survivors[age] = total + at_age(number), at_age(number) * at_age(self.survival)
        return total, survivors


class Effect(Section):
    """A straight line from the covariate to an index of young fish."""

    intercept: Annotated[Number, Quantity(0, above=True)]
    slope: AnyNumber


class Covariate(Section):
    """Something in the habitat on which the survival of young fish depends."""

    level: AnyNumber
    control: Share = 0.0
    effect: Effect

    def survival(self, value: Values) -> Floats:
        intercept, slope = value(self.effect.intercept), value(self.effect.slope)
        return habitat_effect(value(self.level), value(self.control), intercept, slope)
