"""What a report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import xarray as xr

from decisions import Analysis, Survey


@dataclass(frozen=True)
class Assumption:
    """One input of a study, ready to show."""

    path: str
    label: str
    value: str
    status: str = ""  # published, estimated, inferred, calibrated or assumed; empty if not said
    note: str = ""
    section: str = ""  # the heading that it stands under


@dataclass(frozen=True, eq=False)
class Report:
    """An analysis, and all else that its readers are shown. A typed table has little else."""

    analysis: Analysis
    title: str
    source: str = ""
    description: str = ""
    trajectories: xr.Dataset | None = None
    assumptions: Sequence[Assumption] = ()
    provenance: Mapping[str, str] = field(default_factory=dict)  # seed, replicates, versions
    study_text: str = ""  # the resolved study, which gives the same numbers again
    labels: Mapping[str, str] = field(default_factory=dict)  # of parameters and hypotheses
    survey: Survey | None = None
