"""Checks a result on standard input against the WPI files, without Stablemate's code."""

import csv
import json
import sys
from pathlib import Path


def read_matrix(path: Path) -> dict[str, dict[str, float]]:
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    return {
        row[0].removesuffix(".0"): dict(zip(header[1:], map(float, row[1:]), strict=True))
        for row in rows
    }


def main(folder: Path, tolerance: float) -> None:
    result = json.load(sys.stdin)
    matching: dict[str, str | None] = result["matching"]
    means = read_matrix(folder / "student_preference.csv")
    scores = read_matrix(folder / "project_preference.csv")
    with (folder / "project_capacity.csv").open(newline="") as file:
        capacities = {centre: int(seats) for centre, seats in list(csv.reader(file))[1:]}
    if result["status"] != "certified" or matching.keys() != means.keys():
        sys.exit("the result is not a certified matching of these students")

    # Equal scores go to the earlier row.
    rows = {student: row for row, student in enumerate(scores)}
    largest_gain = 0.0
    for centre, seats in capacities.items():
        standing = {student: (scores[student][centre], -row) for student, row in rows.items()}
        holders = [standing[student] for student in rows if matching[student] == centre]
        if len(holders) > seats:
            sys.exit(f"centre {centre} has {len(holders)} students for {seats} seats")
        for student, own in matching.items():
            if len(holders) < seats or standing[student] > min(holders):
                now = float("-inf") if own is None else means[student][own]
                largest_gain = max(largest_gain, means[student][centre] - now)
    print(f"{result['matchings']} matchings; the largest gain from a move is {largest_gain}")
    if largest_gain > tolerance:
        sys.exit("that is more than the tolerance")


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))
