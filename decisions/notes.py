"""What a reader of a ranking should be told, in sentences."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from decisions.display import listing, named
from decisions.scaling import Scale
from decisions.values import Exponential, Piecewise

if TYPE_CHECKING:
    from decisions.analysis import Analysis


def notes_on(analysis: "Analysis", labels: "pd.Series[str] | None" = None) -> list[str]:
    """The notes, which call the alternatives by their `labels` or else by their names."""
    table, notes = analysis.table, []
    if analysis.weights_assumed and len(table.objectives) > 1:
        notes.append("No weights were given, so the objectives have equal weights.")
    for constraint, names in analysis.removed.items():
        out = named(names, labels) if len(names) <= 3 else f"{len(names):,} alternatives"
        notes.append(f'The constraint "{constraint}" rules out {out or "nothing"}.')
    notes += _narrowed(analysis)
    for scale in analysis._scales:
        if scale.name in analysis.not_discriminating and len(table) > 1:
            label = scale.objective.label
            notes.append(f"{label} does not discriminate: all alternatives are equal on it.")
        notes += _beyond_scale(scale, labels)
    return [*notes, *_reversal(analysis, labels)]


def _narrowed(analysis: "Analysis") -> Iterator[str]:
    table, whole = analysis.table, analysis.full_table
    if table is whole or analysis.weights_assumed or min(table.means.shape) < 2:
        return
    spans = [one.means.max() - one.means.min() for one in (table, whole)]
    shrunk = spans[0] < 0.95 * spans[1]
    if labels := [one.label for one in table.objectives if one.is_local and shrunk[one.name]]:
        yield (
            f"Ruling alternatives out has narrowed the range of {listing(labels)}. Weights that "
            "were given for the whole range now overstate it: ask again, or fix the scale."
        )


def _beyond_scale(scale: Scale, labels: "pd.Series[str] | None") -> Iterator[str]:
    one = scale.objective
    if one.scale is None:
        return
    # A curve that levels off is meant for outcomes past its best.
    averse = isinstance(one.value, Exponential) and one.value.curvature_on(*one.scale) > 0
    beyond = scale.beyond_ends(best_too=not (averse or isinstance(one.value, Piecewise)))
    if names := list(scale.table.alternatives[beyond]):
        who = named(names, labels) if len(names) <= 3 else f"{len(names):,} alternatives"
        under = " under at least one hypothesis" if len(scale.means) > 1 else ""
        ends = f"{scale.worst:,.12g} to {scale.best:,.12g}"
        yield f"{one.label} lies outside its scale of {ends} for {who}{under}."


def _reversal(analysis: "Analysis", labels: "pd.Series[str] | None") -> Iterator[str]:
    """One case in full stands for all, as the remedy is the same."""
    cases = analysis.reversals.groupby(["dropped", "winner", "new_winner"], sort=False)["weights"]
    if not len(cases):
        return
    case, sets = next(iter(cases))
    dropped, was, now = (named([str(name)], labels) for name in case)
    under = f" under the weights {listing(sets)}" if len(analysis.weights) > 1 else ""
    others = {1: "", 2: " There is one more such case."}.get(
        len(cases), f" There are {len(cases) - 1} more such cases."
    )
    yield (
        f"Leaving out {dropped} would change the winner{under} from {was} to {now}, because it "
        f"sets the end of a scale.{others} Stating each objective's worst and best prevents this."
    )
