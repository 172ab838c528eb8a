"""`learn`, `solve` and their like, in one call."""

import enum
import gc
import json
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stablemate
from support import BINARY, ROOT
from test_local import is_gone

MEANS = [[0.3, 0.8], [0.7, 0.2], [0.6, 0.5]]
RANKINGS = [[0, 1, 2], [1, 0, 2]]
MATCHING = {0: 1, 1: 0, 2: None}
PAIRS = [(p, a, mean) for p, row in enumerate(MEANS) for a, mean in enumerate(row)]


@pytest.mark.parametrize(
    "means",
    [
        MEANS,
        np.array(MEANS),
        pd.DataFrame(MEANS),
        pd.DataFrame(PAIRS, columns=["user", "item", "rating"]),
        pd.DataFrame(PAIRS, columns=["player", "arm", "mean"]).set_index(["player", "arm"]),
        pd.DataFrame(PAIRS, columns=["player", "arm", "mean"]).pivot(index="player", columns="arm"),
        pd.DataFrame(MEANS).stack(),
        {player: dict(enumerate(row)) for player, row in enumerate(MEANS)},
        {(np.int64(p), np.int64(a)): mean for p, a, mean in PAIRS},
    ],
)
@pytest.mark.parametrize(
    "rankings",
    [
        RANKINGS,
        np.array(RANKINGS),
        {1: RANKINGS[1], 0: RANKINGS[0]},
        np.array([[*ranking, np.nan] for ranking in RANKINGS]),
        {0: {0: 9, 1: 8, 2: 7}, 1: {1: 9, 0: 8, 2: 7}},
        pd.DataFrame({"lab": [0, 1], "preferences": RANKINGS}),
    ],
)
def test_every_form_gives_the_same_matching_with_integer_names(means, rankings):
    matching = stablemate.solve(means, rankings).matching
    assert matching == MATCHING
    assert {type(name) for name in [*matching, *matching.values()]} == {int, type(None)}


def test_learn_gives_the_numbers_of_the_command(tmp_path):
    shape = ["--players=4", "--arms=5", "--setting=2", "--seed=3", f"--out={tmp_path}"]
    subprocess.run([BINARY, "generate", *shape], check=True)
    market, means = tmp_path / "market.csv", tmp_path / "means.csv"
    command = [BINARY, "learn", "--market", market, "--means", means, "--seed=7", "--json"]
    expected = json.loads(subprocess.check_output([*command, "--max-batch=9"]))
    for tables in [(means, str(market)), stablemate.generate(4, 5, setting=2, seed=3)]:
        result = stablemate.learn(*tables, seed=7, max_batch_matchings=9)
        assert result.certified
        assert result.progress.rewards == expected["rewards"]
    assert {f"p{p + 1}": f"a{a + 1}" for p, a in result.matching.items()} == expected["matching"]


def test_names_come_back_as_they_were_given():
    colour = enum.Enum("Colour", "RED")
    players = ["NA", "'=x", ' a,"b"\n', "1.0", ("x", 1), "Zoë", "seats"]
    arms = ["Year", colour.RED, "-", "007", "x", "2.10", "2.1"]
    means = [[0.9 if p == a else 0.1 * (a + 1) / 7 for a in range(7)] for p in range(7)]
    rankings = dict.fromkeys(arms, players)
    expected = dict(zip(players, arms, strict=True))
    result = stablemate.learn(means, rankings, players=players, estimates=True)
    assert result.matching == expected
    assert set(result.estimates) == {(player, arm) for player in players for arm in arms}
    assert {reason.agent for reason in result.reasons} <= set(players)
    choices = {p: [arm, *(other for other in arms if other != arm)] for p, arm in expected.items()}
    assert stablemate.solve(choices=choices, rankings=rankings).matching == expected


def test_ids_that_are_strings_stay_so_beside_equal_numbers():
    means = pd.DataFrame({"player": ["1", "7"], "arm": ["x", "y"], "mean": [1.0, 7.0]})
    rankings = pd.DataFrame({"arm": ["x", "y"], "player": ["1", "7"], "rank": [1, 1]})
    assert stablemate.solve(means, rankings).matching == {"1": "x", "7": "y"}


def test_capacities_missing_pairs_and_both_sides():
    for capacities in ([2, 1], {0: 2, 1: 1}, pd.Series([2, 1]), 2):
        assert stablemate.solve(MEANS, RANKINGS, capacities=capacities).matching[2] == 0
    with pytest.warns(stablemate.StablemateWarning, match="dropped 1 pair") as caught:
        solved = stablemate.solve([[0.3, np.nan], *MEANS[1:]], RANKINGS)
    assert caught[0].filename == __file__
    assert (solved.matching, solved.unmatched) == ({0: 0, 1: 1, 2: None}, {2: "outranked"})
    arm_means = [[0.1, 0.1], [0.5, 0.5], [0.9, 0.9]]
    learned = stablemate.learn(MEANS, arm_means=arm_means, two_sided=True, delta=1e-3)
    assert learned.matching == {0: None, 1: 1, 2: 0}


def test_a_function_is_called_with_the_callers_names_and_resumes(tmp_path):
    generator, calls = random.Random(1), []

    def trial(player, arm):
        calls.append((player, arm))
        if len(calls) == 10:
            raise KeyboardInterrupt
        return generator.random() < MEANS[player][arm]

    with pytest.raises(KeyboardInterrupt):
        stablemate.learn(trial, RANKINGS, data_dir=tmp_path, delta=1e-4, max_matchings=9000)
    result = stablemate.learn(trial, RANKINGS, data_dir=tmp_path, delta=1e-4, max_matchings=10**6)
    assert result.matching == MATCHING
    assert result.progress.rewards == len(calls) - 1


def test_assess_and_plan():
    log = [(player, arm, mean) for player, arm, mean in PAIRS for _ in range(60)]
    for history in (log, np.array(log), pd.DataFrame(log, columns=["student", "lab", "score"])):
        assessed = stablemate.assess(history, RANKINGS)
        assert (assessed.certified, assessed.matching) == (True, MATCHING)
    one = pd.DataFrame({"player": [0], "arm": [0], "reward": [True]})
    assert not stablemate.assess(one, RANKINGS).certified
    assert stablemate.assess(one, RANKINGS).stop_reason == "history_too_short"
    plan = stablemate.plan(RANKINGS, prior={0: [1, 0]}, max_matchings=12)
    assert 12 in list(plan.to_frame()["matchings"])
    assert "estimates" in plan._repr_html_()


def test_a_result_is_a_table_whose_names_stay_text():
    result = stablemate.learn(MEANS, RANKINGS)
    assert result.to_frame()[["player", "arm"]].values.tolist() == [[0, 1], [1, 0], [2, None]]
    assert "Certified" in result._repr_html_()
    assert "Not certified" in stablemate.assess([(0, 0, 1)], RANKINGS)._repr_html_()
    page = stablemate.solve({"<b>": {"x": 1}}, {"x": ["<b>"]})._repr_html_()
    assert "<td>&lt;b&gt;</td>" in page


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"means": [[0.1], [0.2], [0.3]]}, r"means\[0\] has 1 entries, but there are 2 arms"),
        ({"means": MEANS[:2]}, "but not for 2"),
        ({"rankings": {"oak": ["ida"]}}, r"with players=\[...\]"),
        ({"rankings": [{0, 1}, {1}]}, "must be a list, in order"),
        ({"means": {0: ["a", "b"]}}, "ranking lists go in choices="),
        ({"means": "absent.csv"}, "absent.csv: cannot open it"),
        ({"means": [[3, 8], [7, 2], [6, 5]]}, "give the range with reward_range"),
        ({"rankings": list(map(pd.Series, RANKINGS))}, "is a Series"),
        ({"arm_means": pd.DataFrame(MEANS), "two_sided": True}, "a column arm_mean"),
        ({"arm_means": MEANS}, "needs two_sided"),
        ({"layout": "arms-down"}, "is for files and DataFrames"),
        ({"rankings": {0: {0: 1, 1: 2}, 1: {1: 1, 0: 2}}}, 'better="rankings:lower"'),
        ({"means": lambda player, arm: None}, "lack a return"),
        ({"choices": [[0]]}, "exactly one of"),
        ({"delta": 2}, "delta"),
        ({"means": lambda player, arm: 1, "seed": 1}, "seed is for simulated rewards"),
        (
            {"rankings": pd.DataFrame([[1, 2], [2, 3], [3, 1]])},
            'better="rankings:lower"',
        ),
    ],
)
def test_bad_input_is_explained_in_pythons_terms(arguments, said):
    with pytest.raises(stablemate.InputError, match=said):
        stablemate.learn(**{"means": MEANS, "rankings": RANKINGS, **arguments})


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="'detla'"):
        stablemate.learn(MEANS, RANKINGS, detla=0.1)


def test_the_engine_ends_when_python_is_killed(tmp_path):
    endless = "import stablemate; stablemate.learn([[.5, .5]], [[0], [0]], max_matchings=10**12)"
    with subprocess.Popen(
        [sys.executable, "-c", endless], env={**os.environ, "TMPDIR": str(tmp_path)}
    ) as python:
        children = Path(f"/proc/{python.pid}/task/{python.pid}/children")
        while not (engine := children.read_text().strip()):
            time.sleep(0.05)
        time.sleep(0.5)
        python.kill()
    state = ["ps", "-o", "state=", "-p", engine]
    for _ in range(200):
        if subprocess.run(state, capture_output=True).stdout.strip() in (b"", b"Z"):
            return
        time.sleep(0.05)
    os.kill(int(engine), signal.SIGKILL)
    pytest.fail("the engine outlived Python")


def test_a_local_server_stays_open_while_it_is_in_use():
    client = stablemate.local()
    address, study = client.address, client.create_study("demo", {"oak": ["ida"]})
    del client
    gc.collect()
    assert study.info().id == "demo"
    del study
    gc.collect()
    assert is_gone(address)
    client = stablemate.local()
    client.close()
    assert is_gone(client.address)


def test_the_notebook_runs_and_shows_tables_and_a_figure(tmp_path):
    notebook = tmp_path / "tour.ipynb"
    notebook.write_bytes((ROOT / "docs/example/tour.ipynb").read_bytes())
    run = "from nbclient.cli import main; main()"
    subprocess.run([sys.executable, "-c", run, "--inplace", notebook], check=True)
    outputs = [
        out for cell in json.loads(notebook.read_text())["cells"] for out in cell.get("outputs", [])
    ]
    kinds = [kind for output in outputs for kind in output.get("data", [output["output_type"]])]
    assert kinds.count("image/png") == 1
    assert kinds.count("text/html") >= 5
    assert "stream" not in kinds
