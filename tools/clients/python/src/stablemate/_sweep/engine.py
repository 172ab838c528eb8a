"""The tasks that a worker gives to its `stablemate` binary."""

import csv
import subprocess

from stablemate._local import find_binary
from stablemate._sweep.grid import Grid, Row, Run
from stablemate.errors import StablemateError

_BAD_INPUT, _OUT_OF_BUDGET = 2, 3
_running: set["subprocess.Popen[str]"] = set()


def call(*words: str) -> str:
    """Returns the binary's output, or raises with its message."""
    with subprocess.Popen(
        [find_binary(), *words],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        _running.add(process)
        try:
            output, errors = process.communicate()
        finally:
            _running.discard(process)
    if process.returncode in (0, _OUT_OF_BUDGET):
        return output
    why = errors.strip().removeprefix("stablemate: ") or f"exit status {process.returncode}"
    if process.returncode == _BAD_INPUT:
        raise ValueError(why)
    raise StablemateError(f"`stablemate {words[0]}` failed: {why}")


def kill_calls() -> None:
    """Ends this process's calls, since Dask cannot cancel a task that has started."""
    for process in _running.copy():
        process.kill()


def experiment(*flags: str) -> list[Row]:
    return list(csv.DictReader(call("experiment", "--out=-", "--threads=1", *flags).splitlines()))


def sample_rows(grid: Grid) -> dict[str, Row]:
    """Has the binary check the flags, and show how it writes them for each algorithm."""
    rows = experiment(
        "--sizes=1",
        "--instances=1",
        f"--settings={','.join(map(str, grid.settings))}",
        f"--algorithms={','.join(grid.algorithms)}",
        *grid.study_flags,
    )
    return {row["algorithm"]: row for row in rows}


def run_flags(grid: Grid, first: Run, count: int) -> list[str]:
    return [
        f"--sizes={first.size}",
        f"--settings={first.setting}",
        f"--algorithms={first.algorithm}",
        f"--first-instance={first.instance}",
        f"--instances={count}",
        f"--seed={grid.seed}",
    ]


def simulate(grid: Grid, runs: list[Run]) -> list[Row]:
    anytime = ["--anytime"] if grid.anytime else []
    return experiment(*run_flags(grid, runs[0], len(runs)), *grid.study_flags, *anytime)
