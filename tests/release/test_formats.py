"""What a release saved opens whole in every later one. A new format adds a folder here."""

import shutil
from pathlib import Path

import h5netcdf
import pandas as pd
import pytest
import xarray as xr

import leslie
from leslie.study.sections.settings import FORMAT

HERE = Path(__file__).parent
EVERY_FORMAT = pytest.mark.parametrize(
    "folder", [HERE / f"format-{n}" for n in range(1, FORMAT + 1)], ids=lambda path: path.name
)


def assert_as_saved(results, saved):
    then = xr.load_dataset(saved / "results.nc", engine="h5netcdf", decode_timedelta=False)
    xr.testing.assert_allclose(results.trajectories[list(then)], then, rtol=1e-8)
    now = {"consequences": results.consequences.to_frame(), "ranking": results.ranking}
    for name, frame in now.items():
        for column, values in pd.read_csv(saved / f"{name}.csv").items():
            is_number = values.dtype.kind == "f"
            expected = pytest.approx(list(values), rel=1e-8) if is_number else list(values)
            assert list(frame[column]) == expected


@EVERY_FORMAT
@pytest.mark.parametrize("kept", ["saved", "streamed"])
def test_saved_results_open_whole(folder, kept):
    results = leslie.open_results(folder / kept)
    assert_as_saved(results, folder / "saved")
    assert results.study == leslie.load(folder / "pond.yaml")


@EVERY_FORMAT
@pytest.mark.parametrize("study", ["pond.yaml", "saved/study.yaml"])
def test_a_study_gives_the_numbers_that_it_gave(folder, study):
    assert_as_saved(leslie.run(folder / study), folder / "saved")


@EVERY_FORMAT
def test_saved_results_can_be_ranked_again(folder, cli):
    ranking = cli("rank", folder / "saved", "--no-reports", "--json").json["ranking"]
    then = pd.read_csv(folder / "saved" / "ranking.csv")
    assert [row["score"] for row in ranking] == pytest.approx(list(then["score"]))


def test_a_newer_study_asks_for_an_upgrade_whatever_else_it_holds(cli):
    Path("new.yaml").write_text(f"format: {FORMAT + 1}\nweather: {{}}", encoding="utf-8")
    outcome = cli("run", "new.yaml")
    assert outcome.code == 2 and "upgrade" in outcome.err.lower() and "weather" not in outcome.err


def test_newer_results_ask_for_an_upgrade(tmp_path):
    shutil.copy(HERE / "format-1" / "saved" / "results.nc", tmp_path)
    with h5netcdf.File(tmp_path / "results.nc", "a") as file:
        file.attrs["format"] = FORMAT + 1
    with pytest.raises(leslie.StudyError, match="Upgrade"):
        leslie.open_results(tmp_path)
