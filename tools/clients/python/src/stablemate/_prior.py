"""Puts a prior, as users have it, into a market's arms."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from stablemate.v1 import market_pb2

Prior: TypeAlias = (
    Mapping[str, Iterable[str]]
    | Mapping[str, Mapping[str, float | tuple[float | None, float | None] | None]]
)
"""Wishes as {player: [arm, ...]}, best first, or predicted means as {player: {arm: mean}}.

Either may be partial. In a two-sided study a mean may be (the player's, the arm's).
"""


def add_prior(prior: Prior, players: Sequence[str], arms: Sequence[market_pb2.Arm]) -> bool:
    """Leaves out the pairs that are not allowed. Returns whether the prior is ranks."""
    if not isinstance(prior, Mapping):
        raise TypeError(f"prior must be a dict by player, not a {type(prior).__name__}")
    is_ranks = {not isinstance(row, Mapping) for row in prior.values()}
    if len(is_ranks) > 1:
        raise ValueError("prior has both wishes and predicted means; give one kind")
    index = {name: position for position, name in enumerate(players)}
    # For each arm and side, the values by player.
    columns: dict[str, tuple[dict[int, float], ...]] = {arm.name: ({}, {}) for arm in arms}
    for player, row in prior.items():
        if player not in index:
            raise ValueError(f"prior has {player!r}, who is not a player in the market")
        for name, values in _entries(player, row):
            if name not in columns:
                raise ValueError(f"the prior of {player!r} has {name!r}, which is not an arm")
            if index[player] in columns[name][0]:
                raise ValueError(f"the prior of {player!r} has {name!r} twice")
            for column, value in zip(columns[name], values, strict=False):
                column[index[player]] = value
    for arm in arms:
        for field, column in zip((arm.prior, arm.arm_prior), columns[arm.name], strict=True):
            if column:
                field.extend(column.get(i, math.nan) for i in arm.ranking_indices)
    return True in is_ranks


def _entries(player: str, row: Any) -> Iterator[tuple[str, list[float]]]:
    """Yields each arm with its rank, or with the means of one side or both."""
    if isinstance(row, Mapping):
        for arm, means in row.items():
            sides = means if isinstance(means, tuple | list) and len(means) == 2 else [means]
            yield arm, [_mean(mean, player, arm) for mean in sides]
    elif isinstance(row, str | set) or not isinstance(row, Iterable):
        raise TypeError(f"the prior of {player!r} must be a list of arms or a dict, not {row!r}")
    else:
        yield from ((arm, [float(rank)]) for rank, arm in enumerate(row, 1))


def _mean(value: Any, player: str, arm: str) -> float:
    if value is None:
        return math.nan
    if not hasattr(value, "__float__"):
        raise TypeError(f"the prior of {player!r} with {arm!r} is {value!r}, not a number")
    return float(value)
