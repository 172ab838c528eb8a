#!/usr/bin/env python3
"""Time and peak memory of `certified` with --tolerance 0.02 on ever larger square markets.

Usage: scale.py [SIZE...]     The default is 20 200 1000.
"""

import csv
import sys

from harness import build, measure

# Enough markets of each size that starting the process does not count.
PAIRS_IN_ALL = 120_000


def main(sizes: list[int]) -> None:
    binary = build()
    first_rate = None
    for size in sizes:
        markets = max(1, PAIRS_IN_ALL // size**2)
        grid = ["--sizes", size, "--settings", 1, "--instances", markets, "--threads", 1]
        study = ["--algorithms", "certified", "--tolerance", 0.02]
        run = measure(binary, "experiment", *grid, *study, "--out", "-", quiet=True)
        rows = list(csv.DictReader(run.output.splitlines()))
        matchings, rewards, certified = (
            sum(int(row[column]) for row in rows)
            for column in ("matchings", "rewards", "certified")
        )
        rate = run.seconds / rewards
        first_rate = first_rate or rate
        print(
            f"{size} a side: {certified} of {markets} certified;"
            f" each {run.seconds / markets:.3f} s,"
            f" {matchings // markets:,} matchings and {rewards // markets:,} rewards;"
            f" {rate * 1e9:.0f} ns a reward ({rate / first_rate:.2f} of the first);"
            f" {run.peak_bytes / 2**20:.0f} MiB",
            flush=True,
        )


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [20, 200, 1000])
