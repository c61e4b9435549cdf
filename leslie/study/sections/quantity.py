"""Reads a number in any of its forms: constant, table by age, schedule, distribution or fit."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from pydantic import BaseModel, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from leslie.study.numbers import OPEN_END, ByAge, Number, Schedule
from leslie.study.problems import Invalid, Problem, each, refuse_unknown, shown
from leslie.study.sections.scalars import Range, read_unit, written
from leslie.study.sections.uncertain import read_distribution, read_estimate

_AGES = re.compile(r"([0-9]{1,6})(?:(\+)|\s*[-–]\s*([0-9]{1,6}))?")
VARYING = {"$comment": "a table, schedule, distribution or fit"}  # schema.py spells it out


@dataclass(frozen=True)
class Quantity(Range):
    """Annotates a setting with its range and the forms that it may take."""

    fixed: bool = False  # only a constant
    by_year: bool = True
    by_age: bool = False
    every_age: bool = False  # a table may leave no age out
    youngest: int | None = None  # that a table may name, if not the population's first age
    curve: type[BaseModel] | None = None  # a section that may stand in place of a number

    def __get_pydantic_core_schema__(self, _: Any, handler: GetCoreSchemaHandler) -> Any:
        def dump(number: Any) -> Any:
            if isinstance(number, BaseModel):
                return number.model_dump(exclude_none=True)
            return written(number)

        return core_schema.with_info_plain_validator_function(
            lambda raw, info: self.validate(raw, info.context or {}),
            serialization=core_schema.plain_serializer_function_ser_schema(dump),
        )

    def __get_pydantic_json_schema__(self, _: Any, handler: GetJsonSchemaHandler) -> Any:
        ends = {"minimum": self.low, "maximum": self.high}
        number = {"type": "integer" if self.whole else "number"}
        forms = [number | {key: end for key, end in ends.items() if abs(end) < float("inf")}]
        forms = [] if self.dimension else forms
        forms.append({"type": "string", "pattern": r"^\s*[-+−]?\.?[0-9]"})
        if self.curve:
            forms.append(handler(self.curve.__pydantic_core_schema__))
        if not self.fixed:
            forms.append(dict(VARYING))
        return {"anyOf": forms}

    def validate(self, raw: Any, context: dict[str, Any]) -> Any:
        if self.curve and isinstance(raw, dict) and not self._form(raw):
            return self.curve.model_validate(raw, context=context)
        is_ogive = self.curve and "from_age" in self.curve.model_fields
        if is_ogive and self.high == 1 and isinstance(raw, int) and raw > 1:
            raise Invalid(f"is {raw}, and must be a share. For an age, write {{from_age: {raw}}}.")
        return self._read(raw, context.get("ages"), None)

    def _form(self, raw: dict[str, Any]) -> str | None:
        form = next(
            (key for key in ("distribution", "fit", "by_year", "cycle") if key in raw), None
        )
        return form or ("table" if any(key[:1].isdigit() for key in raw) else None)

    def _read(self, raw: Any, ages: range | None, unit: str | None) -> Number:
        if not isinstance(raw, dict):
            return self.read(raw, unit)
        if self.dimension and "unit" in raw:
            unit = read_unit(raw["unit"], self.dimension)
            raw = {key: value for key, value in raw.items() if key != "unit"}
        form, allowed = self._form(raw), self._allowed()
        if form in ("distribution", "fit") and "a distribution" in allowed:
            if form == "fit":
                return read_estimate(raw, self, unit)
            return read_distribution(raw, self, unit, self.by_year)
        if form in ("by_year", "cycle") and "a schedule (by_year or cycle)" in allowed:
            return self._schedule(raw, form, ages, unit)
        if form == "table" and "a table by age" in allowed:
            return self._table(raw, ages, unit)
        found = {"table": "a table by age", "by_year": "a schedule", None: shown(raw)}
        raise Invalid(f"is {found.get(form, f'a {form}')}, and must be {' or '.join(allowed)}.")

    def _allowed(self) -> list[str]:
        forms = {
            "a table by age": self.by_age,
            "a schedule (by_year or cycle)": self.by_year,
            "a distribution": not self.whole,
        }
        return ["a number", *(form for form, may in forms.items() if may and not self.fixed)]

    def _table(self, raw: dict[str, Any], ages: range | None, unit: str | None) -> ByAge:
        inner, spans = replace(self, by_age=False), dict[str, tuple[int, int]]()
        if ages is not None and self.youngest is not None:
            ages = range(self.youngest, ages.stop)

        def entry(key: str, value: Any) -> Number:
            if not (found := _AGES.fullmatch(key)):
                raise Invalid("is not an age. Write one age (4), a range (4-6), or 4+.")
            first, last = int(found[1]), OPEN_END if found[2] else int(found[3] or found[1])
            if ages and (first not in ages or last not in (*range(first, ages.stop), OPEN_END)):
                raise Invalid(f"is not among the ages, which are {ages[0]} to {ages[-1]}.")
            spans[key] = first, last
            return inner._read(value, ages, unit)

        numbers = each(raw, entry)
        for (key, span), (other, following) in pairwise(sorted(spans.items(), key=lambda x: x[1])):
            if following[0] <= span[1]:
                raise Invalid([Problem((other,), f"overlaps the ages {key}.")])
        if ages and self.every_age:
            missing = [str(a) for a in ages if not any(x <= a <= y for x, y in spans.values())]
            if missing:
                raise Invalid(f"needs a value at every age, and lacks {', '.join(missing[:20])}.")
        return ByAge(_written(numbers), tuple(spans.values()), tuple(numbers.values()))

    def _schedule(
        self, raw: dict[str, Any], form: str, ages: range | None, unit: str | None
    ) -> Schedule:
        refuse_unknown(raw, [form])
        given = raw[form]
        steps = {str(i): x for i, x in enumerate(given)} if isinstance(given, list) else given
        if not steps or not isinstance(steps, dict) or (form == "cycle" and steps is given):
            example = "[500000, 0]" if form == "cycle" else "{0: 500000, 5: 0}"
            raise Invalid([Problem((form,), f"is {shown(given)}, and must be like {example}.")])

        def step(key: str, value: Any) -> Number:
            if not re.fullmatch("0|[1-9][0-9]{0,5}", key):
                raise Invalid("is not a year. Years are counted from 0.")
            return self._read(value, ages, unit)

        numbers = each({form: steps}, lambda _, years: each(years, step))[form]
        if "0" not in numbers:
            raise Invalid([Problem((form,), "needs a value for year 0, the start of the run.")])
        numbers = {key: numbers[key] for key in sorted(numbers, key=int)}
        shown_steps = _written(numbers)
        return Schedule(
            {form: list(shown_steps.values()) if form == "cycle" else shown_steps},
            tuple(map(int, numbers)),
            tuple(numbers.values()),
            len(numbers) if form == "cycle" else None,
        )


def _written(numbers: dict[str, Number]) -> dict[str, Any]:
    return {key: written(number) for key, number in numbers.items()}
