"""One objective's numbers as the page writes them, and whether a difference in them counts."""

import math
from collections.abc import Sequence

import numpy as np

from decisions import ConsequenceTable, Objective
from reports.rounding import (
    amounts,
    fixed,
    is_chance,
    outcome_decimals,
    outcomes,
    percent,
    with_unit,
)
from reports.text import heading_of, one_line


class Amounts:
    """The packet's rounding of one column, extended to its averages and differences."""

    def __init__(self, table: ConsequenceTable, objective: Objective) -> None:
        self.table, self.objective = table, objective
        self.places = outcome_decimals(table, objective)
        self.means = table.means[objective.name]
        self.margins = table.high[objective.name] - self.means
        self.is_chance = is_chance(table, objective)
        is_bare = objective.categories or heading_of(objective) == objective.label
        self.unit = "" if is_bare else one_line(objective.unit)
        # Just short of the smallest difference, so that 0.3 − 0.2 reaches 0.1.
        self.threshold = objective.smallest_difference * (1 - 1e-9)

    def of(self, names: Sequence[str]) -> list[str]:
        """The named alternatives' cells."""
        return outcomes(self.table, self.objective, names)

    def like(self, numbers: Sequence[float], places: int | None = None) -> list[str]:
        """Other numbers, rounded like the cells unless they need more places."""
        if self.is_chance:  # an interval around a small chance can reach below 0
            numbers = np.clip(numbers, 0, 1).tolist()
        if places is None or places == self.places:
            return amounts(self.table, self.objective, numbers)
        if self.is_chance:
            return [percent(share, max(0, places - 2)) for share in numbers]
        return fixed(numbers, places)

    def with_unit(self, text: str) -> str:
        return with_unit(text, self.unit)

    def places_for(self, averages: Sequence[float], span: float) -> int:
        """Averages of whole numbers need more decimals than the numbers did."""
        is_level = span <= 1e-7 * max(map(abs, averages))
        if is_level or np.allclose(averages, np.round(averages, self.places), atol=0):
            return self.places
        return max(self.places, 1 - math.floor(math.log10(span)))

    def change(self, difference: float, places: int) -> str:
        if not (size := round(abs(difference), places)):
            return "0"
        text = fixed([size], places)[0]
        if self.is_chance:
            text = f"{fixed([100 * size], places - 2)[0]} pts"
        return f"{'+' if difference > 0 else '−'}{text}"

    def judge(self, difference: float, margin: float) -> str:
        """Better, worse or the same, by the rule that scripts/table.js follows."""
        if abs(difference) <= margin or abs(difference) < self.threshold:
            return "same"
        return "better" if self.objective.sign * difference > 0 else "worse"
