"""The task that holds a run's study on a server, with the oracle on the worker."""

import contextlib
import csv
import hashlib
import json
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import cast

from stablemate._access import Access
from stablemate._sweep import engine
from stablemate._sweep.grid import Grid, Row, Run
from stablemate.client import Client
from stablemate.errors import NotFoundError, ServerError, StablemateError
from stablemate.info import Algorithm
from stablemate.result import Result
from stablemate.study import Study


@dataclass(frozen=True)
class Servers:
    """`owner` tells this sweep's studies from those of another with the same runs."""

    addresses: tuple[str, ...]
    access: Access
    owner: str

    def place(self, grid: Grid, run: Run) -> tuple[str, str]:
        """Returns the run's server and study id, which are the same on every attempt."""
        digest = hashlib.sha256(repr((self.owner, grid.seed, grid.study_flags)).encode())
        addresses = sorted(self.addresses)
        return (
            addresses[sum(run.position()) % len(addresses)],
            "-".join(map(str, ("sweep", digest.hexdigest()[:12], *run))),
        )


def learn(servers: Servers, samples: dict[str, Row], grid: Grid, runs: list[Run]) -> list[Row]:
    rows = []
    for run in runs:
        address, study_id = servers.place(grid, run)
        row = _row_before_learning(samples[run.algorithm], grid, run)
        try:
            rows.append(row | _outcome(servers.access, address, study_id, row))
        except ServerError as error:
            failure = f"study {study_id} on {address}: {error}"
        else:
            continue
        # Outside the handler: Dask pickles an error's context too, and gRPC's cannot be pickled.
        raise StablemateError(failure)
    return rows


def _row_before_learning(sample: Row, grid: Grid, run: Run) -> Row:
    # The lower bound depends on the market and settings alone, so one matching is enough.
    flags = [*engine.run_flags(grid, run, 1), f"--delta={sample['delta']}", "--max-matchings=1"]
    (brief,) = engine.experiment(*flags, f"--tolerance={sample['tolerance']}")
    return sample | {name: brief[name] for name in (*Run._fields, "lower_bound", "run_seed")}


def _outcome(access: Access, address: str, study_id: str, row: Row) -> Row:
    with (
        tempfile.TemporaryDirectory(prefix="stablemate-") as name,
        access.client(address) as client,
    ):
        folder, seed = Path(name), f"--seed={row['run_seed']}"
        shape = [f"--players={row['size']}", f"--arms={row['size']}", f"--setting={row['setting']}"]
        engine.call("generate", *shape, seed, f"--out={folder}")
        means = f"--means={folder}/means.csv"
        truth = json.loads(engine.call("solve", f"--market={folder}/market.csv", means, "--json"))

        study = _create_or_open(client, study_id, folder, row)
        engine.call(
            "oracle", f"--server={address}", f"--study={study_id}", means, seed, *access.flags()
        )
        tolerance = float(row["tolerance"])
        result = study.result(reasons=tolerance > 0)
        correct = result.matching == truth["matching"] or (
            tolerance > 0 and _reasons_hold(result, folder, tolerance)
        )
        if result.status == "running":
            raise StablemateError(f"the oracle of study {study_id} on {address} stopped early")
        with contextlib.suppress(NotFoundError):
            study.delete()
    counts = ("matchings", "rounds", "rewards", "batches")
    return {count: str(getattr(result.progress, count)) for count in counts} | {
        "correct": str(int(correct)),
        "certified": str(int(result.certified)),
    }


def _records(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text().splitlines()))[1:]


def _reasons_hold(result: Result, folder: Path, tolerance: float) -> bool:
    means = {(player, arm): float(mean) for player, arm, mean in _records(folder / "means.csv")}
    return all(
        means[reason.agent, reason.better] > means[reason.agent, reason.worse] - tolerance
        for reason in result.reasons
    )


def _create_or_open(client: Client, study_id: str, folder: Path, row: Row) -> Study:
    means = defaultdict(list)
    for player, _, mean in _records(folder / "means.csv"):
        means[player].append(float(mean))
    gaps = (high - low for own in means.values() for low, high in pairwise(sorted(own)))
    return client.create_study(
        study_id,
        {arm: ranking for arm, *ranking in _records(folder / "market.csv")},
        players=means,
        algorithm=cast(Algorithm, row["algorithm"]),
        delta=float(row["delta"]),
        tolerance=float(row["tolerance"]),
        min_gap=min(gaps, default=1.0) if row["algorithm"] == "naive" else None,
        max_matchings=int(row["max_matchings"]),
        max_batch_matchings=int(row["max_batch"]),
        batch_growth=float(row["batch_growth"]) if row["batch_growth"] else None,
    )
