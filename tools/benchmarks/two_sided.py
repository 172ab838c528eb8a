#!/usr/bin/env python3
"""Mean matchings on 20 x 20 markets with both sides unknown and Gaussian noise of sd 1.

Each agent's consecutive gaps are uniform in (0.2, 1). Usage: two_sided.py [ALGORITHM...]
"""

import itertools
import random
import statistics
import sys
import tempfile
from pathlib import Path

from harness import build, measure

SIZE = 20
MARKETS = 100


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


def main(algorithms: list[str]) -> None:
    binary = build()
    with tempfile.TemporaryDirectory() as folder:
        means = Path(folder) / "means.csv"
        common = ["--two-sided", "--means", means, "--json"]
        for algorithm in algorithms:
            matchings = []
            wrong = 0
            for seed in range(MARKETS):
                write_means(means, seed)
                study = ["--algorithm", algorithm, "--noise-sd", 1, "--seed", seed]
                result = measure(binary, "learn", "--in-process", *common, *study).json()
                answer = measure(binary, "solve", *common).json()["matching"]
                matchings.append(result["matchings"])
                wrong += result["status"] != "certified" or result["matching"] != answer
            print(
                f"{algorithm}: {statistics.mean(matchings):,.0f} matchings"
                f" (sd {statistics.stdev(matchings):,.0f}), {wrong} of {MARKETS} wrong"
            )


if __name__ == "__main__":
    main(sys.argv[1:] or ["certified", "adaptive"])
