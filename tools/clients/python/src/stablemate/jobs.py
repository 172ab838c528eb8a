"""The main jobs, each in one call. The engine does them, in a process of its own.

A table is nested lists, a NumPy array, a dictionary, a DataFrame or the path of a file. In lists
and arrays, positions from 0 are the names, unless `players` and `arms` give others.
"""

import csv
import inspect
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypedDict, Unpack

from stablemate import _engine
from stablemate._arguments import add_source, as_flags, open_tables, refuse, table_flags
from stablemate._keywords import PlanSettings
from stablemate._local import local
from stablemate._plan import Plan
from stablemate._tables import Table, Tables
from stablemate.errors import InputError
from stablemate.info import Algorithm
from stablemate.result import Result, Solution
from stablemate.trials import Reward
from stablemate.v1 import service_pb2

_MOST_SILENT_CALLS = 100


class MarketOptions(TypedDict, total=False):
    """The last six are the flags that say how a file or DataFrame is read; see docs/files.md."""

    capacities: Table
    players: Iterable[Any] | None
    arms: Iterable[Any] | None
    two_sided: bool
    minimize: bool
    layout: str | Sequence[str]
    header: str | Sequence[str]
    better: str | Sequence[str]
    columns: str | Sequence[str]
    unacceptable: float | str | Sequence[str]
    sheet: int | str | Sequence[str]


class StudyOptions(MarketOptions, PlanSettings, total=False):
    """As for `Client.create_study`."""

    algorithm: Algorithm
    min_gap: float | None
    prior: Table
    skip_unknown: bool


class Generated(NamedTuple):
    """A market as `learn` and `solve` take it."""

    means: list[list[float]]
    rankings: list[list[int]]


def learn(
    means: Table | Callable[[Any, Any], Reward] = None,
    rankings: Table = None,
    *,
    seed: int | None = None,
    arm_means: Table = None,
    choices: Table = None,
    replay: Table = None,
    history: Table = None,
    simulate_sd: float | None = None,
    estimates: bool = False,
    data_dir: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **options: Unpack[StudyOptions],
) -> Result:
    """Learns the player-optimal stable matching from noisy rewards.

    Args:
        means: True means to simulate rewards from, with players down and arms across. None or NaN
            is no pair. Or else a function `(player, arm)` that carries out one real trial.
        rankings: Each arm's players, best first.
        seed: Of the simulated rewards; 0 by default.
        arm_means: With `two_sided`, the arms' own means, laid out like `means`.
        choices: In place of `means`: each player's arms, best first.
        replay: In place of `means`: a log to redraw rewards from.
        history: Rewards that you have already, as rows of (player, arm, reward).
        simulate_sd: The Gaussian noise to simulate, if it is not `noise_sd`.
        estimates: Whether the result has every pair's estimate, as figures need.
        data_dir: With a function: a folder that keeps its rewards, so that the same call resumes.
        progress: With a function: whether to show a bar.
        **options: See `StudyOptions`.
    """
    simulated = {"seed": seed, "simulate_sd": simulate_sd}
    with open_tables(rankings, options, StudyOptions, history) as tables:
        if callable(means):
            unused = {**simulated, "arm_means": arm_means, "choices": choices, "replay": replay}
            refuse(unused, "is for simulated rewards, not for a function")
            return _learn_from_calls(
                means, tables, data_dir, options.get("max_matchings"), progress, estimates
            )
        refuse(
            {"data_dir": data_dir, "progress": progress or None},
            "is for a function's rewards, not for simulated ones",
        )
        add_source(tables, means, arm_means, choices, replay)
        flags = as_flags({**simulated, "all_estimates": estimates})
        return _result(tables, ["learn", "--in-process", *flags])


def solve(
    means: Table = None,
    rankings: Table = None,
    *,
    choices: Table = None,
    arm_means: Table = None,
    optimal_for: Literal["players", "arms"] = "players",
    **options: Unpack[MarketOptions],
) -> Solution:
    """Finds the stable matching from known `means` or `choices`, as `learn` takes them."""
    with open_tables(rankings, options, MarketOptions) as tables:
        add_source(tables, means, arm_means, choices)
        return Solution.of(_result(tables, ["solve", f"--optimal-for={optimal_for}"]))


def assess(
    history: Table, rankings: Table, *, estimates: bool = False, **options: Unpack[StudyOptions]
) -> Result:
    """Returns the best matching that a log alone supports, and how far it is certified."""
    with open_tables(rankings, options, StudyOptions, history) as tables:
        return _result(tables, ["assess", *as_flags({"all_estimates": estimates})])


def plan(rankings: Table, *, history: Table = None, **options: Unpack[StudyOptions]) -> Plan:
    """Estimates, by simulation, what budgets would buy and what certifying would cost."""
    with open_tables(rankings, options, StudyOptions, history) as tables:
        output = _run(tables, ["plan", "--proto"])
        return Plan.from_proto(service_pb2.PlanResponse.FromString(output))


def generate(players: int, arms: int, *, setting: Literal[1, 2] = 1, seed: int = 0) -> Generated:
    """Returns a random market of the paper's kind. Setting 2 has the largest gaps at the top."""
    flags = as_flags({"players": players, "arms": arms, "setting": setting, "seed": seed})
    with tempfile.TemporaryDirectory(prefix="stablemate-") as folder:
        _engine.run(["generate", "--out=.", *flags], Path(folder))
        lists, pairs = (
            list(csv.reader(Path(folder, name).read_text().splitlines()))[1:]
            for name in ("market.csv", "means.csv")
        )
    # The engine calls them p1, p2, ... and a1, a2, ...
    means = [[0.0] * arms for _ in range(players)]
    for player, arm, mean in pairs:
        means[int(player[1:]) - 1][int(arm[1:]) - 1] = float(mean)
    return Generated(means, [[int(player[1:]) - 1 for player in row[1:]] for row in lists])


def _run(tables: Tables, words: list[str]) -> bytes:
    return _engine.run([*words, *table_flags(tables)], tables.folder)


def _result(tables: Tables, words: list[str]) -> Result:
    output = _run(tables, [*words, "--proto"])
    result = Result.from_proto([service_pb2.ReadResultResponse.FromString(output)])
    return result.renamed(tables.players, tables.arms)


def _learn_from_calls(
    callback: Callable[[Any, Any], Reward],
    tables: Tables,
    data_dir: str | os.PathLike[str] | None,
    budget: int | None,
    progress: bool,
    estimates: bool,
) -> Result:
    if inspect.iscoroutinefunction(callback):
        raise InputError("an async function needs stablemate.aio; see docs/python.md")
    calls, has_answered = 0, False

    def trial(player: str, arm: str) -> Reward:
        nonlocal calls, has_answered
        reward = callback(tables.players[player], tables.arms[arm])
        calls, has_answered = calls + 1, has_answered or reward is not None
        if calls == _MOST_SILENT_CALLS and not has_answered:
            raise InputError(f"the function gave None {calls} times; does it lack a return?")
        return reward

    with local(data_dir=data_dir, in_memory=data_dir is None) as client:
        for kept in client.list_studies():
            if kept.id == "learn" and budget and budget > (kept.settings.max_matchings or budget):
                client.study("learn").raise_budget(budget)
        _run(tables, ["study", "create", "learn", f"--server={client.address}"])
        study = client.study("learn")
        result = study.run(trial, progress=progress)
        if estimates:
            result = study.result(estimates=True)
        return result.renamed(tables.players, tables.arms)
