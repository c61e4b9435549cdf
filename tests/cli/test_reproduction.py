from pathlib import Path

import pandas as pd
import pytest

BASS = "egg-index", "chesapeake-striped-bass"
COD = "spawner-age", "pacific-cod", "--replicates", 10, "--autocorrelation", 0, "--percent", 20


def test_egg_index_prints_and_saves(cli):
    outcome = cli(*BASS, "boreman-1984", "--plot", "eggs.svg", "--csv", "eggs.csv")
    assert "cut F by 38.0%" in outcome.out and "(5 in whole years)" in " ".join(outcome.out.split())
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert "F cut by 75%" in Path("eggs.svg").read_text(encoding="utf-8")
    assert list(pd.read_csv("eggs.csv")["year"]) == list(range(1969, 1995))


def test_egg_index_json(cli):
    found = cli(*BASS, "boreman-1984", "--hypothesis", "F0.6", "--cut", "30%", "--json").json
    assert found["cut"] == pytest.approx(0.27, abs=0.02)
    assert found["history"][0]["year"] == 1969 and found["projected_years"][0] == 1985
    assert [one["replacement_ratio"] > 1 for one in found["scenarios"]] == [False, True]


def test_a_gap_is_named_by_its_cell(cli):
    rows = (f"{year};{'' if year == 1990 else '4,5'}" for year in range(1980, 2005))
    Path("seine.csv").write_text("\n".join(["Year;YOY index", *rows]))
    outcome = cli(*BASS, "seine.csv")
    assert outcome.code == 2 and "B12" in outcome.err and "no index for 1990" in outcome.err


def test_spawner_age_prints_and_saves(cli):
    outcome = cli(*COD, "--plot", "cod.svg", "--csv", "cod.csv")
    assert "Of 30 fits, 0 failed" in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert "pacific-cod" in Path("cod.svg").read_text(encoding="utf-8")
    assert len(pd.read_csv("cod.csv")) == 3


def test_spawner_age_reports_a_design_in_which_every_fit_fails(cli):
    still = "--percent", 100, "--set", "recruitment.deviations.sd=0"
    found = cli(*COD, *still, "--json").json
    assert (found["fits"], found["failed"]["no_data"]) == (60, 30)
    assert [row["median_steepness"] is None for row in found["summaries"]] == [False] * 3 + [
        True
    ] * 3
    assert "30: a year had no spawners" in cli(*COD, *still).out
