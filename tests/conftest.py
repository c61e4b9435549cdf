import gc
import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

import leslie
from leslie.cli.main import main
from leslie.study.study import load_changed

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # as the command does, and for the same reason

pytest_plugins = ["tests.browser"]

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """Others' papers and reference data, which are kept beside the project and not in it."""
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the reference data in ../shared are not here")
    return folder


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs `leslie ...` in an empty folder, on a screen 80 columns wide."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def stock():
    """Makes a small study with no luck in it, changed by a dictionary of dotted paths."""
    plain = {
        "run": {"years": 12, "replicates": 2, "seed": 7},
        "population": {
            "last_age": 6,
            "initial": {"total": 10000},
            "natural_mortality": 0.3,
            "growth": {"l_inf": "600 mm", "k": 0.3},
            "weight": {"a": 1e-8, "b": 3, "length_unit": "mm", "unit": "kg"},
            "maturity": {"from_age": 3},
            "fecundity": {"of": "weight", "unit": "kg", "a": 50000, "b": 1},
        },
        "recruitment": {"egg_survival": 1e-4},
        "fishery": {"fishing_mortality": 0.4, "trips": 2000, "release_mortality": 0.2},
    }
    return lambda changes=None: load_changed(plain, changes or {})


@pytest.fixture(scope="session")
def project(stock):
    """The trajectories of that study's one portfolio."""
    return lambda changes=None: leslie.run(stock(changes)).trajectories.isel(scenario=0)


@pytest.fixture(scope="session")
def gulf():
    return leslie.load("gulf-striped-bass")
