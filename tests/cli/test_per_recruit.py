"""`leslie per-recruit` and `leslie equivalent`, as a user runs them."""

import json
from pathlib import Path

import pandas as pd
import pytest

BASS, F = "rhode-island-striped-bass", "fishery.fishing_mortality"
LIMITS = "fishery.min_length=12in..32in by 2in"
HEADER = "age,natural_mortality,maturity,weight,selectivity"
ROWS = ["0,0.8,0,0.1,0", "1,0.3,0.5,0.6,0.4", "2,0.2,1,1.5,1", "3,0.2,1,2.4,1"]


def table(*rows, header=HEADER):
    Path("stock.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return "stock.csv"


def test_haddock_of_gabriel_1989(cli, shared):
    # The source spawns after 0.2 of F and 0.1667 of M. A constant M cancels from the ratio.
    folder = shared / "reference" / "per_recruit"
    options = "--natural-mortality", 0.2, "--weight-column", "ssbwgt", "--spawn-time", 0.2
    found = cli("per-recruit", folder / "haddock.csv", *options, "--json").json["reference_points"]
    others = json.loads((folder / "haddock.json").read_text(encoding="utf-8"))
    f_30 = others["computed_fishmethods_1.13"]["sbpr_30pct"]["F_at_MSP"][0]["F"]
    expected = {"f_0.1": 0.195883, "f_max": 0.334511, "f_30": f_30}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-6)


def test_perch_of_the_2023_gulf_of_alaska_assessment(cli, shared):
    file = shared / "reference" / "per_recruit" / "goa_perch_2023.csv"
    found = cli("per-recruit", file, "--plus-group", "--spawn-time", "4/12", "--json").json
    assert found["reference_points"]["f_40"] == pytest.approx(0.0990105, abs=1e-6)
    assert found["reference_points"]["f_35"] == pytest.approx(0.119243, abs=1e-6)


def test_a_table_is_read_as_people_type_it(cli):
    plain = cli("per-recruit", table(*ROWS), "--plus-group", "--json").json
    assert list(plain["reference_points"]) == ["f_0.1", "f_max", "f_30", "f_35", "f_40"]
    rows = "3+;0,2;100;2,4;1", "2;0,2;100;1,5;1", "1;0,3;50;0,6;0,4", "0;0,8;0;0,1;0"
    typed = table(*rows, header="Age;M;Mature (%);Weight (lb);Sel")
    found = cli("per-recruit", typed, "--json").json
    assert found["reference_points"] == plain["reference_points"]
    assert found["units"]["yield_per_recruit"] == "lb"


def test_fecundity_and_steepness_add_eggs_and_fmsy(cli):
    file = table(*(f"{row},{age**3}" for age, row in enumerate(ROWS)), header=f"{HEADER},fecundity")
    found = cli("per-recruit", file, "--steepness", 0.6, "--percent", 20, "--json").json
    points = found["reference_points"]
    assert found["basis"] == "eggs"
    assert 0 < points["f_msy"] < points["f_replacement"]
    # A Beverton-Holt stock collapses at (1 − h) / 4h of its unfished output per recruit.
    left = found["at_reference_points"]["f_replacement"]["spawning_potential_ratio"]
    assert left == pytest.approx(0.4 / 2.4)
    fished = cli("per-recruit", file, "--set", f"{F}={points['f_20']}", "--json").json
    assert fished["share_of_unfished"]["eggs"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([ROWS[0], *ROWS[2:]], [], 'cell A3: "2" follows a gap'),
        ([*ROWS, ROWS[3]], [], "is there twice"),
        ([*ROWS, "4,0.2,90,3,1"], [], 'cell C6: "90" is above 1'),
        ([*ROWS, "4,-0.2,1,3,1"], [], "is negative"),
        ([*ROWS, "4,0.2,1,,1"], [], "cell D6: weight needs a number"),
        ([*ROWS, "4,0,1,3,1"], ["--plus-group"], "must be above 0 in a plus group"),
        (ROWS, ["--spawn-time", "4"], "must be from 0 to 1"),
        (ROWS, ["--percent", "0.4"], "as in 40"),
        (ROWS, ["--steepness", "2"], "steepness is 2"),
        (ROWS, ["--basis", "eggs"], "needs population.fecundity"),
        (ROWS, ["--csv", "stock.csv"], "would replace the input"),
        (ROWS, ["--plot", "a.gif"], "must end in .png"),
    ],
)
def test_bad_input_gets_one_message(cli, rows, options, message):
    outcome = cli("per-recruit", table(*rows), *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_point_that_does_not_exist_is_null_with_its_reason(cli):
    found = cli("per-recruit", "gulf-striped-bass", "--json").json
    assert found["reference_points"]["f_max"] is None
    assert "weight" in found["notes"]["f_max"]
    assert "leave out the study's stocking" in cli("per-recruit", "gulf-striped-bass").out


def test_a_grid_is_crossed_with_f(cli):
    outcome = cli("per-recruit", BASS, "--over", LIMITS, "--set", f"{F}=0.3", "--json")
    grid = outcome.json["grid"]
    row, column = grid["over"]["fishery.min_length"].index(20), grid["over"][F].index(0.3)
    alone = cli(
        "per-recruit", BASS, "--set", "fishery.min_length=20in", "--set", f"{F}=0.3", "--json"
    )
    expected = alone.json["per_recruit"]["eggs_per_recruit"]
    assert grid["eggs_per_recruit"][row][column] == pytest.approx(expected)
    assert outcome.err == ""


def test_pragers_question(cli):
    question = "--given", "fishery.min_length=16.8in", "--solve", F
    found = cli("equivalent", BASS, *question, "--json").json
    assert found["value"] == pytest.approx(0.30, abs=0.01)
    assert found["other"]["eggs_per_recruit"] == pytest.approx(found["needed"])
    assert found["sensitivity"][F][found["errors"].index(0)] == pytest.approx(0, abs=1e-6)
    curve = cli("equivalent", BASS, "--over", LIMITS, "--solve", F, "--json").json
    assert curve["value"][-1] is None and "Any value" in curve["note"][-1]


@pytest.mark.parametrize(
    ("arguments", "title", "header"),
    [
        (["per-recruit"], "Reference points", "point"),
        (["per-recruit", "--by-age"], "life at F = 0.45", "survivors"),
        (["per-recruit", "--over", LIMITS], "along a line", "fishery.min_length (in)"),
        (["per-recruit", "--over", f"{F}=0.1,0.2"], "Spawning and catch", F),
        (["equivalent", "--given", f"{F}=0.3"], "under two regulations", "error"),
        (["equivalent", "--over", LIMITS, "--solve", F], "Equivalent regulations", F),
    ],
)
def test_each_result_is_printed_drawn_and_saved(cli, arguments, title, header):
    outcome = cli(*arguments, BASS, "--plot", "out/figure.svg", "--csv", "out/table.csv")
    assert outcome.code == 0, outcome.err
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert "nan" not in outcome.out
    assert title in Path("out/figure.svg").read_text(encoding="utf-8")
    assert header in pd.read_csv("out/table.csv").columns
