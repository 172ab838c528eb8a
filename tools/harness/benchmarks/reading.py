#!/usr/bin/env python3
"""Time to read and solve 2 million pairs, as a ratio to another build's.

Usage: reading.py OTHER_BINARY
"""

import random
import sys
import tempfile
from pathlib import Path

from harness import build, measure, write_csv
from large_market import write_market

PLAYERS = 2000
ARMS = 1000
REPEATS = 5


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


def main(other: Path) -> None:
    binaries = [build(), other]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pairs = folder / "scores.csv", folder / "means.csv"
        write_market(*pairs)
        lists, matrix = write_dense(folder)
        layouts = {
            "pairs": pairs,
            "lists and matrix": (lists, matrix),
            "matrices": (matrix, matrix),
        }
        for layout, (market, means) in layouts.items():
            solve = ["solve", "--market", market, "--means", means]
            runs = [[measure(b, *solve, quiet=True) for b in binaries] for _ in range(REPEATS)]
            ours, theirs = (
                min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True)
            )
            if ours.output != theirs.output:
                sys.exit(f"{layout}: the two builds give different matchings")
            print(
                f"{layout}: {ours.seconds:.2f} s, {ours.seconds / theirs.seconds:.2f} times the "
                f"time and {ours.peak_bytes / theirs.peak_bytes:.2f} times the memory",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
