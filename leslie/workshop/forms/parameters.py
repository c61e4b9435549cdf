"""A box for each number of a study's parameters, with the unit and range that its section gives."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from leslie.study import paths
from leslie.study.assumptions.labels import parameter_label
from leslie.study.problems import Invalid, Place
from leslie.study.sections.base import as_list
from leslie.study.sections.cohort_months import Monthly
from leslie.study.sections.model import Model
from leslie.study.sections.quantity import Quantity
from leslie.study.sections.scalars import Range, written
from leslie.study.sections.settings import Settings
from leslie.units import UNITS
from leslie.workshop.changes import find, put
from leslie.workshop.forms.fields import Amount, Choice, Field, Months
from leslie.workshop.forms.form import Answers
from leslie.workshop.limits import YEARS

# Every table by age would have to change with these.
_AGES = (("population", "first_age"), ("population", "last_age"))
_SLOT = ("fishery", "protected_slot")
FISHERIES = (("fishery",), ("cohort", "fishery"))
_MAY_BE_EMPTY = {
    "trips": "Needed for a bag limit.",
    **dict.fromkeys(("bag_limit", "min_age", "min_length", "max_length"), "Empty for no limit."),
    **dict.fromkeys(("protected_slot.low", "protected_slot.high"), "Empty for no slot."),
}
_SMALLEST_PERCENTAGE = 0.001  # a share below this is better known as 0.00006 than as 0.006%
_RUN = {
    "years": "Years to project",
    "replicates": "Futures to simulate (replicates)",
    "seed": "Seed (another gives other luck)",
    "demographic_stochasticity": "Each fish lives or dies by chance",
}
_PARTS = {
    "mean": "average",
    "sd": "standard deviation",
    "cv": "spread (CV)",
    "low": "lowest",
    "high": "highest",
    "mode": "most likely",
    "best": "best guess",
}


def model_fields(study: Mapping[str, Any], also: Iterable[Place] = ()) -> list[Field]:
    """With an empty box for each limit that the study could set and does not, and for `also`."""
    population = study.get("population") or {}
    has_length = "cohort" in study or bool(population.get("growth") or population.get("length"))
    hidden = _AGES if has_length else (*_AGES, ("population", "length_cv"))
    fields = {
        one.place: one
        for section in Model.model_fields
        for one in fields_under(study, (section,))
        if one.place not in hidden
    }
    lengths = (x.unit for x in fields.values() if isinstance(x, Amount) and x.valid.dimension)
    unit = [one for one in ("mm", *lengths) if one in UNITS["length"]][-1]
    limits = {
        (*fishery, *key.split(".")): hint
        for fishery in FISHERIES
        for key, hint in _MAY_BE_EMPTY.items()
        if find(study, fishery)
    }
    for place, hint in (dict.fromkeys(sorted(also), "") | limits).items():
        kind = _kind(place)[0]
        if kind and find(study, place) is None and (has_length or not kind.dimension):
            box = _amount(None, place, kind, "kg" if kind.dimension == "weight" else unit)
            fields[place] = replace(box, optional=True, hint=hint)
        elif place in limits and place in fields:
            fields[place] = replace(fields[place], optional=True, hint=fields[place].hint or hint)
    return list(fields.values())


def fields_under(study: Mapping[str, Any], place: Place) -> Iterator[Field]:
    return _fields(find(study, place), place, None)


def places_set(study: Mapping[str, Any], choices: Iterable[Mapping[str, Any]]) -> set[Place]:
    """All that these levels or hypotheses set."""
    return {paths.split(study, path) for path in {path for one in choices for path in one["set"]}}


def parameter_of(place: Place) -> Place:
    """The parameter that a box is part of, as one age is part of a table."""
    return place[: _kind(place)[1]]


def edits_of(study: Mapping[str, Any], answers: Answers) -> list[tuple[Place, Any]]:
    edits = {field.place: value for field, value in answers.items()}
    ends = [(*_SLOT, "low"), (*_SLOT, "high")]
    if edits.keys() & ends and all(edits.get(end, find(study, end)) is None for end in ends):
        edits[_SLOT] = None
    return list(edits.items())


def put_answers(study: dict[str, Any], answers: Answers) -> dict[str, Any]:
    for place, value in edits_of(study, answers):
        study = put(study, place, value)
    return study


def _fields(value: Any, place: Place, unit: str | None) -> Iterator[Field]:
    kind = _kind(place)[0]
    if place[-1].endswith("closed_months"):
        months = [str(one) for one in as_list(value or [])]
        yield Months(place, _label(place), months, "Such as May-Jun, or Nov-Jan, Apr.", True)
    elif isinstance(value, Mapping) and isinstance(kind, Quantity) and _is_recorded(value):
        yield _recorded(value, place, kind, value.get("unit", unit))
    elif isinstance(value, Mapping):
        unit = value.get("unit", unit) if isinstance(kind, Quantity) else None
        for key, part in value.items():
            yield from _fields(part, (*place, key), unit)
    elif isinstance(value, list):
        for position, part in enumerate(value, 1):
            yield from _fields(part, (*place, str(position)), unit)
    elif isinstance(value, bool):
        yield Choice(place, _label(place), value, choices={"Yes": True, "No": False})
    elif isinstance(kind, Quantity) and value is not None:
        with suppress(Invalid):  # words, such as the name of a distribution
            yield _amount(value, place, kind, unit)


def _is_recorded(value: Mapping[str, Any]) -> bool:
    return "fit" in value or value.get("distribution") == "resample"


def _recorded(value: Mapping[str, Any], place: Place, kind: Quantity, unit: str | None) -> Field:
    """What came from data can only be replaced whole."""
    if "fit" in value:
        estimate = float(f"{value['value'] - value.get('minus', 0):.4g}")
        hint = "Estimated from data. A number typed here replaces it, and is taken as certain."
        return replace(_amount(estimate, place, kind, unit), hint=hint)
    first = _amount(value["values"][0], place, kind, unit)
    hint = f"Drawn from {len(value['values']):,} recorded values. A number here replaces them."
    return replace(first, value=None, hint=hint, optional=True)


def _amount(value: Any, place: Place, kind: Quantity, unit: str | None) -> Amount:
    valid = Range(kind.low, kind.high, kind.above, kind.below, kind.whole, kind.dimension)
    if len(place) > _kind(place)[1]:  # a part of a distribution need not lie in its range
        spread = replace(valid, low=0, above=False)
        valid = {"cv": Range(0), "confidence": Range(0.1, 1), "sd": spread}.get(place[-1], valid)
    if place == ("run", "years"):
        valid = replace(valid, high=YEARS)
    if value is not None:
        value = written(valid.read(value, unit))
    if valid.dimension:
        unit = value.partition(" ")[2] if value else unit
    elif (valid.low, valid.high) == (0, 1) or place[-1] == "confidence":
        unit = "" if value and value < _SMALLEST_PERCENTAGE else "%"
    else:
        unit = ""
    return Amount(place, _label(place), value, unit=unit or "", valid=valid)


def _label(place: Place) -> str:
    if place[0] == "run":
        return _RUN.get(place[1], parameter_label(place))
    kind, length = _kind(place)
    named, parts, before = place[:length], [], ""
    if place[0] == "hypotheses":
        named = (*place[3].split("."), *named[4:])
    for key in place[length:]:
        if key[:1].isdigit():
            steps = {"by_year": "from year {}", "cycle": "year {} of the cycle"}
            row = "month {}" if isinstance(kind, Monthly) else "age {}"
            parts.append(steps.get(before, row).format(key))
        elif key not in ("by_year", "cycle"):
            parts.append(_PARTS.get(key, key))
        before = key
    return ", ".join([parameter_label(named), *parts])


@lru_cache(maxsize=4096)
def _kind(place: Place) -> tuple[Quantity | None, int]:
    """The kind of number at a place, and how many of the keys name its parameter."""
    options: list[Any] = [Settings]
    found: Quantity | None = None
    for depth, key in enumerate(place):
        keys = [key]
        if depth >= 3 and place[depth - 1] == "set":  # a path, from the top again
            options, keys = [Settings], key.split(".")
        for one in keys:
            if found:  # only a curve has parts with kinds of their own
                options = [found.curve]
            options = [inner for option in options for inner in _inside(option, one)]
            if not options:
                return found, depth + (len(keys) > 1) if found else len(place)
            found = next((option for option in options if isinstance(option, Quantity)), None)
    return found, len(place)


def _inside(option: Any, key: str) -> Iterator[Any]:
    """The types and annotations of what lies under a key."""
    if isinstance(option, type) and issubclass(option, BaseModel) and key in option.model_fields:
        yield from _alternatives(option.model_fields[key].rebuild_annotation())
    elif get_origin(option) in (dict, tuple):
        yield from _alternatives(get_args(option)[get_origin(option) is dict])


def _alternatives(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) in (None, dict, tuple):
        yield annotation
    else:
        for part in get_args(annotation):
            yield from _alternatives(part)
