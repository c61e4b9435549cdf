"""Each snippet, pasted into a study, is valid and sets what the fit found."""

import pandas as pd
import pytest
from ruamel.yaml import YAML

import leslie
from leslie.fitting import FITS

pytestmark = pytest.mark.filterwarnings("ignore::leslie.errors.InputWarning")

STUDY = """
format: 1
title: Pasted
run: {years: 3, replicates: 5, seed: 1}
population:
  first_age: 1
  last_age: 12
  initial: {total: 10000}
  natural_mortality: 0.25
  growth: {l_inf: 600 mm, k: 0.3, t0: 0}
  weight: {a: 1e-5, b: 3, length_unit: mm, unit: g}
  maturity: {from_age: 4}
  fecundity: 50000
recruitment: {}
fishery: {fishing_mortality: 0.3, trips: 2000}
"""
EGGS = {"eggs": [31e3, 47e3, 58e3, 88e3, 121e3]}
BY_LENGTH = EGGS | {"TL (in)": [18, 20, 22, 24, 28]}
RECRUITS = {"recruits": [1900, 1400, 3300, 2900, 3900, 2100]}
STOCKS = [2, 1, 8, 4, 16, 3]
CASES = [
    ("catch-curve", None, {}),
    ("catch-curve", None, {"natural_mortality": 0.2}),
    ("growth", None, {}),
    ("maturity", None, {}),
    ("maturity", None, {"of": "length"}),
    ("fecundity", BY_LENGTH, {}),
    ("fecundity", BY_LENGTH, {"model": "linear"}),
    ("fecundity", EGGS | {"weight (lb)": [2, 3, 4, 5.5, 8]}, {}),
    ("habitat", {"Weed: % cover": [13, 15, 18, 21, 24], "cpue": [2.9, 2, 1.9, 0.8, 0.6]}, {}),
    ("stock-recruit", RECRUITS | {"SSB (t)": STOCKS}, {}),
    ("stock-recruit", RECRUITS | {"Eggs (billions)": STOCKS}, {"model": "ricker"}),
    ("creel", {"kept": [0, 1, 2, "3+"], "trips": [480, 110, 45, 27]}, {}),
    ("creel", {"kept": [0, 1, 2, "3+"], "trips": [100, 200, 100, 20]}, {}),
]


def pasted(snippet, folder):
    yaml = YAML(typ="safe")
    study = yaml.load(STUDY)
    for section, content in yaml.load(snippet).items():
        study[section] = study.get(section, {}) | content
    study["recruitment"] = study["recruitment"] or {"egg_survival": 5e-5}
    yaml.dump(study, folder / "study.yaml")
    return leslie.load(folder / "study.yaml")


@pytest.mark.parametrize(("command", "columns", "options"), CASES)
def test_a_snippet_makes_a_valid_study(root, tmp_path, command, columns, options):
    data = pd.DataFrame(columns) if columns else root / "data/studies/walleye-simulated.xlsx"
    fit = FITS[command](data, **options)
    study = pasted(fit.snippet, tmp_path)
    for path, value in fit.settings.items():
        if not isinstance(value, str):
            assert study.get(path) == value


def test_a_length_of_unknown_unit_cannot_be_pasted_unnoticed(tmp_path):
    fit = FITS["growth"](pd.DataFrame({"age": [1, 2, 3, 4, 5], "length": [9, 14, 18, 20, 21]}))
    with pytest.raises(leslie.StudyError, match="l_inf"):
        pasted(fit.snippet, tmp_path)
