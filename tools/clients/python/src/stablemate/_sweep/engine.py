"""Runs `stablemate experiment`, which plans a sweep, simulates its runs and merges their rows."""

import contextlib
import subprocess
from collections.abc import Iterable

from stablemate._engine import find_binary
from stablemate.errors import StablemateError

_BAD_INPUT = 2
_running: set["subprocess.Popen[str]"] = set()


def run(flags: list[str]) -> str:
    """Returns the command's output, or raises with its message."""
    with subprocess.Popen(
        [find_binary(), "experiment", *flags],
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
    if process.returncode == 0:
        return output
    why = errors.strip().removeprefix("stablemate: ") or f"exit status {process.returncode}"
    raise ValueError(why) if process.returncode == _BAD_INPUT else StablemateError(why)


def kill_runs() -> None:
    """Ends this process's runs, since Dask cannot cancel a task that has started."""
    for process in _running.copy():
        process.kill()


def merge(flags: list[str], outputs: Iterable[str]) -> None:
    """Has the command write the sweep's file. It prints its own progress and errors."""
    words = [find_binary(), "experiment", *flags, "--merge"]
    with (
        contextlib.suppress(BrokenPipeError),
        subprocess.Popen(words, stdin=subprocess.PIPE, text=True) as process,
    ):
        for output in outputs:
            print(output, end="", file=process.stdin, flush=True)
    if process.wait() != 0:
        raise StablemateError("the sweep is not complete; run it again to resume")
