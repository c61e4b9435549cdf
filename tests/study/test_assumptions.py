import pytest

import leslie
from leslie.study.assumptions.rows import assumptions_of, labels_of
from leslie.study.assumptions.values import in_words
from leslie.study.bundled import bundled_studies


def rows_of(values):
    study = leslie.load("gulf-striped-bass").with_values(values)
    return study, {row.path: row for row in assumptions_of(study)}


def test_a_note_covers_its_parts_but_not_the_defaults_or_what_levels_set():
    notes = {"fishery": "Creel survey", "fishery.trips": {"status": "inferred", "note": "A guess"}}
    _, rows = rows_of(
        {"assumptions": notes | {"population": "Table 2", "objectives.cost": "Budget"}}
    )
    sources = {path: (row.status, row.note) for path, row in rows.items()}
    assert sources["fishery.release_mortality"] == ("published", "Creel survey")
    assert sources["fishery.trips"] == ("inferred", "A guess")
    assert sources["fishery.bag_limit"] == sources["stocking.survival"] == ("", "")
    assert sources["population.first_age"] == ("", "The default.")
    assert "fishery.closed_season" not in rows
    assert rows["objectives.cost"].label == "Relative cost"
    assert rows["fishery.bag_limit"].value == "Set by the action “Regulation”: 0 / 7 / 15"


def test_hypotheses_show_their_beliefs_and_what_they_change():
    low = {"label": "Few survive", "belief": 0.25, "set": {"stocking.survival": 0.002}}
    study, rows = rows_of({"hypotheses": {"low": low, "usual": {"belief": 0.75}}})
    assert rows["hypotheses.low"].value.startswith("Belief 25%")
    assert rows["stocking.survival"].value == "0.01. Changed by hypothesis: 0.002"
    assert labels_of(study, {"fishery.trips": None}) == {
        "low": "Few survive",
        "usual": "usual",
        "fishery.trips": "Angler trips a year",
    }


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (6e-5, "0.00006"),
        ({"4": 0.5, "5+": 1}, "age 4: 0.5; age 5+: 1"),
        ({"by_year": {"0": 5000, "3": 0}}, "from year 0: 5,000; from year 3: 0"),
        ({"cycle": [5, 0]}, "In turn, year by year: 5; 0"),
        ({"of": "weight", "unit": "kg", "a": 900, "b": 1.1}, "900 × weight^1.1, with weight in kg"),
        (
            {"distribution": "beta", "mean": 0.3, "sd": 0.1, "varies": "once"},
            "Uncertain: mean 0.3, standard deviation 0.1 (beta)",
        ),
    ],
)
def test_each_form_of_number_is_put_in_words(value, words):
    assert in_words(value) == words


@pytest.mark.parametrize("name", ["gulf-striped-bass-extended", "weakfish"])
def test_no_source_is_lost_and_no_key_shows_through(name):
    study = leslie.load(bundled_studies()[name])
    rows = assumptions_of(study)
    assert {one["note"] for one in study.get("assumptions").values()} <= {row.note for row in rows}
    assert not [row.label for row in rows if "_" in row.label or "{" in row.value]
