"""What the page says of the first choice, the table and the objectives."""

from decisions import Analysis, ConsequenceTable, Linear, Objective
from reports import style
from reports.content import Report
from reports.page.payload import View, label_parts, whose
from reports.rounding import exact, fixed, outcome_decimals, outcomes, with_unit
from reports.text import counted, heading_of, one_line

_MOST_IN_CARD = 5
# Lines across an 8 × 8 tile, so that the parts of a bar differ in more than colour.
_HATCHES = (
    "",
    "M-2 2l4-4M0 8l8-8M6 10l4-4",
    "M2 2h.5M6 6h.5",
    "M-2 6l4 4M0 0l8 8M6-2l4 4",
    "M0 4h8",
    "M4 0v8",
    "M0 4h8M4 0v8",
)
_STATUSES = {
    "published": "printed in the source",
    "estimated": "fitted to data",
    "inferred": "not printed in the source, and worked out from what it does say",
    "calibrated": "tuned so that the model matches a known result",
    "assumed": "a judgement, with no data behind it",
}


def facts(analysis: Analysis) -> list[str]:
    table = analysis.table
    found = [counted(len(table), "alternative"), counted(len(table.objectives), "objective")]
    if table.replicates > 1:
        found.append(counted(table.replicates, "simulated future"))
    if len(table.beliefs) > 1:
        found.append(f"{len(table.beliefs):,} rival hypotheses")
    return found


def leader(analysis: Analysis) -> View:
    """The first choice under the first set of weights, beside the status quo."""
    table, weights = analysis.table, str(analysis.weights.index[0])
    name, *tied = analysis.winners[weights]
    heading = f"{'Tied for first' if tied else 'First'} under {whose(analysis, weights)}"
    if len(table.objectives) == 1:
        heading = "Tied for first" if tied else "Ranked first"
    heaviest = analysis.weights.iloc[0].nlargest(_MOST_IN_CARD).index
    return {
        "heading": heading if len(table) > 1 else "The only alternative",
        "parts": label_parts(table, name),
        "outcomes": [
            _outcome(table, one, name) for one in table.objectives if one.name in heaviest
        ],
        "more": len(table.objectives) - len(heaviest),
    }


def _outcome(table: ConsequenceTable, objective: Objective, name: str) -> View:
    other = table.status_quo or name
    ours, theirs = outcomes(table, objective, [name, other])
    gap = objective.sign * (table.means[objective.name][name] - table.means[objective.name][other])
    margin = (table.high - table.means)[objective.name][[name, other]].max()
    kind = "same" if ours == theirs else judged(objective, gap, margin)
    change = f"{kind.capitalize()} than the status quo’s {amount(objective, theirs)}"
    whole = amount(objective, ours)
    bold = ours if whole.startswith(f"{ours} ") else whole
    return {
        "label": one_line(objective.label),
        "amount": bold,
        "unit": whole.removeprefix(bold),
        "kind": kind if other != name else "",
        "change": "Much the same as the status quo" if kind == "same" else change,
    }


def judged(objective: Objective, gain: float, margin: float = 0.0) -> str:
    """Better, worse or the same, by the rule that scripts/table.js follows."""
    if abs(gain) <= margin or abs(gain) < objective.smallest_difference * (1 - 1e-9):
        return "same"
    return "better" if gain > 0 else "worse"


def amount(objective: Objective, text: str) -> str:
    """An outcome with its unit, unless it is a word or its label has the unit already."""
    is_bare = objective.categories or heading_of(objective) == objective.label
    return text if is_bare else with_unit(text, one_line(objective.unit))


def rows(analysis: Analysis, data: View) -> list[View]:
    """The table as it first appears, for readers whose viewer runs no script."""
    table, names = analysis.table, data["names"]
    ranks, scores = (
        frame.iloc[:, 0].loc[names].tolist() for frame in (analysis.ranks, analysis.scores)
    )
    order = sorted(range(len(names)), key=ranks.__getitem__)
    return [
        {
            "name": names[at],
            "rank": ranks[at],
            "score": scores[at],
            "parts": label_parts(table, names[at]),
            "is_status_quo": at == data["statusQuo"],
            "dominance": _word(data["dominance"], at),
            "cells": [_word(one["text"], at) for one in data["objectives"]],
        }
        for place, at in enumerate(order)
        if place < data["rows"] or at == data["statusQuo"]
    ]


def _word(column: View, index: int) -> str:
    return str(column["words"][column["codes"][index]])


def swings(analysis: Analysis) -> list[View]:
    """The ends of each objective's scale."""
    found = []
    for one, ends in zip(analysis.table.objectives, analysis.scales.values, strict=True):
        if one.categories:
            worst, best = (one.categories[int(end) - 1] for end in ends[:2])
        elif one.is_local:
            worst, best = fixed(list(ends[:2]), outcome_decimals(analysis.table, one))
        else:
            worst, best = map(exact, ends[:2])
        text = f"Worst {amount(one, worst)}, best {amount(one, best)}"
        if one.name in analysis.not_discriminating:
            text = "The same for every alternative"
        found.append(
            {"objective": one, "worst": worst, "best": best, "text": text, "note": _scale_note(one)}
        )
    return found


def _scale_note(objective: Objective) -> str:
    notes = ["Between the worst and best found here." if objective.is_local else "On a set scale."]
    if not isinstance(objective.value, Linear):
        notes.append(f"Its steps are valued as: {objective.value}.")
    if objective.smallest_difference:
        least = with_unit(exact(objective.smallest_difference), objective.unit)
        notes.append(f"The smallest difference that matters is {least}.")
    return " ".join(notes)


def fills(count: int) -> list[tuple[str, str]]:
    """A colour and a hatching for each objective. Seven hatchings on eight colours give 56."""
    return [(style.colour(at), _HATCHES[at % len(_HATCHES)]) for at in range(count)]


def statuses(report: Report) -> list[tuple[str, str]]:
    used = {one.status for one in report.assumptions}
    return [(status, gloss) for status, gloss in _STATUSES.items() if status in used]
