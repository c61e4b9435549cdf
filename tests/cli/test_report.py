import pytest

SMALL = "--replicates", 5, "--no-reports"


def test_it_writes_the_packet_of_saved_results_and_keeps_an_edited_briefing(cli, tmp_path):
    assert cli("run", "gulf-striped-bass", "--out", "out", *SMALL).code == 0
    folder = tmp_path / "out"
    assert not (folder / "report.html").exists()
    saved = {name: (folder / name).read_bytes() for name in ("results.nc", "ranking.csv")}
    (folder / "briefing.docx").write_text("my edits")

    written = cli("report", "out", "--json").json
    figures = {
        f"figures/{name}.{end}" for name in ("scores", "trajectories") for end in ("png", "svg")
    }
    assert {"report.html", "consequences.xlsx", "briefing.docx", *figures} < set(written["files"])
    assert all((folder / name).stat().st_size for name in written["files"])
    assert "ranks first" in written["summary"][0]
    assert {name: (folder / name).read_bytes() for name in saved} == saved
    assert (folder / "briefing (yours 1).docx").read_text() == "my edits"

    scores = [
        [row["score"] for row in cli("rank", source, "--json", "--no-reports").json["ranking"]]
        for source in ("out/consequences.xlsx", "out")
    ]
    assert scores[0] == pytest.approx(scores[1], abs=1e-12)

    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "results.nc").touch()
    refused = cli("report", "out", "--out", "other")
    assert refused.code == 2 and "holds another run" in refused.err


@pytest.mark.parametrize(
    ("name", "advice"), [("a.csv", "leslie rank"), ("a.yaml", "leslie run"), ("a.nc", "damaged")]
)
def test_what_is_not_a_run_gets_advice(cli, tmp_path, name, advice):
    (tmp_path / name).write_text("a")
    outcome = cli("report", name)
    assert outcome.code == 2 and advice in outcome.err
