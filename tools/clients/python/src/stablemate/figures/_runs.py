"""Reads the file that `stablemate experiment` writes."""

import csv
import os
import re
from dataclasses import dataclass

_MEASURES = ("optimal_matching", "orders_to_partner", "all_orders")
_COLUMNS = ("size", "setting", "algorithm", "matchings", "certified", "lower_bound", *_MEASURES)


@dataclass(frozen=True, slots=True)
class Run:
    """One row. `marks` has the three anytime measures, each empty if it was not recorded."""

    size: int
    setting: int
    algorithm: str
    matchings: int
    certified: bool
    lower_bound: float
    marks: tuple[str, ...]


def read_runs(path: str | os.PathLike[str]) -> list[Run]:
    """Raises `ValueError`, naming the line, for a file that is not a sweep's."""
    with open(path, newline="", encoding="utf-8-sig", errors="replace") as file:
        reader = csv.DictReader(file)
        try:
            for column in _COLUMNS:
                if column not in (reader.fieldnames or ()):
                    raise ValueError(f"no column {column!r}; is it from `stablemate experiment`?")
            runs = [_run(row) for row in reader]
        except (ValueError, csv.Error) as error:
            raise ValueError(f"{path}:{reader.line_num or 1}: {error}") from None
    if not runs:
        raise ValueError(f"{path} has no runs")
    return runs


def _run(row: dict[str, str]) -> Run:
    if None in row or None in row.values():
        raise ValueError("the row does not have as many cells as the header")
    for column in ("size", "setting", "matchings"):
        if not row[column].isdecimal():
            raise ValueError(f"{column} is {row[column]!r}, not a whole number")
    marks = tuple(row[measure] for measure in _MEASURES)
    if len(set(map(len, marks))) > 1 or not re.fullmatch("[yn]*", "".join(marks)):
        raise ValueError("the anytime columns must have equally many marks, each y or n")
    return Run(
        int(row["size"]),
        int(row["setting"]),
        row["algorithm"],
        int(row["matchings"]),
        row["certified"] == "1",
        float(row["lower_bound"]),
        marks,
    )
