#!/usr/bin/env python3
"""Runs the main jobs with this build and with another, and compares their results and times.

Usage: compare_builds.py OTHER_BINARY [JOB...]     The default is every job.

The two builds take turns, and each time is the best of five. It fails if any result differs.
"""

import random
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import Measured, build, generate, measure, serving, write_csv
from large_market import write_market

PLAYERS = 2000
ARMS = 1000
REPEATS = 5
SWEEPS = {
    "paper": "--algorithms uniform,elimination,improved,adaptive --instances 10",
    "certified": "--algorithms certified --sizes 20",
    "large": "--algorithms certified --sizes 200 --settings 1 --instances 1 --tolerance 0.02",
    "two-sided": "--algorithms certified --sizes 20 --family two-sided --instances 30",
    "budgeted": "--algorithms budgeted --sizes 20 --instances 10 --max-matchings 40",
    "baselines": "--algorithms ucb,thompson,ca-ucb --sizes 10 --instances 3 --horizon 20000",
}

Job = Callable[[Path], Measured]


def write_dense(folder: Path) -> tuple[Path, Path]:
    """Returns ranking lists, and a matrix."""
    generator = random.Random(0)
    players = [f"p{player}" for player in range(PLAYERS)]
    arms = [f"a{arm}" for arm in range(ARMS)]
    lists = ([arm, *generator.sample(players, PLAYERS)] for arm in arms)
    cells = ([player, *(f"{generator.random():.9f}" for _ in arms)] for player in players)
    return (
        write_csv(folder / "lists.csv", "arm,choice 1", lists),
        write_csv(folder / "matrix.csv", ",".join(["student", *arms]), cells),
    )


def make_jobs(binary: Path, folder: Path) -> dict[str, Job]:
    """Writes the jobs' files. Each job takes the binary to run."""

    def command(*words: object) -> Job:
        return lambda binary: measure(binary, *words, quiet=True)

    scores, means = folder / "large_scores.csv", folder / "large_means.csv"
    write_market(scores, means)
    lists, matrix = write_dense(folder)
    market, source = generate(binary, folder, 1)
    learn = ["learn", *market, *source, "--algorithm=elimination"]

    def learn_on_disk(binary: Path) -> Measured:
        with tempfile.TemporaryDirectory() as data, serving(binary, Path(data)) as server:
            return measure(binary, *learn, *server, "--study=timed", quiet=True)

    sweep = ["experiment", "--threads=1", "--seed=2026", "--out=-"]
    return {
        **{name: command(*sweep, *flags.split()) for name, flags in SWEEPS.items()},
        "plan": command("plan", *market),
        "grpc": command(*learn),
        "disk": learn_on_disk,
        "pair-rows": command("solve", "--market", scores, "--means", means),
        "lists": command("solve", "--market", lists, "--means", matrix),
        "matrices": command("solve", "--market", matrix, "--means", matrix),
    }


def main(other: Path, names: list[str]) -> None:
    binary = build()
    with tempfile.TemporaryDirectory() as folder:
        jobs = make_jobs(binary, Path(folder))
        if unknown := set(names) - jobs.keys():
            sys.exit(f"there is no job {min(unknown)}; choose from {', '.join(jobs)}")
        for name in names or jobs:
            runs = [(jobs[name](binary), jobs[name](other)) for _ in range(REPEATS)]
            ours, theirs = (
                min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True)
            )
            if ours.output != theirs.output:
                sys.exit(f"{name}: the two builds give different results")
            print(
                f"{name}: {ours.seconds:.2f} s, {ours.seconds / theirs.seconds:.2f} times the "
                f"time and {ours.peak_bytes / theirs.peak_bytes:.2f} times the memory",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
