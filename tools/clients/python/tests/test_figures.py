"""The figures show the numbers that they were given."""

import csv
import io
import re
import statistics
import subprocess
import sys

import matplotlib
import pytest

from stablemate import figures
from stablemate._commands import figures as command
from support import BINARY, MATCHING, RANKINGS, ROOT, Source


@pytest.fixture
def runs_file(tmp_path):
    path = tmp_path / "runs.csv"
    flags = ["--sizes=1,3", "--settings=2", "--instances=5", "--anytime", f"--out={path}"]
    subprocess.run([BINARY, "experiment", *flags], check=True, capture_output=True)
    return path


@pytest.fixture
def draw(monkeypatch):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["figures", *map(str, words)])
        return command.main()

    return run


def test_sample_complexity_has_the_medians_and_quartiles(runs_file):
    rows = [row for row in csv.DictReader(runs_file.read_text().split()) if row["size"] == "3"]
    (panel,) = figures.complexity_figure(figures.read_runs(runs_file)).axes
    assert len(panel.containers) == 5
    for curve in panel.containers:
        counts = [int(row["matchings"]) for row in rows if row["algorithm"] == curve.get_label()]
        _, low, median, high, _ = sorted(counts)
        assert curve[0].get_ydata()[-1] == median
        bar = curve[2][0].get_segments()[-1]
        assert list(bar[:, 1]) == pytest.approx([low, high])
        assert panel.get_ylim()[0] < low <= high < panel.get_ylim()[1]
        assert round(bar[0, 0]) == 3
    bound = statistics.median(float(row["lower_bound"]) for row in rows)
    assert panel.lines[-1].get_ydata()[-1] == pytest.approx(bound)


def test_a_single_run_is_its_own_median_and_quartiles():
    run = figures.Run(3, 1, "adaptive", 20, True, 12, ("", "", ""))
    (panel,) = figures.complexity_figure([run]).axes
    assert list(panel.containers[0][2][0].get_segments()[0][:, 1]) == [20, 20]


def test_a_finished_run_keeps_its_last_mark():
    marks = [("nyyy", "nnny", "nnnn"), ("ny", "yn", "ny")]
    runs = [figures.Run(3, 1, "adaptive", 20, True, 12, own) for own in marks]
    curves = [panel.lines[0] for panel in figures.anytime_figure(runs, 1, 3).axes]
    assert list(curves[0].get_xdata()) == [10, 13, 16, 20]
    shares = [list(curve.get_ydata()) for curve in curves]
    assert shares == [[0, 1, 1, 1], [0.5, 0, 0, 0.5], [0, 0.5, 0.5, 0.5]]


def test_the_command_draws_every_figure(draw, runs_file, tmp_path):
    assert draw("sweep", runs_file, "--out", tmp_path / "new") == 0
    names = {"sample-complexity", "anytime-setting2-size1", "anytime-setting2-size3"}
    assert {file.stem for file in (tmp_path / "new").glob("*.png")} == names


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("matchings,", "", ":1: no column 'matchings'"),
        (",y,", ",yn,", ":2: the anytime columns"),
        (",y,", ",", ":2: the row does not have as many cells"),
    ],
)
def test_a_bad_file_is_refused_by_line(draw, runs_file, tmp_path, capsys, old, new, message):
    runs_file.write_text(runs_file.read_text().replace(old, new, 1))
    assert draw("sweep", runs_file, "--out", tmp_path) == 2
    assert message in capsys.readouterr().err


def test_a_study_shows_partners_intervals_and_open_comparisons(study):
    with figures.record_progress(study) as history:
        study.run(Source())
    result = study.result(estimates=True)
    *panels, timeline = figures.study_figure(result, history).axes
    assert {panel.get_title() for panel in panels} == MATCHING.keys()
    for panel in panels:
        player = panel.get_title()
        (partner,) = (line for line in panel.lines if line.get_marker() == "D")
        mean, position = partner.get_xydata()[0]
        assert panel.get_yticklabels()[int(position)].get_text() == MATCHING[player]
        estimate = result.matches[player].estimate
        interval = panel.collections[int(position)].get_segments()[0][:, 0]
        assert [mean, *interval] == [estimate.mean, estimate.low, estimate.high]
    assert list(timeline.lines[0].get_xydata()[-1]) == [result.progress.matchings, 0]


def test_costs_are_drawn_lowest_first_and_a_mean_with_no_interval_is_unbounded(client):
    study = client.create_study("costs", RANKINGS, noise_sd="auto", minimize=True, max_matchings=2)
    study.run(Source())
    (panel,) = figures.study_figure(study.result(estimates=True), players=["ann"]).axes
    assert [label.get_text() for label in panel.get_yticklabels()] == ["north", "south"]
    assert panel.get_xlabel() == "Mean cost"
    assert sum(line.get_linestyle() == ":" for line in panel.lines) == 2


def test_a_replayed_study_says_what_it_is_about(client, study, tmp_path):
    assert not study.result().replayed
    log = tmp_path / "log.csv"
    log.write_text("player,arm,reward\nann,north,0\nann,south,1\nbo,north,1\nbo,south,0\n")
    flags = [f"--server={client.address}", f"--study={study.id}", f"--replay={log}"]
    subprocess.run([BINARY, "oracle", *flags], check=True, capture_output=True)
    assert study.info().replayed
    assert "log's own averages" in figures.study_figure(study.result(estimates=True)).get_suptitle()


def test_the_example_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/experiments.md").read_text()
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_plain_text(draw, client, tmp_path):
    player, arm = r"$\nonsense{$", "from $5 to $9"
    client.create_study("odd", {arm: [player, "bo"], "south": [player]})
    out = tmp_path / "odd.svg"
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert draw("study", "odd", "--server", client.address, "--out", out) == 0
    assert f">{player}<" in out.read_text()
    assert f">{arm}<" in out.read_text()


def test_a_large_study_says_what_is_left_out(client):
    players = [f"p{i}" for i in range(13)]
    study = client.create_study("large", {f"a{j}": players for j in range(21)})
    result = study.result(estimates=True)
    assert "12 of 13 players" in figures.study_figure(result).get_suptitle()
    figure = figures.study_figure(result, players=["p12"])
    figure.savefig(io.BytesIO())
    assert [panel.get_title() for panel in figure.axes] == ["p12, 20 of 21 arms"]
    with pytest.raises(ValueError, match="no player 'cy'"):
        figures.study_figure(result, players=["cy"])
