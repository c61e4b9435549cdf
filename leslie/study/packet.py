"""The committee's packet: the tables and reports of one analysis."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

import decisions
from leslie.files.writing import replacing_files, write_csv
from leslie.study.study import Study

if TYPE_CHECKING:
    from leslie.study.results import Results


def write_packet(
    folder: str | os.PathLike[str],
    analysis: "decisions.Analysis",
    *,
    title: str,
    results: "Results | None" = None,
) -> None:
    """Write the packet into a folder: all of its files or none."""
    with replacing_files(Path(folder), remove_stale=False) as staging:
        study, trajectories = (results.study, results.trajectories) if results else (None, None)
        fill_packet(staging, analysis, title, study, trajectories)


def fill_packet(
    folder: Path,
    analysis: "decisions.Analysis",
    title: str,
    study: Study | None,
    trajectories: xr.Dataset | None,
) -> None:
    """Write the packet's files into an empty folder."""
    write_csv(folder / "consequences.csv", analysis.full_table.to_frame())
    write_csv(folder / "ranking.csv", analysis.ranking)
