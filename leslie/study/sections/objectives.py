"""The `objectives` section, and the decision objects that it describes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal

import decisions
from leslie.errors import InputError
from leslie.study.problems import Invalid, Problem, at, each, shown, unknown_keys
from leslie.study.sections.base import Constant, Section, Text, Texts
from leslie.study.sections.quantity import Quantity
from leslie.study.sections.scalars import Range


class Scale(Section):
    """The ends of a global scale."""

    worst: Constant
    best: Constant


class Value(Section):
    """A value function that is not a straight line."""

    curvature: Constant | None = None
    halfway: Constant | None = None
    points: dict[str, Constant] | None = None
    categories: dict[str, Constant] | None = None

    def problems(self) -> Iterator[Problem]:
        return self.one_of("curvature", "halfway", "points", "categories")

    def function(self) -> "decisions.Exponential | decisions.Piecewise | decisions.Categories":
        if self.points is not None:
            return decisions.Piecewise(_numbered(self.points))
        if self.categories is None:
            return decisions.Exponential(self.curvature, self.halfway)
        try:
            return decisions.Categories(_numbered(self.categories))
        except Invalid:
            return decisions.Categories(self.categories)


def _numbered(values: Mapping[str, float]) -> dict[float, float]:
    return dict(each(values, lambda key, value: (Range().read(key), value)).values())


class Objective(Section):
    """Something people care about: a formula, or a table of judgements by the actions' levels."""

    label: Text = ""
    direction: Literal["min", "max"]
    unit: Text = ""
    measure: Text | None = None
    by: Texts | None = None
    table: dict[str, Any] | None = None
    scale: Scale | None = None
    value: Value | None = None
    smallest_difference: Annotated[float, Quantity(0, fixed=True)] | None = None
    group: Texts | None = None

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("measure", "by table")
        try:
            self.for_decisions("")
        except InputError as error:
            yield at("", f"cannot be used: {str(error).removeprefix(': ')}")
        except Invalid as error:
            yield from (problem.under("value", "points") for problem in error.problems)

    def for_decisions(self, name: str) -> "decisions.Objective":
        return decisions.Objective(
            name,
            self.direction,
            label=self.label,
            unit=self.unit,
            measure=self.measure or "",
            scale=(self.scale.worst, self.scale.best) if self.scale else None,
            value=self.value.function() if self.value else decisions.Linear(),
            smallest_difference=self.smallest_difference or 0.0,
            group=self.group or (),
        )

    def look_up(
        self, actions: Mapping[str, Sequence[str]], portfolios: Sequence[Mapping[str, str]]
    ) -> list[float]:
        """The table's entry for each portfolio. Entries that none uses may be left out."""
        by = self.by or ()
        if problems := unknown_keys(by, actions, "an action"):
            raise Invalid(problem.under("by") for problem in problems)
        value = self.for_decisions("").value
        entries: dict[tuple[str, ...], float] = {}

        def read(entry: Any, levels: tuple[str, ...]) -> None:
            if len(levels) == len(by):
                worded = isinstance(value, decisions.Categories) and value.names
                try:
                    entries[levels] = value.code(str(entry)) if worded else Range().read(entry)  # type: ignore[union-attr]
                except InputError as error:
                    raise Invalid(f"cannot be used: {error}") from None
                return
            action = by[len(levels)]
            if not isinstance(entry, dict):
                raise Invalid(
                    f"is {shown(entry)}, and must hold an entry for each level of {action}."
                )
            if problems := unknown_keys(entry, actions[action], f"a level of {action}"):
                raise Invalid(problems)
            each(entry, lambda level, inner: read(inner, (*levels, level)))

        each({"table": self.table}, lambda _, table: read(table, ()))
        keys = [tuple(levels[action] for action in by) for levels in portfolios]
        if missing := [key for key in dict.fromkeys(keys) if key not in entries]:
            raise Invalid(Problem(("table", *key), "is missing.") for key in missing)
        return [entries[key] for key in keys]
