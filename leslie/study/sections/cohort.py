"""The `cohort` section: a monthly model of single fish."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from leslie.study.problems import Problem
from leslie.study.sections.base import Section

if TYPE_CHECKING:
    from leslie.study.sections.model import Model


class Cohort(Section):
    """One year class, followed fish by fish and month by month."""

    def contradictions(self, model: "Model") -> Iterator[Problem]:
        """With the study's other sections."""
        yield from ()
