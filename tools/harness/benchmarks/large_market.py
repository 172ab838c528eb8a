#!/usr/bin/env python3
"""Time and peak memory for 100,000 players and 2 million allowed pairs.

Usage: large_market.py [STUDY FLAG...]     The default is --tolerance 0.2.
"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import build, measure, wait_for_peak

PLAYERS = 100_000
ARMS = 10_000
SEATS = 10
CHOICES = 20
PAIRS = PLAYERS * CHOICES


def write_market(market: Path, means: Path) -> None:
    generator = random.Random(0)
    with market.open("w") as scores, means.open("w") as rewards:
        scores.write("arm,player,score,capacity\n")
        rewards.write("player,arm,mean\n")
        for player in range(PLAYERS):
            for arm in generator.sample(range(ARMS), CHOICES):
                scores.write(f"a{arm},p{player},{generator.random():.12f},{SEATS}\n")
                rewards.write(f"p{player},a{arm},{generator.random():.4f}\n")


def report(name: str, seconds: float, peak_bytes: int) -> None:
    print(f"{name}: {seconds:.1f} s, {peak_bytes / PAIRS:.0f} bytes a pair", flush=True)


def serve_study(binary: Path, folder: Path, market: Path, means: Path, flags: list[str]) -> None:
    start = time.perf_counter()
    serve = ["serve", "--listen", "127.0.0.1:0", "--log-level", "error", "--data-dir", str(folder)]
    server = subprocess.Popen([str(binary), *serve], stdout=subprocess.PIPE, text=True)
    try:
        assert server.stdout is not None
        address = ["--server", server.stdout.readline().split()[-1]]
        created = measure(binary, "study", "create", "big", *address, "--market", market, *flags)
        report("study create", created.seconds, created.peak_bytes)
        oracle = measure(binary, "oracle", "--study", "big", *address, "--means", means)
        report("oracle", oracle.seconds, oracle.peak_bytes)
        shown = measure(binary, "study", "show", "big", *address, "--json")
        report("study show", shown.seconds, shown.peak_bytes)
    finally:
        server.terminate()
        peak = wait_for_peak(server)
    report("serve", time.perf_counter() - start, peak)


def main(flags: list[str]) -> None:
    binary = build()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        market, means = folder / "market.csv", folder / "means.csv"
        write_market(market, means)
        files = ["--market", market, "--means", means]
        solved = measure(binary, "solve", *files)
        report("solve", solved.seconds, solved.peak_bytes)
        learned = measure(binary, "learn", "--in-process", *files, *flags)
        report("learn --in-process", learned.seconds, learned.peak_bytes)
        print(learned.output.split("\n\n")[-1], end="")
        serve_study(binary, folder / "data", market, means, flags)


if __name__ == "__main__":
    main(sys.argv[1:] or ["--tolerance", "0.2"])
