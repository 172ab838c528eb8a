#!/usr/bin/env python3
"""What history is worth, and the speed of a pool and of a correction.

Usage: living.py [assess] [history] [pool] [correction]     The default is all four.
The part `pool` needs the Python client and NumPy.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import build, generate, measure, serving, write_csv

BINARY = build()
# A worker of the Python client, whose every trial takes 2 ms. Rewards depend on the trial alone.
WORKER = """
import csv, random, sys, time, stablemate
means = {(r["player"], r["arm"]): float(r["mean"]) for r in csv.DictReader(open(sys.argv[3]))}
def carry_out(trials):
    time.sleep(0.002 * len(trials))
    players = [trials.player_names[index] for index in trials.players]
    arms = [trials.arm_names[index] for index in trials.arms]
    return [
        random.Random(f"{player} {arm} {number}").random() < means[player, arm]
        for player, arm, number in zip(players, arms, trials.numbers)
    ]
study = stablemate.Client(sys.argv[1]).study(sys.argv[2])
print(flush=True)
sys.stdin.readline()
study.run_arrays(carry_out, lease=stablemate.Lease())
"""


def assess(folder: Path) -> None:
    """24 players rate 8 arms of 3 seats from 1 to 5; some arms are popular."""
    players, arms = range(24), range(8)
    for ratings in (12, 30, 100, 400):
        tolerances = []
        for seed in range(100):
            gauss = random.Random(seed).gauss
            merit = [gauss(0, 1) for _ in players]
            generous = [gauss(0, 0.4) for _ in players]
            popular = [gauss(0, 0.5) for _ in arms]
            scores = [(a, p, merit[p] + gauss(0, 1), 3) for a in arms for p in players]
            liking = {
                (p, a): 3.2 + generous[p] + popular[a] + gauss(0, 0.6)
                for p in players
                for a in arms
            }
            rows = [
                (*pair, min(5, max(1, round(mean + gauss(0, 0.8)))))
                for pair, mean in liking.items()
                for _ in range(ratings)
            ]
            market = write_csv(folder / "market.csv", "arm,player,score,capacity", scores)
            log = write_csv(folder / "log.csv", "player,arm,reward", rows)
            flags = ["--market", market, "--history", log, "--reward-range=1,5", "--json"]
            tolerance = measure(BINARY, "assess", *flags).json()["certified_tolerance"]
            tolerances.append(4 if tolerance is None else tolerance)
        print(f"{ratings} ratings a pair: a mean tolerance of {statistics.mean(tolerances):.2f}")


def history(folder: Path) -> None:
    with serving(BINARY, folder) as server:
        alone = helped = differing = 0
        for seed in range(1000, 1100):
            market, means = generate(BINARY, folder, seed)
            learn = [BINARY, "learn", *market, *means, "--json"]
            measure(*learn, *server, "--study", seed, "--seed", 1)
            export = folder / "export.csv"
            export.write_text(measure(BINARY, "study", "export", seed, *server).output)
            first = measure(*learn, "--in-process", "--seed", 2).json()
            second = measure(*learn, "--in-process", "--seed", 2, "--history", export).json()
            alone += first["matchings"]
            helped += second["matchings"]
            differing += first["matching"] != second["matching"]
    print(
        f"100 markets: {alone / 100:,.0f} matchings from nothing, and {helped / 100:,.0f} with an"
        f" export ({helped / alone:.2f}); the answers differ in {differing}"
    )


def pool(folder: Path) -> None:
    market, means = generate(BINARY, folder, 1)
    with serving(BINARY, folder) as server:
        first = None
        for name, size, kills in (("one", 1, 0), ("eight", 8, 0), ("killed", 8, 1)):
            measure(BINARY, "study", "create", name, *server, *market, "--batch-growth=0.1")
            workers = [
                subprocess.Popen(
                    [sys.executable, "-c", WORKER, server[1], name, str(means[1])],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                )
                for _ in range(size)
            ]
            # The clock starts once all have loaded.
            for worker in workers:
                assert worker.stdout is not None
                worker.stdout.readline()
            start = time.perf_counter()
            with ThreadPoolExecutor(size) as threads:
                for worker in workers:
                    threads.submit(worker.communicate, b"\n")
                if kills:
                    time.sleep(2)
                    workers[0].kill()
            seconds = time.perf_counter() - start
            result = measure(BINARY, "study", "show", name, *server, "--json").json()
            outcome = json.dumps([result[key] for key in ("status", "matchings", "reasons")])
            first = first or (seconds, outcome)
            print(
                f"{size} workers, {kills} killed: {result['status']} after"
                f" {result['matchings']:,} matchings in {seconds:.1f} s"
                f" ({first[0] / seconds:.1f} times sooner); the same result: {outcome == first[1]}"
            )


def correction(folder: Path) -> None:
    market, _ = generate(BINARY, folder, 1)
    # Ties keep the study going until its budget ends.
    names = range(1, 21)
    tied = write_csv(
        folder / "tied.csv",
        "player,arm,mean",
        [(f"p{p}", f"a{a}", 0.5) for p in names for a in names],
    )
    with serving(BINARY, folder) as server, ThreadPoolExecutor(1) as threads:
        measure(BINARY, "study", "create", "other", *server, *market)
        ask = [BINARY, "study", "ask", "other", *server]
        idle = max(measure(*ask, quiet=True).seconds for _ in range(20))
        for matchings in (55_000, 550_000):
            study = [matchings, *server]
            flags = ["--means", tied, "--max-matchings", matchings, "--delta=1e-9", "--json"]
            rewards = measure(BINARY, "learn", *market, *flags, "--study", *study).json()["rewards"]
            header, row = measure(BINARY, "study", "export", *study).output.split("\n", 2)[:2]
            cells = row.split(",")
            fix = write_csv(folder / "fix.csv", header, [[*cells[:2], 0.5, *cells[3:]]])
            job = threads.submit(measure, BINARY, "study", "tell", *study, fix, "--correct")
            waits = [measure(*ask, quiet=True).seconds]
            while not job.done():
                waits.append(measure(*ask, quiet=True).seconds)
            print(
                f"{rewards:,} rewards: a correction takes {job.result().seconds:.2f} s; the slowest"
                f" `study ask` of another study meanwhile took {max(waits) / idle:.1f} times the"
                f" slowest on an idle server ({idle * 1000:.0f} ms)"
            )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (assess, history, pool, correction)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
