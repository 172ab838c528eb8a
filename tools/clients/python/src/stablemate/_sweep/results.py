"""The CSV of a sweep, in the form that `stablemate experiment` writes and resumes."""

import fcntl
import os
import re
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

from stablemate._sweep.grid import Grid, Row, Run
from stablemate.errors import StablemateError

_SETTINGS = ("delta", "tolerance", "max_matchings", "max_batch", "batch_growth")
_MARKS = ("optimal_matching", "orders_to_partner", "all_orders")
_OUTCOMES = {
    **dict.fromkeys(("matchings", "rounds", "rewards", "batches"), r"0|[1-9][0-9]*"),
    **dict.fromkeys(("correct", "certified"), r"[01]"),
    "lower_bound": r"[0-9.e+]+|inf",
}


class Results:
    """Appends rows as they come, and sorts them at the end. A pipe gets only the sorted ones."""

    def __init__(self, out: str, grid: Grid, samples: dict[str, Row], stack: ExitStack) -> None:
        self.lines: dict[Run, str] = {}
        self._out, self._grid, self._samples, self._stack = out, grid, samples, stack
        self._columns = list(next(iter(samples.values())))
        self._header = ",".join(self._columns) + "\n"
        self._patterns = _OUTCOMES | dict.fromkeys(_MARKS, "[yn]+" if grid.anytime else "")
        self._path = Path(out).resolve()
        self._file: TextIO | None = None
        self._is_appending = False
        is_device = self._path.exists() and not (self._path.is_file() or self._path.is_dir())
        if not (out == "-" or out.startswith("/dev/std") or is_device):
            self._file = self._open_locked(self._path)

    def resume(self) -> None:
        """Takes the file's rows, unless any is of another sweep."""
        if self._file is None:
            return
        self._file.seek(0)
        for number, line in enumerate(self._file, 1):
            if number == 1 and line.rstrip("\n") == self._header.rstrip("\n"):
                continue
            # A last line without its end was cut off by the interruption.
            if number > 1 and not line.endswith("\n"):
                break
            if number == 1 or not (run := self._run_of(line)):
                raise ValueError(
                    f"{self._out}:{number}: this line is not of the sweep that was asked for, "
                    "or has been edited; choose another file, or pass --overwrite"
                )
            self.lines[run] = line

    def add(self, rows: Iterable[Row]) -> None:
        # Not before the first rows, so that a sweep that cannot run leaves the file as it was.
        if self._file and not self._is_appending:
            self._rewrite()
            self._is_appending = True
        for row in rows:
            line = ",".join(row.values()) + "\n"
            if not (run := self._run_of(line)):
                raise StablemateError(
                    f"a worker returned a row of another sweep: {line.strip()!r}; "
                    "give every worker the same version of stablemate"
                )
            self.lines[run] = line
            if self._file:
                self._file.write(line)
                self._file.flush()

    def finish(self) -> None:
        if self._file:
            self._rewrite()
        elif self._out == "-":
            self._write_all(sys.stdout)
        else:
            with open(self._out, "a") as device:
                self._write_all(device)

    def _run_of(self, line: str) -> Run | None:
        try:
            row = dict(zip(self._columns, line.rstrip("\n").split(","), strict=True))
            run = Run.of(row)
        except ValueError:
            return None
        is_ours = (
            run in self._grid
            and row["run_seed"] == str(self._grid.run_seed(run))
            and all(row[name] == self._samples[run.algorithm][name] for name in _SETTINGS)
            and all(re.fullmatch(pattern, row[name]) for name, pattern in self._patterns.items())
        )
        return run if is_ours else None

    def _open_locked(self, path: Path) -> TextIO:
        file = self._stack.enter_context(path.open("a+", encoding="ascii", errors="replace"))
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"another sweep is writing {self._out}") from None
        return file

    def _rewrite(self) -> None:
        """By way of a new file, so that an interruption here loses nothing either."""
        temporary = self._path.with_name(self._path.name + ".tmp")
        file = self._open_locked(temporary)
        file.truncate(0)
        self._write_all(file)
        os.fsync(file.fileno())
        temporary.replace(self._path)
        self._file = file

    def _write_all(self, file: TextIO) -> None:
        file.write(self._header)
        file.writelines(self.lines[run] for run in sorted(self.lines, key=Run.position))
        file.flush()
