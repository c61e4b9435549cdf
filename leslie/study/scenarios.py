"""Turn the settings of levels, hypotheses and rules into validated models."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, TypeAlias

from leslie.study import paths
from leslie.study.problems import Invalid, Place, Problem, unknown_keys
from leslie.study.sections.base import Section
from leslie.study.sections.fishery import Fishery
from leslie.study.sections.model import Model
from leslie.study.sections.population import Population
from leslie.study.sections.recruitment import Recruitment, Stocking
from leslie.study.validation import validate

# The model when no rule applies, then under each set of rules: bit i of the index is rule i.
Variants: TypeAlias = tuple[Model, ...]
_SHARED_BY_ALL = (("population", "first_age"), ("population", "last_age"))
_SECTIONS: dict[str, type[Section]] = {
    "stocking": Stocking,
    "recruitment": Recruitment,
    "population": Population,
    "fishery": Fishery,
}
_HOMES = {key: name for name, section in _SECTIONS.items() for key in section.model_fields}


@dataclass(frozen=True, eq=False)
class Setting:
    origin: Place  # where the study says it
    path: Place
    value: Any


class Models:
    """Builds models, validating each distinct section once, and gathers what is wrong."""

    def __init__(self, content: Mapping[str, Any], ages: range | None) -> None:
        self.content, self.ages = content, ages
        self.problems: dict[Problem, Problem] = {}  # as found, and as it will be reported
        self._sections: dict[tuple[str, tuple[Setting, ...]], Any] = {}
        self._rules: dict[int, list[tuple[Setting, ...]]] = {}

    def settings(self, origin: Place, given: Mapping[str, Any]) -> tuple[Setting, ...]:
        """The `set` of a level, hypothesis or rule, less the paths that it may not set."""
        settings = []
        for path, value in given.items():
            place, here = paths.split(self.content, path), (*origin, "set", path)
            problems = unknown_keys(place[:1], Model.model_fields, "a parameter")
            if problems and place[0] in _HOMES:
                advice = f"needs its section. Did you mean {_HOMES[place[0]]}.{path}?"
                problems = [Problem((), advice)]
            if place in _SHARED_BY_ALL or place == ("population",):
                problems = [Problem((), "cannot be set here: all scenarios have the same ages.")]
            elif place[:2] == ("population", "initial") and origin[0] == "actions":
                problems = [Problem((), "cannot be set by a level: all portfolios start alike.")]
            for problem in problems:
                self._report(Problem(here, problem.message))
            if not problems:
                settings.append(Setting(here, place, value))
        return tuple(settings)

    def variants(self, settings: tuple[Setting, ...], name: str) -> Variants | None:
        if (model := self.build(settings, name)) is None:
            return None
        if not model.rules:
            return (model,)
        if id(model.rules) not in self._rules:
            self._rules[id(model.rules)] = [
                self.settings(("rules", rule), given.set) for rule, given in model.rules.items()
            ]
        in_force = [settings]
        for rule in self._rules[id(model.rules)]:
            in_force += [earlier + rule for earlier in in_force]
        others = [self.build(each, name) for each in in_force[1:]]
        return None if None in others else (model, *filter(None, others))

    def build(self, settings: tuple[Setting, ...], name: str, alone: bool = False) -> Model | None:
        """The model, or None if it has problems. With `alone`, the settings are only a part."""
        by_section: dict[str, tuple[Setting, ...]] = dict.fromkeys(Model.model_fields, ())
        for setting in settings:
            by_section[setting.path[0]] += (setting,)
        sections = {key: self._section(key, chosen) for key, chosen in by_section.items()}
        problems = [p for s in sections.values() if isinstance(s, Invalid) for p in s.problems]
        if not problems:
            model = Model.model_construct(**sections)
            if not (problems := list(model.contradictions())):
                return model
        for problem in problems:
            self._blame(problem, settings, name, alone)
        return None

    def _section(self, key: str, settings: tuple[Setting, ...]) -> Any:
        if (key, settings) not in self._sections:
            try:
                content = {key: self.content.get(key)}
                for setting in settings:
                    content = paths.assign(content, setting.path, setting.value)
                self._sections[key, settings] = validate(key, content[key], self.ages)
            except Invalid as error:
                self._sections[key, settings] = error
        return self._sections[key, settings]

    def _blame(self, problem: Problem, settings: Sequence[Setting], name: str, alone: bool) -> None:
        """Report a problem at the line of the level that causes it, if one alone does."""
        place, message = problem.place, problem.message
        if self.problems.get(problem) == problem:
            return  # the study has it before anything is set
        for setting in reversed(settings):
            unknown = message.startswith("is not a setting") and paths.overlap(place, setting.path)
            if unknown or place[: len(setting.path)] == setting.path:
                self._report(Problem((*setting.origin, *place[len(setting.path) :]), message))
                return
        if not settings:
            self._report(problem)
        elif not alone and problem not in self.problems:
            near = [setting for setting in settings if setting.path[0] == place[0]] or settings
            self.problems[problem] = Problem(
                near[-1].origin, f"does not work in {name}, where {'.'.join(place)} {message}"
            )

    def _report(self, problem: Problem) -> None:
        self.problems[problem] = problem


def conflicts(owners: Mapping[str, Sequence[Setting]]) -> Iterator[Problem]:
    """Paths that two actions, or an action and a hypothesis, both set."""
    first = {owner: {s.path: s for s in reversed(given)} for owner, given in owners.items()}
    for (owner, earlier), (_, later) in combinations(first.items(), 2):
        for setting in later.values():
            if clash := next((path for path in earlier if paths.overlap(path, setting.path)), None):
                yield Problem(
                    setting.origin,
                    f"clashes with {owner}, which sets {'.'.join(clash)} too. "
                    "A parameter may belong to only one of them.",
                )
