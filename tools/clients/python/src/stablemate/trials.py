"""The types of asking and telling."""

from typing import NamedTuple, SupportsFloat, TypeAlias

Reward: TypeAlias = SupportsFloat | tuple[SupportsFloat, SupportsFloat] | None
"""A number; (the player's, the arm's) in a two-sided study; or None if it went missing."""


class Trial(NamedTuple):
    """One meeting of a player and an arm. `number` counts that pair's trials from 0."""

    batch: int
    player: str
    arm: str
    number: int


class Receipt(NamedTuple):
    """How many trials were answered for the first time, and how many had that answer already."""

    accepted: int
    duplicates: int
