"""`leslie egg-index` and `leslie spawner-age`."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from leslie.cli.console import JsonFlag, print_json, progress_bar, verbatim
from leslie.cli.per_recruit import Csv, Hypothesis, Plot
from leslie.cli.per_recruit_output import check_files
from leslie.cli.study_options import SeedOption, SetOption, StudyArgument, open_study
from leslie.cli.table_options import DecimalOption, EncodingOption, RangeOption, SheetOption

if TYPE_CHECKING:
    import pandas as pd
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
    if plot:
        from reports.egg_index import egg_index_figure

        _draw(egg_index_figure(result), plot)
    _save(output.as_frame, result, csv)
    if as_json:
        print_json(output.as_json(result))
    else:
        output.show(result)
        _say_saved(plot, csv)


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
    if plot:
        from reports.spawner_age import spawner_age_figure

        _draw(spawner_age_figure(result), plot)
    _save(output.as_frame, result, csv)
    if as_json:
        print_json(output.as_json(result))
    else:
        output.show(result)
        _say_saved(plot, csv)


def _open(source: str, changes: list[str] | None) -> "Study":
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Every level of")  # the study's own settings are used
        return open_study(source, changes)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _draw(figure: Any, path: Path) -> None:
    from leslie.files.writing import replacing
    from reports.drawing import house_style

    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary, house_style():
        figure.savefig(temporary, format=path.suffix[1:].lower())


def _save(
    as_frame: Callable[["xr.Dataset"], "pd.DataFrame"], result: "xr.Dataset", path: Path | None
) -> None:
    from leslie.files.writing import write_csv

    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_csv(path, as_frame(result))


def _say_saved(plot: Path | None, csv: Path | None) -> None:
    for kind, path in (("Plot", plot), ("Table", csv)):
        if path:
            verbatim(f"{kind}: {path}")
