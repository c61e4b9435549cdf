"""What goes into report.html. These tests need no browser."""

import html
import json
import re

import numpy as np
import pytest
import xarray as xr

from decisions import ConsequenceTable, Exponential, Hypotheses, Objective, Piecewise, analyse
from reports.content import Report
from reports.page import Extension, render_page


def page_of(objectives, outcomes, trajectories=None, **options):
    count = np.shape(next(iter(outcomes.values())))[-1]
    table = ConsequenceTable(map(str, range(count)), objectives, outcomes, **options)
    analysis = analyse(table)
    page = render_page(Report(analysis, "A title", trajectories=trajectories))
    return analysis, html.unescape(page), json.loads(re.search('id="data">(.*?)</script>', page)[1])


def column(coded):
    return [coded["words"][code] for code in coded["codes"]]


def test_only_a_served_page_may_make_requests():
    analysis, page, _ = page_of([Objective("fish", "max")], {"fish": [1, 2]})
    assert "default-src 'none'" in page
    assert "connect-src" not in page and "unsafe" not in page
    assert "connect-src 'self'" in render_page(Report(analysis, "A title"), Extension())


def test_a_page_too_small_for_all_keeps_any_that_could_win():
    outcomes = dict(zip("abc", np.random.default_rng(1).normal(size=(3, 9000)), strict=True))
    analysis, page, data = page_of([Objective(a, "max") for a in "abc"], outcomes, status_quo="7")
    assert "4,000 most promising of 9,000" in page
    assert set(data["names"]) >= set(analysis.dominance.efficient)
    assert data["names"][data["statusQuo"]] == "7"


def test_the_range_of_futures_counts_hypotheses_by_belief():
    futures = np.arange(1.0, 101)[:, None] + [[[0]], [[1000]]]  # 1 to 100, or 1,001 to 1,100
    beliefs = Hypotheses(["poor", "rich"], [0.95, 0.05])
    *_, data = page_of([Objective("fish", "max")], {"fish": futures}, hypotheses=beliefs)
    # 0.1 / 0.95 and 0.9 / 0.95 of the way through the first hundred.
    assert list(map(column, data["objectives"][0]["ranges"]["futures"])) == [["11"], ["95"]]


def test_a_chance_is_a_percentage():
    fell = np.arange(100)[None, :, None] < [1, 25]
    risk = Objective("risk", "min", measure="probability(lowest(abundance) < 5)")
    *_, data = page_of([risk], {"risk": fell}, terms=["risk"])
    shown = data["objectives"][0]
    assert column(shown["text"]) == ["1%", "25%"]
    assert list(shown["ranges"]) == ["error"]
    assert list(map(column, shown["ranges"]["error"])) == [["0%", "16%"], ["3%", "34%"]]


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (Exponential(halfway=1200), "half its weight at 1,200"),
        (Exponential(curvature=2), "Steps near the worst count most"),
        (Piecewise({0: 0, 2000: 80, 5000: 100}), "0 earns 0%; 2,000 earns 80%; 5,000 earns 100%"),
    ],
)
def test_value_functions_are_put_in_words(value, words):
    assert words in page_of([Objective("fish", "max", value=value)], {"fish": [0, 5000]})[1]


def test_long_runs_are_thinned_and_years_with_no_number_are_gaps():
    lengths = np.tile(np.arange(1001.0), (1, 2, 1))
    lengths[:, :, 0] = np.nan
    dimensions = ("replicate", "scenario", "year")
    years = xr.Dataset(
        {"length": (dimensions, lengths)}, {"scenario": ["0", "1"], "year": range(1001)}
    )
    drawn = page_of([Objective("fish", "max")], {"fish": [1, 2]}, years)[2]["trajectories"]
    assert drawn["years"] == list(range(0, 1001, 5))
    assert drawn["outputs"][0]["bands"][0][1] == [None, *range(5, 1001, 5)]
    assert not drawn["banded"]
