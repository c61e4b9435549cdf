"""Evenly spaced values, and the levels of an action that are generated from them."""

from decimal import Decimal
from typing import Any

from leslie.study import limits
from leslie.study.problems import Invalid, Problem, at, each, refuse_unknown, shown
from leslie.study.sections.scalars import number_and_suffix, written


def spaced(start: Any, stop: Any, step: Any) -> list[Any]:
    """From `start` to `stop` inclusive. The three may share a unit, as in 14 in, 20 in, 2 in."""
    parts = each({"from": start, "to": stop, "by": step}, lambda _, raw: number_and_suffix(raw))
    first, last, gap = (Decimal(repr(number)) for number, _ in parts.values())  # 0.1 stays 0.1
    suffix = parts["from"][1] or parts["to"][1]
    if any(given not in ("", suffix) for _, given in parts.values()):
        raise Invalid("has more than one unit in its range.")
    if gap == 0 or (last - first) / gap < 0:
        raise Invalid(f"never gets from {shown(start)} to {shown(stop)} by {shown(step)}.")
    count = int((last - first) / gap) + 1
    if count > limits.SCENARIOS:
        raise Invalid(f"has {count:,} values, and the limit is {limits.SCENARIOS:,}.")
    values = (written(float(first + index * gap)) for index in range(count))
    return [f"{value} {suffix}".replace(" %", "%") if suffix else value for value in values]


def expand_actions(actions: Any, problems: list[Problem]) -> Any:
    """Replace each `{vary: PATH, from, to, by}` or `{vary: PATH, values}` by its levels."""
    if not isinstance(actions, dict):
        return actions
    expanded, generated = {}, 1
    for name, action in actions.items():
        try:
            if isinstance(action, dict) and isinstance(action.get("vary"), str):
                values = listed_values({k: v for k, v in action.items() if k != "vary"})
                if (generated := generated * len(values)) > limits.SCENARIOS:
                    raise Invalid(f"takes the portfolios past the limit of {limits.SCENARIOS:,}.")
                action = _levels(name, action["vary"], values)
            expanded[name] = action
        except Invalid as error:
            problems += [problem.under("actions", name) for problem in error.problems]
    return expanded


def listed_values(given: dict[str, Any]) -> list[Any]:
    """Of `{values}`, or of `{from, to, by}`."""
    if "values" in given:
        refuse_unknown(given, ["values"])
        if not isinstance(given["values"], list) or not given["values"]:
            message = f"is {shown(given['values'] or None)}, and must be a list of one or more."
            raise Invalid([at("values", message)])
        return given["values"]
    refuse_unknown(given, ["from", "to", "by", "values"])
    if missing := [key for key in ("from", "to", "by") if key not in given]:
        raise Invalid(at(key, "is missing.") for key in missing)
    return spaced(given["from"], given["to"], given["by"])


def _levels(action: str, path: str, values: list[Any]) -> dict[str, Any]:
    """Each level scores its own value under the action's name, for use in a cost formula."""
    levels = {}
    for value in values:
        number, suffix = number_and_suffix(value)
        name = str(written(value))
        if name in levels:
            raise Invalid([at("values", f"has {name} twice.")])
        label = f"{action.replace('_', ' ')} {name if suffix else format(number, ',.12g')}"
        score = number / 100 if suffix == "%" else number
        levels[name] = {"label": label, "set": {path: value}, "scores": {action: score}}
    return levels
