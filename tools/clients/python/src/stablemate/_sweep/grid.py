"""The runs of a sweep, as tools/experiment/sweep.h defines them."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import groupby, product
from typing import NamedTuple

# In the order of the file's rows.
ALGORITHMS = ("naive", "uniform", "elimination", "improved", "adaptive", "certified")
_MOST_RUNS = 10_000_000
_MASK = 2**64 - 1

Row = dict[str, str]


class Run(NamedTuple):
    size: int
    setting: int
    algorithm: str
    instance: int

    @classmethod
    def of(cls, row: Row) -> "Run":
        return cls(int(row["size"]), int(row["setting"]), row["algorithm"], int(row["instance"]))

    def position(self) -> tuple[int, int, int, int]:
        return self.size, self.setting, ALGORITHMS.index(self.algorithm), self.instance


def _mix(z: int) -> int:
    z = (z + 0x9E3779B97F4A7C15) & _MASK
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        z = (z ^ z >> shift) * factor & _MASK
    return z ^ z >> 31


@dataclass(frozen=True)
class Grid:
    """`study_flags` are passed to the binary as they are, and it checks them."""

    sizes: frozenset[int]
    settings: frozenset[int]
    algorithms: frozenset[str]
    instances: range
    seed: int
    anytime: bool
    study_flags: tuple[str, ...]

    def __post_init__(self) -> None:
        if unknown := self.algorithms.difference(ALGORITHMS):
            choices = ", ".join(ALGORITHMS)
            raise ValueError(f"unknown algorithm {min(unknown)!r}; choose from {choices}")
        if min(self.sizes) < 1:
            raise ValueError(f"a size must be at least 1, not {min(self.sizes)}")
        if not 0 <= self.seed <= _MASK:
            raise ValueError(f"the seed must be from 0 to {_MASK}")
        if not 0 <= self.instances.start < 2**31 or self.instances.stop >= 2**31:
            raise ValueError(f"instances are numbered from 0 to {2**31 - 2}")
        if not 1 <= self.run_count() <= _MOST_RUNS:
            raise ValueError(f"a sweep has at least 1 instance and at most {_MOST_RUNS} runs")

    def run_count(self) -> int:
        return len(self.sizes) * len(self.settings) * len(self.algorithms) * len(self.instances)

    def __contains__(self, run: Run) -> bool:
        axes = (self.sizes, self.settings, self.algorithms, self.instances)
        return all(value in axis for value, axis in zip(run, axes, strict=True))

    def run_seed(self, run: Run) -> int:
        return _mix(_mix(_mix(_mix(self.seed) + run.size) + run.setting) + run.instance) >> 15

    def chunks(self, done: Container[Run], longest: int) -> Iterator[list[Run]]:
        """Yields the other runs as consecutive instances of one cell, largest markets first."""
        sizes = sorted(self.sizes, reverse=True)
        for cell in product(sizes, sorted(self.settings), sorted(self.algorithms)):
            for start in range(0, len(self.instances), longest):
                runs = (Run(*cell, i) for i in self.instances[start : start + longest])
                for is_done, chunk in groupby(runs, done.__contains__):
                    if not is_done:
                        yield list(chunk)
