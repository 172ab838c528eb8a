#!/usr/bin/env python3
"""What --seat-everyone and a wrong prior cost `certified`, and how long `budgeted` takes.

Usage: few_rounds.py
"""

import csv
import random
import statistics
import tempfile
from pathlib import Path

from harness import build, generate, measure, write_csv

BINARY = build()
MARKETS = 200


def certified(folder: Path) -> None:
    backwards = folder / "backwards.csv"
    variants: dict[str, list[object]] = {
        "plain": [],
        "--seat-everyone": ["--seat-everyone"],
        "a backwards prior": ["--prior", backwards],
    }
    runs: dict[str, list[tuple[int, float, float]]] = {name: [] for name in variants}
    for seed in range(2000, 2000 + MARKETS):
        market, source = generate(BINARY, folder, seed)
        with (folder / "means.csv").open() as file:
            means = {(r["player"], r["arm"]): float(r["mean"]) for r in csv.DictReader(file)}
        write_csv(backwards, "player,arm,mean", [(*pair, -mean) for pair, mean in means.items()])
        for name, flags in variants.items():
            learn = ["learn", "--in-process", "--json", "--all-estimates", "--seed", seed]
            result = measure(BINARY, *learn, *market, *source, *flags).json()
            places = 20 * result["matchings"]
            earned = sum(
                pair["samples"] * means[pair["player"], pair["arm"]]
                for pair in result["pair_estimates"]
            )
            runs[name].append((result["matchings"], result["rewards"] / places, earned / places))
    for name, rows in runs.items():
        matchings, seated, reward = (statistics.mean(column) for column in zip(*rows, strict=True))
        print(f"{name}: {matchings:,.0f} matchings; {seated:.2f} seated; {reward:.2f} earned")


def budgeted(folder: Path) -> None:
    """Times the difference between 12 matchings and 2, which leaves out the start and the end."""
    draw = random.Random(1).random
    for players, arms in ((1000, 100), (10_000, 100), (3200, 320)):
        pairs = [(player, arm) for player in range(players) for arm in range(arms)]
        ranks = [(arm, player, draw(), players // arms) for player, arm in pairs]
        market = write_csv(folder / "market.csv", "arm,player,score,capacity", ranks)
        means = write_csv(folder / "means.csv", "player,arm,mean", [(*p, draw()) for p in pairs])
        learn = [
            "learn",
            "--in-process",
            "--algorithm=budgeted",
            "--market",
            market,
            "--means",
            means,
        ]
        short, long = (measure(BINARY, *learn, "--max-matchings", budget) for budget in (2, 12))
        print(
            f"{players:,} x {arms}: {(long.seconds - short.seconds) / 10:.2f} s a matching;"
            f" {long.peak_bytes / 2**20:.0f} MiB"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        certified(Path(scratch))
        budgeted(Path(scratch))
