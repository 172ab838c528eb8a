"""`stablemate-suite`, on a few instances."""

import hashlib
import re
import sys

import pandas as pd
import pytest

import stablemate
from stablemate._commands import suite as command

LEARNERS = """
import numpy as np

class Dice:
    def __init__(self, market):
        self.shape = market.shape
    def act(self, t):
        return np.random.random(self.shape)
    def observe(self, met):
        pass

class Broken(Dice):
    def observe(self, met):
        raise ValueError("<script>")
"""


@pytest.fixture
def suite(tmp_path, monkeypatch):
    def run(*flags):
        monkeypatch.setattr(sys, "argv", ["suite", "--out=report.html", "--rows=rows.csv", *flags])
        return command.main()

    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(LEARNERS)
    return run


def test_the_problems_of_core_v1_never_change():
    with stablemate.Environment(family="paper", players=1, horizon=1) as environment:
        problems = environment.suite("core-v1").problems
    facts = []
    for problem in problems:
        with stablemate.Environment(suite="core-v1", problem=problem.name) as environment:
            market = environment.reset(instance=problem.instances - 1)
            met = environment.step([0] + [-1] * (len(market.players) - 1))
            means = environment.declare().means
        facts += [problem.name, problem.instances, market.horizon, market.rankings]
        facts += [market.capacities.tolist(), means.tolist(), met.rewards.round(9).tolist()]
    assert hashlib.sha256(repr(facts).encode()).hexdigest()[:16] == "643df1d2563594a6"


def test_rows_and_report_depend_on_neither_workers_nor_dask(suite, cluster, tmp_path, capsys):
    flags = ["--problems=certify-seats,budget-seats,regret-global", "--instances=2"]
    results = set()
    for where in ("--workers=1", "--workers=3", f"--scheduler={cluster.address}"):
        assert suite(*flags, "--learner=mine.py:Dice", where) == 0
        results.add(tuple((tmp_path / name).read_text() for name in ("report.html", "rows.csv")))
    ((report, _),) = results
    assert report.count('src="data:image/svg+xml') == 3
    assert not re.search("<script|<link|https?:", report)
    assert "Dice sat out certify-seats: it has no done()" in report

    rows = pd.read_csv("rows.csv").query("problem == 'regret-global' and round == 2000")
    first, second = rows.query("algorithm == 'Dice'")["regret"]
    assert f"{(first + second) / 2:,.0f} ± " in report
    assert f"| `Dice` | {(first + second) / 2:,.0f} ± " in capsys.readouterr().out
    same = stablemate.compare("thompson", problem="regret-global", instances=2)
    assert list(same["regret"]) == pytest.approx(
        list(rows.query("algorithm == 'thompson'")["regret"])
    )


def test_a_learner_that_fails_costs_only_its_own_rows(suite, tmp_path):
    assert suite("--problems=budget-seats", "--instances=1", "--learner=mine.py:Broken") == 1
    assert "ValueError: &lt;script&gt;" in (tmp_path / "report.html").read_text()
    algorithms = set(pd.read_csv("rows.csv")["algorithm"])
    assert "budgeted" in algorithms
    assert "Broken" not in algorithms


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--suite=core", "choose from core-v1"),
        ("--problems=regert", "no problem starts with 'regert'"),
        ("--learner=mine.py", "FILE.py:CLASS"),
        ("--learner=mine.py:Die", "has no class Die"),
        ("--learner=yours.py:Dice", "yours.py"),
        ("--out=nowhere/report.html", "cannot write"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(suite, flag, cause, capsys, tmp_path):
    assert suite(flag) != 0
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "rows.csv").exists()
