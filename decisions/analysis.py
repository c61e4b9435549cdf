"""Everything that can be said of one consequence table, computed when first asked for."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from decisions.arrays import ranks_of
from decisions.constraints import Constraint, apply_constraints
from decisions.display import Displayed
from decisions.ranking import GroupView, group_view, ranking_rows
from decisions.scaling import expected_values, scales_of
from decisions.table import ConsequenceTable
from decisions.weights import Weights, weight_table


def analyse(
    table: ConsequenceTable,
    weights: Weights = None,
    *,
    constraints: Iterable[str | Constraint] = (),
    order: Sequence[str] = (),
) -> "Analysis":
    """Analyse a table under {set name: {objective: weight}}, or under equal weights."""
    return Analysis(table, weights, constraints=constraints, order=order)


class Analysis(Displayed):
    def __init__(
        self,
        table: ConsequenceTable,
        weights: Weights = None,
        *,
        constraints: Iterable[str | Constraint] = (),
        order: Sequence[str] = (),
    ) -> None:
        self.full_table = table
        self.constraints = tuple(
            Constraint.parse(one) if isinstance(one, str) else one for one in constraints
        )
        self.table, self.removed = apply_constraints(table, self.constraints)
        self.weights = weight_table(table.objectives, weights)
        self.order = tuple(order)
        self._scales = scales_of(self.table)

    @cached_property
    def values(self) -> pd.DataFrame:
        values = expected_values(self._scales).T
        return pd.DataFrame(values, self.table.alternatives, self.weights.columns)

    @cached_property
    def scores(self) -> pd.DataFrame:
        return self.values @ self.weights.T

    @cached_property
    def ranks(self) -> pd.DataFrame:
        ranks = np.apply_along_axis(ranks_of, 0, self.scores.to_numpy())
        return pd.DataFrame(ranks, self.scores.index, self.scores.columns)

    @cached_property
    def ranking(self) -> pd.DataFrame:
        return ranking_rows(self.weights.index, self.table.alternatives, self.scores.to_numpy().T)

    @cached_property
    def group(self) -> GroupView | None:
        return group_view(self.scores, self.ranks) if len(self.weights) > 1 else None

    def to_frame(self) -> pd.DataFrame:
        return self.ranking
