"""`leslie per-recruit` and `leslie equivalent`."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from leslie.cli import per_recruit_output as output
from leslie.cli.console import JsonFlag, print_json
from leslie.cli.study_options import (
    SetOption,
    StudyArgument,
    assignments,
    open_study,
    read_value,
    swept_values,
)
from leslie.cli.table_options import DecimalOption, EncodingOption, RangeOption, SheetOption
from leslie.errors import InputError

if TYPE_CHECKING:
    from leslie.study.analyses.regime import Regime

commands = typer.Typer()
_F = "fishery.fishing_mortality"


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Basis = Annotated[str | None, _option("NAME", "eggs, spawning_biomass or viable_larvae.")]
Portfolio = Annotated[str | None, _option("NAME", "Use it, and not the study's own settings.")]
Hypothesis = Annotated[str | None, _option("NAME", "Take this hypothesis as true.")]
Plot = Annotated[Path | None, _option("FILE", "Draw the result as png, svg or pdf.")]
Csv = Annotated[Path | None, _option("FILE", "Save the result's table, for Excel.")]


@commands.command()
def per_recruit(
    source: Annotated[
        str, typer.Argument(metavar="STUDY|FILE", help="A study, or a table by age.")
    ],
    plus_group: Annotated[
        bool, typer.Option("--plus-group", help="The last age holds all older fish too.")
    ] = False,
    spawn_time: Annotated[
        str | None, _option("FRACTION", "How far into the year fish spawn, as 0.25 or 4/12.")
    ] = None,
    percent: Annotated[
        list[float] | None, _option("N", "Find this F% too, besides 30, 35 and 40.")
    ] = None,
    by_age: Annotated[bool, typer.Option("--by-age", help="Show a recruit's life by age.")] = False,
    over: Annotated[
        list[str] | None,
        _option(
            "PATH=VALUES",
            'Work out a grid, as with "fishery.min_length=12in..30in by 1in". '
            "One path is crossed with F; or give two.",
        ),
    ] = None,
    basis: Basis = None,
    portfolio: Portfolio = None,
    hypothesis: Hypothesis = None,
    changes: SetOption = None,
    natural_mortality: Annotated[float | None, _option("M", "One rate for all ages.")] = None,
    steepness: Annotated[
        float | None, _option("H", "For a FILE: of a Beverton-Holt curve, to find Fmsy.")
    ] = None,
    weight_column: Annotated[str | None, _option("COLUMN", "The column of weights.")] = None,
    sheet: SheetOption = None,
    cells: RangeOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: JsonFlag = False,
) -> None:
    """Find eggs and yield per recruit, and reference points such as F0.1 and F40%.

    A FILE has the columns age, natural_mortality, maturity, weight and selectivity, and fecundity
    if eggs are to be counted.
    """
    output.check_files(source, plot, csv)
    if over and by_age:
        raise InputError("--over gives lifetime totals, so it cannot go with --by-age.")
    from leslie.study.analyses import per_recruit as analyses
    from leslie.study.analyses.life_table import read_life_table
    from leslie.study.analyses.matrix import is_study
    from leslie.study.analyses.regime import regime_of

    time = None if spawn_time is None else _fraction(spawn_time)
    reading: dict[str, Any] = {"steepness": steepness, "weight_column": weight_column}
    reading |= {"sheet": sheet, "range": cells, "decimal": decimal, "encoding": encoding}
    if is_study(source):
        for name in (name for name, value in reading.items() if value is not None):
            raise InputError(f"{source} is a study, and --{name.replace('_', '-')} is for a table.")
        flags = {"plus_group": plus_group or None, "spawning_time": time}
        flags["natural_mortality"] = natural_mortality
        more = [f"population.{key}={value}" for key, value in flags.items() if value is not None]
        regime = _open(source, [*(changes or ()), *more], portfolio, hypothesis)
    else:
        table = read_life_table(
            source,
            plus_group=plus_group,
            spawn_time=time or 0.0,
            natural_mortality=natural_mortality,
            **reading,
        )
        regime = regime_of(table.changed(_settings(changes, "--set")), portfolio, hypothesis)

    percents = sorted({30, 35, 40, *(percent or ())})
    life = analyses.per_recruit(regime, basis=basis)
    points = analyses.reference_points(regime, percents=percents, basis=basis)
    grid = None
    if axes := _axes(over):
        if len(axes) == 1 and _F not in axes:
            axes[_F] = output.round_steps(float(points["f"][-1]))
        grid = analyses.per_recruit_grid(regime, axes, basis=basis)

    shown = grid if grid is not None else life if by_age else points
    saved = output.save(shown, plot, csv)
    if as_json:
        print_json(output.per_recruit_json(life, points, grid))
    else:
        output.print_per_recruit(life, points, grid, by_age, saved)


@commands.command()
def equivalent(
    source: StudyArgument,
    given: Annotated[
        list[str] | None,
        _option("PATH=VALUE", "How the other regulation differs, as fishery.min_length=18in."),
    ] = None,
    solve: Annotated[
        str | None, _option("PATH", f"What to adjust to make up for it, such as {_F}.")
    ] = None,
    over: Annotated[
        list[str] | None,
        _option(
            "PATH=VALUES",
            'Trace the curve of equivalent pairs, as with "fishery.min_length=12in..30in by 1in".',
        ),
    ] = None,
    target: Annotated[
        str | None,
        _option("40%|replacement", "Match this, and not the study's own regulation."),
    ] = None,
    parameter: Annotated[
        list[str] | None, _option("PATH", "A column for the table of errors. May be repeated.")
    ] = None,
    basis: Basis = None,
    portfolio: Portfolio = None,
    hypothesis: Hypothesis = None,
    changes: SetOption = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: JsonFlag = False,
) -> None:
    """Find another regulation that leaves as many eggs as the study's own.

    Without --solve, the two regulations are only compared.
    """
    output.check_files(source, plot, csv)
    from leslie.cli import per_recruit_equivalent as shown
    from leslie.study.analyses.equivalence import equivalent

    differences = _settings(given, "--given")
    found = equivalent(
        _open(source, changes, portfolio, hypothesis),
        solve,
        differences,
        over=_axes(over),
        target=target,
        parameters=parameter,
        basis=basis,
    )
    saved = output.save(found, plot, csv)
    if as_json:
        print_json(shown.as_json(found, differences))
    else:
        shown.show(found, dict(assignments(given, "--given")), saved)


def _open(
    source: str, changes: list[str] | None, portfolio: str | None, hypothesis: str | None
) -> "Regime":
    from leslie.study.analyses.regime import regime_of

    with warnings.catch_warnings():
        if portfolio is None:  # then no level can override what is set
            warnings.filterwarnings("ignore", "Every level of")
        return regime_of(open_study(source, changes), portfolio, hypothesis)


def _settings(options: list[str] | None, flag: str) -> dict[str, Any]:
    return {path: read_value(text, f"{flag} {path}") for path, text in assignments(options, flag)}


def _axes(options: list[str] | None) -> dict[str, Any]:
    return {path: swept_values(path, text) for path, text in assignments(options, "--over")}


def _fraction(text: str) -> float:
    try:
        top, _, bottom = text.partition("/")
        if 0 <= (share := float(top) / float(bottom or 1)) <= 1:
            return share
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f'--spawn-time is "{text}", and must be from 0 to 1, such as 0.25 or 4/12.')
