"""The types of asking and telling."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, SupportsFloat, TypeAlias

from stablemate.v1 import trials_pb2

Reward: TypeAlias = SupportsFloat | tuple[SupportsFloat, SupportsFloat] | None
"""A number; (the player's, the arm's) in a two-sided study; or None if it went missing."""


class Trial(NamedTuple):
    """One meeting of a player and an arm. `number` counts that pair's trials from 0."""

    batch: int
    player: str
    arm: str
    number: int


class _Counts(NamedTuple):
    accepted: int
    duplicates: int


class Receipt(_Counts):
    """How many trials were answered for the first time, and how many had that answer already.

    It unpacks and compares as those two. Besides, `corrected` counts the answers replaced, `late`
    is whether any came after their batch had closed, and `lines` says what followed from either.
    """

    corrected: int = 0
    late: bool = False
    lines: Sequence[str] = ()

    def __repr__(self) -> str:
        more = "".join(f", {name}={value!r}" for name, value in vars(self).items() if value)
        return f"{super().__repr__()[:-1]}{more})"


@dataclass(frozen=True, slots=True)
class Lease:
    """A worker of a pool takes up to `matchings` at a time, and has `seconds` to answer them."""

    matchings: int = 1
    seconds: float = 3600.0

    def to_proto(self) -> trials_pb2.Lease:
        return trials_pb2.Lease(matchings=self.matchings, seconds=self.seconds)
