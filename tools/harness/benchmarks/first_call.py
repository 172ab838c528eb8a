#!/usr/bin/env python3
"""Times the wheel's first call against Optuna's, and Python's `learn` against the command.

Usage: first_call.py      It installs both packages into a temporary virtual environment.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from harness import ROOT, measure

REPEATS = 5
SIZE = 250
FIRST_LEARN = """
import stablemate
stablemate.learn([[0.3, 0.8], [0.7, 0.2]], [[0, 1], [1, 0]], delta=0.01)
"""
TEN_TRIALS = """
import optuna
optuna.create_study().optimize(lambda trial: trial.suggest_float("x", -1, 1) ** 2, n_trials=10)
"""
TIMED_LEARN = f"""
import time, stablemate
market = stablemate.generate({SIZE}, {SIZE}, seed=1)
start = time.perf_counter()
rewards = stablemate.learn(*market).progress.rewards
print([time.perf_counter() - start, rewards])
"""


def report(name: str, times: list[tuple[float, float]]) -> None:
    ours, theirs = map(min, zip(*times, strict=True))
    print(f"{name}: {ours:.2f} s against {theirs:.2f} s, or {ours / theirs:.2f} times", flush=True)


def main(folder: Path) -> None:
    subprocess.run([ROOT / "tools/packaging/python", folder], check=True, capture_output=True)
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    python, pip, command = (folder / "venv/bin" / name for name in ("python", "pip", "stablemate"))
    measure(pip, "install", *folder.glob("*.whl"), "optuna", quiet=True)

    def seconds(program: str) -> float:
        return measure(python, "-c", program, quiet=True).seconds

    report("first call", [(seconds(FIRST_LEARN), seconds(TEN_TRIALS)) for _ in range(REPEATS)])

    shape = ["--players", SIZE, "--arms", SIZE, "--seed", 1]
    measure(command, "generate", *shape, "--out", folder)
    files = ["--market", folder / "market.csv", "--means", folder / "means.csv"]
    times = []
    for _ in range(REPEATS):
        ours, rewards = measure(python, "-c", TIMED_LEARN).json()
        theirs = measure(command, "learn", "--in-process", "--json", *files, quiet=True)
        if rewards != theirs.json()["rewards"]:
            sys.exit("Python and the command made different runs")
        times.append((ours, theirs.seconds))
    report("learn", times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
