"""The objectives as a workbook must hold them, if its formulas are to give the same scores."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from decisions import Analysis, InputError, Linear, Objective
from reports.workbook.sheet import number_format


@dataclass(frozen=True)
class Column:
    """`objective.scale` is set wherever the ends are not simply those of the column.

    A curved value function applies to each future, and a cell holds only the average. Where that
    matters, the column `is_valued`: it holds the expected value in place of the outcome.
    """

    objective: Objective
    outcomes: NDArray[np.float64]
    values: NDArray[np.float64]
    worst: float
    best: float
    number: str
    is_valued: bool = False

    @property
    def cells(self) -> Sequence[str | float]:
        if words := self.objective.categories:
            return [words[round(code) - 1] for code in self.outcomes]
        return [float(outcome) for outcome in self.outcomes]


def column_of(analysis: Analysis, one: Objective, names: list[str]) -> Column:
    outcomes = analysis.table.means[one.name][names].to_numpy()
    values = analysis.values[one.name][names].to_numpy()
    worst, best = (float(analysis.scales[end][one.name]) for end in ("worst", "best"))
    number = number_format(analysis.table, one)
    if number.endswith("%") and not isinstance(one.value, Linear):
        number = "0.000"  # its curve is written in shares, and must be read back so
    own_ends = sorted([outcomes.min(), outcomes.max()], reverse=one.direction == "min")
    is_level = np.ptp(outcomes) <= 1e-12 * np.abs(outcomes).max()
    if one.is_local and is_level and not values.any():
        return Column(one, outcomes, values, own_ends[0], own_ends[1], number)
    if not _follows_from_means(one, outcomes, values, worst, best):
        label = f"{one.label}: expected value, 0 to 1"
        valued = Objective(one.name, "max", label, scale=(0, 1), group=one.group)
        return Column(valued, values, values, 0, 1, "0.000", is_valued=True)
    if one.is_local and own_ends != [worst, best]:  # set by a hypothesis, or by a row left out
        one = replace(one, scale=(worst, best))
    return Column(one, outcomes, values, worst, best, number)


def _follows_from_means(
    one: Objective,
    outcomes: NDArray[np.float64],
    values: NDArray[np.float64],
    worst: float,
    best: float,
) -> bool:
    if isinstance(one.value, Linear):
        return True
    try:
        return bool(np.allclose(one.value(outcomes, worst, best), values, rtol=0, atol=1e-12))
    except InputError:  # the average of several categories is not itself one
        return False
