"""One published figure beside the one that we compute."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Status: TypeAlias = Literal["agrees", "differs", "fails"]


@dataclass(frozen=True)
class Check:
    """`tolerance` is the largest difference allowed, in the figure's own unit.

    A figure that is `calibrated` was used to choose an input, so its agreement is not independent.
    """

    paper: str
    item: str
    published: float | str
    computed: float | str
    tolerance: float
    status: Status
    calibrated: bool = False
    note: str = ""


@dataclass(frozen=True)
class Paper:
    """Makes the checks of one paper."""

    name: str

    def check(
        self,
        item: str,
        published: float | str,
        computed: float | str,
        *,
        within: float = 0.0,
        share: float = 0.0,
        calibrated: bool = False,
        note: str = "",
        differs: str = "",
    ) -> Check:
        """Numbers agree `within` a difference, or a `share` of the published one. Words must match.

        `differs` explains a known disagreement. Without it, a disagreement fails.
        """
        if isinstance(published, str) or isinstance(computed, str):
            tolerance, agrees = 0.0, published == computed
        else:
            published, computed = float(published), float(computed)
            tolerance = within + share * abs(published)
            agrees = abs(computed - published) <= tolerance
        status: Status = "agrees" if agrees else "differs" if differs else "fails"
        note = differs if status == "differs" else note
        return Check(self.name, item, published, computed, tolerance, status, calibrated, note)
