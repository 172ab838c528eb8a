"""Turns a prior, as users have it, into the entries of a market."""

import math
from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from stablemate.v1.market_pb2 import PriorEntry

Prior: TypeAlias = (
    Mapping[str, Iterable[str]]
    | Mapping[str, Mapping[str, float | tuple[float | None, float | None] | None]]
)
"""Wishes as {player: [arm, ...]}, best first, or predicted means as {player: {arm: mean}}.

Either may be partial. In a two-sided study a mean may be (the player's, the arm's).
"""


def is_ranks(prior: Prior) -> bool:
    if not isinstance(prior, Mapping):
        raise TypeError(f"prior must be a dict by player, not a {type(prior).__name__}")
    kinds = {not isinstance(row, Mapping) for row in prior.values()}
    if len(kinds) > 1:
        raise ValueError("prior has both wishes and predicted means; give one kind")
    return True in kinds


def prior_entries(
    prior: Prior, players: Container[str], arms: Container[str]
) -> Iterator[PriorEntry]:
    """A wrong name is a ValueError, as it is in the rankings, and not the server's refusal."""
    for player, row in prior.items():
        if player not in players:
            raise ValueError(f"prior has {player!r}, who is not a player in the market")
        seen = set()
        for arm, value, arm_value in _values(player, row):
            if arm not in arms:
                raise ValueError(f"the prior of {player!r} has {arm!r}, which is not an arm")
            if arm in seen:
                raise ValueError(f"the prior of {player!r} has {arm!r} twice")
            seen.add(arm)
            yield PriorEntry(player=player, arm=arm, value=value, arm_value=arm_value)


def _values(player: str, row: Any) -> Iterator[tuple[str, float, float | None]]:
    """Yields each arm with its rank or the player's mean, and with its own mean if it has one."""
    if isinstance(row, Mapping):
        for arm, means in row.items():
            if isinstance(means, tuple | list) and len(means) == 2:
                yield arm, _mean(means[0], player, arm), _mean(means[1], player, arm)
            else:
                yield arm, _mean(means, player, arm), None
    elif isinstance(row, str | set) or not isinstance(row, Iterable):
        raise TypeError(f"the prior of {player!r} must be a list of arms or a dict, not {row!r}")
    else:
        yield from ((arm, rank, None) for rank, arm in enumerate(row, 1))


def _mean(value: Any, player: str, arm: str) -> float:
    if value is None:
        return math.nan
    if not hasattr(value, "__float__"):
        raise TypeError(f"the prior of {player!r} with {arm!r} is {value!r}, not a number")
    return float(value)
