#!/usr/bin/env python3
"""Mean matchings on 20 x 20 markets with both sides unknown and Gaussian noise of sd 1.

Each agent's consecutive gaps are uniform in (0.2, 1).
"""

import argparse
import itertools
import random
import statistics
import tempfile
from pathlib import Path

from harness import build, measure

SIZE = 20


def agent_means(generator: random.Random) -> list[float]:
    gaps = [generator.uniform(0.2, 1) for _ in range(SIZE - 1)]
    means = list(itertools.accumulate(gaps, initial=0.0))
    generator.shuffle(means)
    return means


def write_means(path: Path, seed: int) -> None:
    generator = random.Random(seed)
    players = [agent_means(generator) for _ in range(SIZE)]
    arms = [agent_means(generator) for _ in range(SIZE)]
    rows = [f"p{p},a{a},{players[p][a]},{arms[a][p]}" for p in range(SIZE) for a in range(SIZE)]
    path.write_text("\n".join(["player,arm,mean,arm_mean", *rows, ""]))


def report(algorithm: str, stated_sd: str, seeds: range, means: Path) -> str:
    binary = build()
    common = ["--two-sided", "--means", means, "--json"]
    study = ["--algorithm", algorithm, "--noise-sd", stated_sd]
    if stated_sd != "1":
        study += ["--simulate-sd", "1"]
    matchings = []
    certified = wrong = 0
    for seed in seeds:
        write_means(means, seed)
        learn = ["learn", "--in-process", *common, *study, "--seed", seed]
        result = measure(binary, *learn, quiet=True).json()
        matchings.append(result["matchings"])
        if result["status"] == "certified":
            certified += 1
            wrong += result["matching"] != measure(binary, "solve", *common).json()["matching"]
    return (
        f"{algorithm}, --noise-sd {stated_sd}: {statistics.mean(matchings):,.0f} matchings"
        f" (sd {statistics.stdev(matchings):,.0f});"
        f" of {len(seeds)} runs, {certified} certified and {wrong} of those wrong"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("algorithms", nargs="*", default=["certified", "adaptive"])
    parser.add_argument("--noise-sd", nargs="+", default=["1"], help="what the study is told")
    parser.add_argument("--markets", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    flags = parser.parse_args()
    seeds = range(flags.first_seed, flags.first_seed + flags.markets)
    with tempfile.TemporaryDirectory() as folder:
        for algorithm, stated_sd in itertools.product(flags.algorithms, flags.noise_sd):
            print(report(algorithm, stated_sd, seeds, Path(folder) / "means.csv"), flush=True)


if __name__ == "__main__":
    main()
