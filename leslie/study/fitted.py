"""Numbers from a fit: run the fit that a study asks for, and record what it found."""

import hashlib
import inspect
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from leslie.errors import InputWarning, suggestion
from leslie.fitting import FITS, Fit
from leslie.fitting.display import LENGTH_UNITS, UNKNOWN_UNIT
from leslie.fitting.result import loadings
from leslie.study.problems import Invalid, at, each, shown, unknown_keys
from leslie.study.sections.scalars import Range
from leslie.study.sections.uncertain import FILE_KEYS

# Where a fit stands in a study can say which of its forms is meant.
_IMPLIED = {
    "stock-recruit": {"ricker": ("model", "ricker")},
    "maturity": {"length_50": ("of", "length"), "length_95": ("of", "length")},
    "fecundity": {"intercept": ("model", "linear"), "slope": ("model", "linear")},
}


def kind_of(node: Mapping[str, Any]) -> str:
    """The name of the fit that a node asks for."""
    kind = re.sub("[_ ]", "-", str(node["fit"]).casefold())
    if kind not in FITS:
        message = f"is {shown(node['fit'])}, which is not a fit. {suggestion(kind, FITS)}"
        raise Invalid([at("fit", message)])
    return kind


def option_names(kind: str) -> list[str]:
    """The keywords of a fit's function, and `group`, which chooses one of those of `by`."""
    parameters = inspect.signature(FITS[kind]).parameters.values()
    names = [one.name for one in parameters if one.kind is one.KEYWORD_ONLY]
    return [name for name in names if name != "name"] + ["group"]


def options_of(node: Mapping[str, Any], path: str) -> dict[str, Any]:
    """The node's options as keywords, with those that its path in the study implies."""
    kind, given = kind_of(node), node.get("options") or {}
    if not isinstance(given, dict):
        raise Invalid([at("options", f"is {shown(given)}, and must be like {{unit: in}}.")])
    given = {key.replace("-", "_"): value for key, value in given.items() if value is not None}
    try:
        if problems := unknown_keys(given, option_names(kind), f"an option of {kind}"):
            raise Invalid(problems)
        options = each(given, _option)
        if ("by" in options) != ("group" in options):
            raise Invalid("needs by and group together, as in {by: sex, group: F}.")
    except Invalid as error:
        raise Invalid(problem.under("options") for problem in error.problems) from None
    is_fishing = path == "fishery" or path.startswith("fishery.fishing_mortality")
    if kind == "catch-curve" and is_fishing and "natural_mortality" not in options:
        raise Invalid(
            "needs natural mortality, as a catch curve gives only the total. Add, for example, "
            "options: {natural_mortality: 0.2}."
        )
    words = [*path.split("."), node.get("estimate")]
    return dict(pair for word, pair in _IMPLIED.get(kind, {}).items() if word in words) | options


def _option(key: str, value: Any) -> Any:
    if key in ("natural_mortality", "bag_limit"):
        return Range(0, whole=key == "bag_limit").read(value)
    if key == "per_row":
        if not isinstance(value, bool):
            raise Invalid(f"is {shown(value)}, and must be true or false.")
        return value
    if isinstance(value, list) and key in ("ages", "mature_stages"):
        return ("-" if key == "ages" else ",").join(map(str, value))
    if isinstance(value, dict | list):
        raise Invalid(f"is {shown(value)}, and must be text.")
    return str(value)


def run_fit(kind: str, file: Path, options: Mapping[str, Any]) -> Fit:
    """The fit, or that of one group, with only the notes that bear on it. None is given yet."""
    keywords = dict(options)
    group = keywords.pop("group", None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        whole = fit = FITS[kind](file, **keywords)
    notes = list(whole.notes)
    if group is not None:
        groups = {label.casefold(): one for label, one in whole.groups.items()}
        if group.casefold() not in groups:
            failed = [note for note in notes if f" {group.casefold()}: " in note.casefold()]
            advice = failed[0] if failed else suggestion(group, whole.groups)
            raise Invalid([at("options.group", f'is "{group}", which has no fit. {advice}')])
        fit = groups[group.casefold()]
        others = tuple(f"{one.source}: " for one in (whole, *groups.values()) if one is not fit)
        notes = [note for note in notes if not note.startswith(others)]
    # A missing unit is refused where it matters, so its note would only mislead.
    unitless = (f"the {UNKNOWN_UNIT} in the snippet", "snippet takes it")
    notes = [in_study_words(n, kind) for n in notes if not any(words in n for words in unitless)]
    return replace(fit, plot=None, groups={}, notes=tuple(notes))


def in_study_words(message: str, kind: str | None = None) -> str:
    """A message whose command-line flags are spelled as a study's keys."""

    def key(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        if kind and name in option_names(kind):
            return f"options.{name}"
        return name if name in FILE_KEYS else flag[0]

    return re.sub(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)", key, message)


def record(kind: str, fit: Fit, name: str) -> dict[str, Any]:
    """All that a study needs to draw one estimate without the file."""
    one, offset = fit.estimates[name], {}
    if UNKNOWN_UNIT in (
        one.unit,
        fit.statistics.get("stock_unit") if name in ("a", "b") else None,
        *fit.constants.values(),
    ):
        examples = {"stock-recruit": "unit: t", "weight": "unit: in, weight_unit: lb"}
        raise Invalid(
            "needs the unit of its data, and the file does not give it. Put it in the column's "
            f"header, or add, for example, options: {{{examples.get(kind, 'unit: in')}}}."
        )
    drawn = name
    if name == "fishing_mortality":  # it is z that the data measure, so z is what is drawn
        drawn, offset = "z", {"offset": fit.constants["population.natural_mortality"]}
    row = loadings(fit)[drawn] * (one.factor if one.scale == "linear" else 1)
    if kind == "catch-curve":  # all its estimates follow from z, however many were asked for
        row = row[:1] * len(row) ** 0.5
    # Named for what was found, so the same data have the same luck however they are saved.
    found = f"{fit.n} {next(iter(fit.estimates.values())).value:.4g}"
    return {
        "estimate": name,
        "value": _rounded(one.value * one.factor),
        **({"unit": one.unit} if one.unit in LENGTH_UNITS else {}),
        **offset,
        "se": _rounded(one.se * one.factor),
        "scale": one.scale,
        "loadings": [_rounded(loading) for loading in row],
        "stream": f"{kind}-{hashlib.sha256(found.encode()).hexdigest()[:8]}",
    }


def _rounded(number: float) -> float:
    """To the figures of a snippet, so that the last bits of a machine's arithmetic do not show."""
    return float(f"{number:.6g}") + 0.0
