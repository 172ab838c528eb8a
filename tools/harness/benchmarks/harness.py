"""Builds the binary, and measures runs of it, for the benchmark scripts."""

import csv
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]


def build() -> Path:
    """Returns $STABLEMATE_BIN, or else the binary as built now."""
    if chosen := os.environ.get("STABLEMATE_BIN"):
        return Path(chosen)
    subprocess.run([ROOT / "tools/run", "--version"], check=True, stdout=subprocess.DEVNULL)
    return ROOT / "bazel-bin/tools/cli/stablemate"


@dataclass(frozen=True)
class Measured:
    output: str
    seconds: float
    peak_bytes: int

    def json(self) -> Any:
        return json.loads(self.output)


def wait_for_peak(process: "subprocess.Popen[Any]") -> int:
    """Reaps the process, and returns the most memory that it or any child had resident."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss * 1024


def measure(*command: object, quiet: bool = False) -> Measured:
    """Runs a command, which must succeed or run out of budget."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            words, stdout=output, stderr=subprocess.DEVNULL if quiet else None
        )
        peak = wait_for_peak(process)
        seconds = time.perf_counter() - start
        if process.returncode not in (0, 3):
            raise subprocess.CalledProcessError(process.returncode, words)
        output.seek(0)
        return Measured(output.read(), seconds, peak)


@contextmanager
def serving(binary: Path, folder: Path) -> Iterator[list[str]]:
    """Yields the flag for a server that stores its studies in `folder`."""
    command = [str(binary), "serve", "--listen=127.0.0.1:0", f"--data-dir={folder / 'data'}"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        assert server.stdout is not None
        try:
            yield ["--server", server.stdout.readline().split()[-1]]
        finally:
            server.terminate()


def write_csv(path: Path, header: str, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def generate(binary: Path, folder: Path, seed: int) -> tuple[list[object], list[object]]:
    """Returns the flags for a 20 x 20 market, and those for its means."""
    shape = ["--players", 20, "--arms", 20, "--setting", 1 + seed % 2]
    measure(binary, "generate", *shape, "--seed", seed, "--out", folder, quiet=True)
    return ["--market", folder / "market.csv"], ["--means", folder / "means.csv"]
