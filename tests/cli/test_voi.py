import json
from pathlib import Path

import pytest
from pytest import approx

# Canessa et al. (2015), the frog.
FROG = "state,prior,Translocate,Do nothing\nChytrid,0.5,55,100\nNo chytrid,0.5,135,100\n"


@pytest.fixture
def voi(cli):
    def run(text, *arguments):
        Path("table.csv").write_text(text)
        return cli("voi", "table.csv", *arguments)

    return run


@pytest.fixture
def cranes(shared):
    folder = shared / "reference/information/whooping_cranes"
    return sorted(folder.glob("*.csv")), json.loads((folder / "expected.json").read_text())


def test_canessa_2015_frog(cli, shared):
    folder = shared / "reference/information/frog"
    expected = json.loads((folder / "expected.json").read_text())
    rows = [f"{name},{one},{other}" for name, (one, other) in expected["likelihood"].items()]
    Path("test.csv").write_text("\n".join(["result,Chytrid,No chytrid", *rows]))
    found = cli("voi", folder / "table.csv", "--survey", "test.csv", "--json").json
    ours = [found[key] for key in ("expected_value", "with_certainty", "evpi", "evsi")]
    keys = ("ev_uncertainty", "ev_certainty", "evpi", "evsi_recomputed")
    assert ours == approx([expected[key] for key in keys])


def test_runge_2011_whooping_cranes(cli, cranes):
    tables, expected = cranes
    found = cli("voi", tables[4], "--json").json
    assert found["best"] == expected["best"]
    # Both the table and the answers are printed to three decimals.
    assert found["expected_values"] == approx(expected["expected_values"], abs=0.001)
    assert found["with_certainty"] == approx(expected["ev_certainty"], abs=0.0005)
    assert found["evpi"] == approx(expected["evpi"], abs=0.0005)
    shares = {
        name: 100 * part / found["evpi"] for name, part in found["partial_evpi"].items() if part
    }
    assert shares == approx(expected["partial_evpi_share_pct"], abs=0.5)


def test_runge_2011_each_objective_alone(cli, cranes):
    tables, expected = cranes
    expected = expected["single_objective"]
    assert cli("voi", tables[0], "--json").json["evpi"] == expected["pairs_evpi"]
    for table, name in zip(tables[1:4], ("fledging", "survival", "condition"), strict=True):
        found = cli("voi", table, "--json").json
        ours = [found["expected_value"], found["with_certainty"]]
        assert ours == approx(expected[name], abs=0.001)


@pytest.mark.parametrize(
    "text",
    [
        FROG,
        FROG.replace("0.5", "50").replace("prior", "Belief (%)"),
        "Frogs\n\n" + FROG + "Expected value,,95,100",
        "action,Chytrid,No chytrid\nProbability,50%,50%\nTranslocate,55,135\nDo nothing,100,100",
        "state,Translocate,Do nothing,p,notes\nChytrid,55,100,.5,sick\nNo chytrid,135,100,.5,",
    ],
)
def test_layouts(voi, text):
    found = voi(text, "--json").json
    assert (found["best"], found["expected_value"], found["evpi"]) == ("Do nothing", 100, 17.5)
    assert found["partial_evpi"] == {"Chytrid": 17.5, "No chytrid": 17.5}


def test_when_less_is_better(voi):
    assert "More was taken to be better" in voi(FROG).err
    found = voi(FROG, "--min", "all", "--json").json
    assert (found["best"], found["expected_value"], found["evpi"]) == ("Translocate", 95, 17.5)


def test_a_survey_in_an_option(voi):
    survey = ["--survey", "positive: Chytrid=73%, No chytrid=0.06"]
    found = voi(FROG, *survey, "--json").json
    assert found["evsi"] == approx(10.375)
    assert found["updated_beliefs"]["otherwise"]["Chytrid"] == approx(0.27 / 1.21)
    out = voi(FROG, *survey).out
    assert "92.4%" in out and max(map(len, out.splitlines())) <= 80


def test_crossed_questions(voi):
    rows = ["harms,yes,25,0,5", "harms,no,25,2,5", "not,yes,25,6,5", "not,no,25,10,5"]
    text = "\n".join(["weed,crowding,belief,A,B", *rows])
    assert voi(text, "--json").json["partial_evpi"] == {"weed": 1.5, "crowding": 0.5}


def test_a_table_for_each_objective(voi):
    Path("cost.csv").write_text(
        "state,prior,Do nothing,Translocate\nNo chytrid,.5,0,8\nChytrid,.5,0,8"
    )
    options = ["--min", "cost", "--max", "all", "--weights", "table=80, cost=20", "--json"]
    found = voi(FROG, "cost.csv", *options).json
    # Doing nothing scores 0.8 × 45/80 + 0.2, and moving healthy frogs scores 0.8.
    assert (found["expected_value"], found["evpi"]) == approx((0.65, 0.075))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (FROG.replace("0.5", "0.4"), [], 'column B ("prior"): the beliefs add up to 0.8'),
        (FROG.replace("0.5,55", "-0.5,55"), [], "cell B2: a belief must be 0 or more"),
        (FROG.replace("55", ""), [], "cell C2: the cell is empty"),
        (FROG.replace("55", "few").replace("135", "many"), [], 'cell C2: "few" is not a number'),
        (FROG.replace("No chytrid", "Chytrid"), [], 'cell A3: the hypothesis "Chytrid" is also'),
        (FROG.replace("prior", "hunch"), [], "name it with --beliefs"),
        (FROG, ["--survey", "yes: Chytrid=0.7, Healthy=0.1"], '"Healthy" is not a hypothesis'),
        (FROG, ["--survey", "yes: Chytrid=73, No chytrid=6"], "must be from 0 to 1"),
        (FROG, ["--min", "tabel"], "Did you mean table?"),
    ],
)
def test_bad_input(voi, text, options, message):
    outcome = voi(text, *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
