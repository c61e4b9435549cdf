"""`leslie egg-index` and `leslie spawner-age`."""

import warnings
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Annotated, Any

import typer

from leslie.cli.console import JsonFlag, print_json, progress_bar, verbatim
from leslie.cli.per_recruit import Csv, Hypothesis, Plot
from leslie.cli.per_recruit_output import check_files
from leslie.cli.study_options import SeedOption, SetOption, StudyArgument, open_study
from leslie.cli.table_options import DecimalOption, EncodingOption, RangeOption, SheetOption

if TYPE_CHECKING:
    import xarray as xr

    from leslie.study.study import Study

commands = typer.Typer()


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@commands.command()
def egg_index(
    source: StudyArgument,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A table of years and juvenile indices.")
    ],
    trend: Annotated[str, _option("RISE", "How much F has risen each year.")] = "0",
    oldest_age: Annotated[int | None, _option("AGE", "Count no eggs past this age.")] = None,
    recent: Annotated[int, _option("N", "The last years, whose survival will hold.")] = 5,
    cut: Annotated[
        list[str] | None,
        _option("SHARE", "Project this cut in F, and not 50%, 75% and 100%. May be repeated."),
    ] = None,
    portfolio: Annotated[
        list[str] | None, _option("NAME", "Project its regulations too. May be repeated.")
    ] = None,
    years: Annotated[int, _option("N", "How many years to project.")] = 10,
    growth: Annotated[str, _option("SHARE", "The yearly growth to aim for, such as 5%.")] = "0",
    hypothesis: Hypothesis = None,
    changes: SetOption = None,
    year_column: Annotated[str | None, _option("COLUMN", "The column of year classes.")] = None,
    index_column: Annotated[str | None, _option("COLUMN", "The column of indices.")] = None,
    sheet: SheetOption = None,
    cells: RangeOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: JsonFlag = False,
) -> None:
    """Turn a juvenile index into eggs by year, and find the cut that stops a decline.

    For an example: leslie egg-index chesapeake-striped-bass boreman-1984
    """
    check_files(file, plot, csv)
    from leslie.cli import reproduction_egg_index as output
    from leslie.study.analyses.egg_index import egg_index

    result = egg_index(
        _open(source, changes),
        file,
        trend=trend,
        oldest_age=oldest_age,
        recent=recent,
        portfolios=portfolio or (),
        years=years,
        growth=growth,
        hypothesis=hypothesis,
        year_column=year_column,
        index_column=index_column,
        sheet=sheet,
        range=cells,
        decimal=decimal,
        encoding=encoding,
        **_given(cuts=cut),
    )
    _report(result, output, "egg_index", plot, csv, as_json)


@commands.command()
def spawner_age(
    sources: Annotated[
        list[str],
        typer.Argument(metavar="STUDY...", help="Study files, or names of bundled studies."),
    ],
    autocorrelation: Annotated[
        list[float] | None,
        _option("RHO", "Try this, and not 0, 0.2, 0.4, 0.6 and 0.8. May be repeated."),
    ] = None,
    percent: Annotated[
        list[float] | None,
        _option("N", "Fish at this F%, and not 100, 80, 60, 40 and 20. May be repeated."),
    ] = None,
    replicates: Annotated[int, _option("N", "The data sets for each combination.")] = 200,
    years: Annotated[int, _option("N", "The length of each data set.")] = 100,
    crowding: Annotated[
        str | None, _option("SHARE", "Of an unfished stock's larvae, those that crowding kills.")
    ] = None,
    seed: SeedOption = None,
    changes: SetOption = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: JsonFlag = False,
) -> None:
    """Test how counting viable larvae, and not biomass, changes estimates of steepness.

    For Spencer's design: leslie spawner-age pacific-ocean-perch pacific-cod
    """
    check_files("", plot, csv)
    from leslie.cli import reproduction_spawner_age as output
    from leslie.study.analyses.spawner_age import spawner_age

    studies = [_open(source, changes) for source in sources]
    with progress_bar("Simulating and fitting") as progress:
        result = spawner_age(
            *studies,
            replicates=replicates,
            years=years,
            crowding=crowding,
            seed=seed,
            progress=progress,
            **_given(autocorrelations=autocorrelation, percents=percent),
        )
    _report(result, output, "spawner_age", plot, csv, as_json)


def _open(source: str, changes: list[str] | None) -> "Study":
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Every level of")  # the study's own settings are used
        return open_study(source, changes)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _report(
    result: "xr.Dataset",
    output: ModuleType,
    figure: str,
    plot: Path | None,
    csv: Path | None,
    as_json: bool,
) -> None:
    """Save what was asked for, and print. `figure` names a function of `leslie.plot`."""
    from leslie.files.writing import replacing, write_csv

    saved = {kind: path for kind, path in (("Plot", plot), ("Table", csv)) if path}
    for path in saved.values():
        path.parent.mkdir(parents=True, exist_ok=True)
    if plot:
        from leslie import plot as figures
        from reports.drawing import house_style

        with replacing(plot) as temporary, house_style():
            getattr(figures, figure)(result).savefig(temporary, format=plot.suffix[1:].lower())
    if csv:
        write_csv(csv, output.as_frame(result))
    if as_json:
        print_json(output.as_json(result))
        return
    output.show(result)
    for kind, path in saved.items():
        verbatim(f"{kind}: {path}")
