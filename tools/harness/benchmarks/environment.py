#!/usr/bin/env python3
"""Times the built-in `ucb` against a NumPy loop, and a Python step against a bare gRPC call.

Usage: environment.py      It needs NumPy and the Python package.
"""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import grpc
import numpy as np

import stablemate
from harness import build, measure

SIZE = 5
REPEATS = 7
CALLS = 3000


def numpy_ucb(rounds: int) -> None:
    """What a paper's script does: UCB, deferred acceptance, regret and a check of stability."""
    random = np.random.default_rng(0)
    means = np.array([random.permutation(np.linspace(0.1, 0.9, SIZE)) for _ in range(SIZE)])
    ranks = np.array([random.permutation(SIZE) for _ in range(SIZE)]).T
    rank_lists, players = ranks.tolist(), np.arange(SIZE)

    def deferred_acceptance(scores: "np.typing.NDArray[np.float64]") -> list[int]:
        choices = np.argsort(-scores, axis=1, kind="stable").tolist()
        holders, free = [-1] * SIZE, list(range(SIZE))
        while free:
            player = free.pop()
            arm = choices[player].pop(0)
            if holders[arm] < 0 or rank_lists[player][arm] < rank_lists[holders[arm]][arm]:
                player, holders[arm] = holders[arm], player
            if player >= 0:
                free.append(player)
        return holders

    due = means[players, np.argsort(deferred_acceptance(means))]
    counts, sums, regret, unstable = np.zeros(means.shape), np.zeros(means.shape), 0 * due, 0
    for t in range(1, rounds + 1):
        n = np.maximum(counts, 1)
        index = np.where(counts > 0, sums / n + np.sqrt(1.5 * np.log(t) / n), np.inf)
        holders = deferred_acceptance(index)
        arms = np.argsort(holders)
        got = means[players, arms]
        counts[players, arms] += 1
        sums[players, arms] += random.random(SIZE) < got
        regret += due - got
        unstable += int(((means > got[:, None]) & (ranks < ranks[holders, players])).any())


def least_seconds(jobs: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The jobs take turns, so that a slow moment of the machine touches them all."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(REPEATS):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def time_rounds(binary: Path) -> None:
    rounds, instances = 20_000, 100
    flags = ["--family=fixed-gap", f"--sizes={SIZE}", f"--horizon={rounds}", "--threads=1"]
    command = [binary, "experiment", *flags, f"--instances={instances}", "--out=-"]
    seconds = least_seconds(
        {
            "numpy": lambda: numpy_ucb(rounds),
            "ucb": lambda: measure(*command, "--algorithms=ucb", quiet=True),
        }
    )
    theirs, ours = rounds / seconds["numpy"], rounds * instances / seconds["ucb"]
    print(
        f"rounds a second: {ours:,.0f} against NumPy's {theirs:,.0f}, or {ours / theirs:.0f} times"
    )


def time_steps(address: str) -> None:
    with (
        grpc.insecure_channel(address) as channel,
        stablemate.Environment(
            family="fixed-gap", players=SIZE, horizon=10**6, server=address
        ) as env,
    ):
        # Empty bytes each way, and no protobuf.
        check: grpc.UnaryUnaryMultiCallable[bytes, bytes]
        check = channel.unary_unary("/grpc.health.v1.Health/Check")
        env.reset()
        arms, scores = np.arange(SIZE), np.random.default_rng(0).random((SIZE, SIZE))
        seconds = least_seconds(
            {
                "bare": lambda: [check(b"") for _ in range(CALLS)],
                "a matching": lambda: [env.step(arms) for _ in range(CALLS)],
                "scores": lambda: [env.step(scores) for _ in range(CALLS)],
            }
        )
    bare = seconds.pop("bare")
    for name, own in seconds.items():
        micros = f"{own / CALLS * 1e6:.0f} against {bare / CALLS * 1e6:.0f} microseconds"
        print(f"a step with {name}: {micros}, or {own / bare:.2f} times")


def main(folder: str) -> None:
    binary, address = build(), f"unix:{folder}/socket"
    time_rounds(binary)
    command = [str(binary), "environment", f"--listen={address}", "--log-level=off"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            assert server.stdout.readline()
            time_steps(address)
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(name)
