"""Valid settings that are probably slips get a note, and sound ones get none."""

import numpy as np
import pandas as pd
import pytest

import leslie
from leslie.study.bundled import DATA, bundled_studies

pytestmark = pytest.mark.filterwarnings("error::leslie.errors.InputWarning")

COST = {"objectives": {"cost": {"direction": "min", "measure": "dollars"}}}
TODAY = {"fishery.min_length": "15 in"}
SLOT = {"fishery.protected_slot": {"low": "17 in", "high": "20 in"}}
RIVALS = {
    "low": {"belief": 0.5, "set": {"fishery.trips": 1000}},
    "mid": {"belief": 0.3, "set": {"fishery.trips": 2000}},
    "high": {"belief": 0.2, "set": {"fishery.trips": 3000}},
}


def action(**levels):
    return {"actions": {"size": levels}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (COST | action(a={"scores": {"dollars": 1}}, b={"scores": {"dollar": 2}}), "mean dollars"),
        (TODAY | action(none={}, today={"set": TODAY}), "today is the same as none"),
        (TODAY | action(today={"set": TODAY}, slot={"set": SLOT}), "keeps the study's"),
        (SLOT | {"fishery.min_length": "21 in"}, "wholly below"),
        ({"fishery.min_length": "18 mm"}, "Check the unit"),
        ({"population.weight.unit": "g"}, "Check the units"),
        ({"population.natural_mortality": 20}, "instantaneous"),
        ({"population.maturity": {"from_age": 40}}, "no fish mature"),
        ({"fishery.effort": {"by_year": {0: 1, 2030: 0}}}, "count from 0"),
        ({"rules": {"shut": {"below": 0.4, "set": {"fishery.effort": 0}}}}, "not a share"),
        (
            {
                "fishery.non_compliance": {
                    "distribution": "normal", "mean": 0.05, "sd": 0.5, "varies": "once"
                }
            },
            "49% of its normal",  # Φ(−0.1) + 1 − Φ(1.9)
        ),
        (
            {
                "hypotheses": RIVALS,
                "objectives": {"x": {"direction": "max", "measure": "quantile(final(eggs), 0.1)"}},
            },
            "hides a bad hypothesis",
        ),
    ],
)  # fmt: skip
def test_a_likely_slip_gets_a_note(stock, changes, words):
    with pytest.raises(leslie.InputWarning, match=words):
        stock(changes)


def test_a_study_that_leaves_out_maturity_is_told(stock):
    content = stock().to_dict()
    del content["population"]["maturity"]
    with pytest.raises(leslie.InputWarning, match="youngest fish spawn"):
        leslie.load(content)


@pytest.mark.parametrize(
    "path", [*bundled_studies().values(), DATA / "template.yaml"], ids=lambda x: x.stem
)
def test_the_bundled_studies_get_none(path):
    assert leslie.load(path).portfolios


def test_a_note_is_given_once(stock):
    with pytest.warns(leslie.InputWarning, match="Check the unit"):
        study = stock({"fishery.min_length": "18 mm"})
    assert leslie.run(study, replicates=1).study.get("fishery.min_length") == "18 mm"


def test_a_sweep_that_every_hypothesis_overrides_is_refused(stock):
    with pytest.raises(leslie.StudyError, match=r"Every hypothesis sets fishery\.trips"):
        leslie.sweep(stock({"hypotheses": RIVALS}), {"fishery.trips": [10, 20]})


def test_rivals_share_what_a_swept_belief_leaves(stock):
    goal = {"objectives": {"catch": {"direction": "max", "measure": "final(catch_per_trip)"}}}
    study = stock({"hypotheses": RIVALS} | goal)
    each = leslie.run(study).trajectories["catch_per_trip"].isel(year=-1, replicate=0, scenario=0)
    swept = leslie.sweep(study, {"hypotheses.low.belief": pd.Series([0, 0.75, 1])})
    beliefs = np.array([[0, 0.6, 0.4], [0.75, 0.15, 0.1], [1, 0, 0]])
    assert swept["consequences"].values.ravel() == pytest.approx(beliefs @ each.values)


def test_a_drawn_length_keeps_its_unit(stock):
    spread = {"distribution": "uniform", "low": "22 in", "high": "26 in", "varies": "once"}
    results = leslie.run(stock({"population.growth.l_inf": spread}), replicates=50)
    drawn = results.trajectories["population.growth.l_inf"]
    assert drawn.attrs["units"] == "in" and 22 < drawn.min() < 23 and 25 < drawn.max() < 26
