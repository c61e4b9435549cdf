"""All the parameters of one scenario, and the rules that tie its sections together."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from leslie.arrays import Floats
from leslie.biology.life_history import LifeHistory
from leslie.fishery.fishing import Fishing
from leslie.study import limits
from leslie.study.numbers import Number, Values
from leslie.study.problems import Problem, at
from leslie.study.sections.base import NotNegative, Section
from leslie.study.sections.cohort import Cohort
from leslie.study.sections.fishery import Fishery
from leslie.study.sections.population import NEEDS_LENGTH, Larvae, Population
from leslie.study.sections.quantity import Quantity
from leslie.study.sections.recruitment import Covariate, Recruitment, Stocking

_RULES_MAY_NOT_SET = ("fishery.dispersion", "fishery.trophy_length")


class Rule(Section):
    """Settings that apply in any year whose survey finds the stock below or above a threshold."""

    watch: Literal["abundance", "recruits", "spawners", "biomass", "spawning_biomass"] = "abundance"
    below: NotNegative | None = None
    above: NotNegative | None = None
    survey_cv: Annotated[Number, Quantity(0, 10)] = 0.0
    set: dict[str, Any]

    def problems(self) -> Iterator[Problem]:
        if not self.given("below", "above"):
            yield at("", "needs a threshold: below, above, or both.")
        for path in self.set:
            if not path.startswith(("fishery.", "stocking.")) or path in _RULES_MAY_NOT_SET:
                yield Problem(("set", path), "is not a regulation or stocking, which a rule sets.")


class Model(Section):
    """The sections that a level or a hypothesis may set."""

    population: Population | None = None
    larvae: Larvae | None = None
    recruitment: Recruitment | None = None
    stocking: Stocking | None = None
    habitat: dict[str, Covariate] = {}
    fishery: Fishery | None = None
    rules: dict[str, Rule] = {}
    cohort: Cohort | None = None

    @property
    def is_projected(self) -> bool:
        return self.population is not None and self.recruitment is not None

    @property
    def has_weight(self) -> bool:
        return self.population is not None and self.population.weight is not None

    @property
    def has_eggs(self) -> bool:
        return self.population is not None and self.population.fecundity is not None

    def life_history(self, value: Values) -> LifeHistory:
        assert self.population is not None
        return self.population.life_history(value, self.larvae)

    def fishing(self, value: Values, life: LifeHistory) -> Fishing:
        assert self.population is not None
        return self.fishery.fishing(value, self.population, life) if self.fishery else Fishing()

    def habitat_effect(self, value: Values) -> Floats:
        effect: Floats = 1.0
        for covariate in self.habitat.values():
            effect = effect * covariate.survival(value)
        return effect

    def contradictions(self) -> Iterator[Problem]:
        """Between sections that are each valid."""
        if self.cohort:
            yield from self.cohort.contradictions(self)
            return
        if self.population is None:
            yield at("population", "is missing.")
            return
        if self.fishery and not self.population.has_length:
            yield from (at(f"fishery.{key}", NEEDS_LENGTH) for key in self.fishery.by_length)
        if self.recruitment:
            yield from self._projection_problems(self.population, self.recruitment)
        else:
            yield at("recruitment", "is missing.")

    def _projection_problems(
        self, population: Population, recruitment: Recruitment
    ) -> Iterator[Problem]:
        if population.initial is None:
            yield at("population.initial", "is missing. Give total, numbers or equilibrium.")
        elif population.initial.equilibrium and recruitment.egg_survival is not None:
            yield at(
                "population.initial.equilibrium",
                "needs density dependence: under egg_survival a stock has no equilibrium. "
                "Give a total, or use beverton_holt, ricker or constant.",
            )
        if recruitment.constant is None:
            needed = {"population.fecundity": self.has_eggs}
            if recruitment.basis == "spawning_biomass":
                needed = {"population.weight": self.has_weight}
            elif recruitment.basis == "viable_larvae":
                needed["larvae"] = self.larvae is not None
            for path in (path for path, given in needed.items() if not given):
                yield at("recruitment.basis", f"is {recruitment.basis}, which needs {path}.")
        if self.stocking and self.stocking.age > population.last_age:
            yield at("stocking.age", f"is past the last age, {population.last_age}.")
        elif self.stocking and (ages := self.stocking.unmatched_ages(population.last_age)):
            yield at("stocking.survival", f"has no value for fish stocked at age {min(ages)}.")
        if len(self.rules) > limits.RULES:
            yield at("rules", f"has {len(self.rules)} rules, and the limit is {limits.RULES}.")
        for name, rule in self.rules.items():
            if "biomass" in rule.watch and not self.has_weight:
                yield Problem(("rules", name, "watch"), f"is {rule.watch}, which needs weight.")
