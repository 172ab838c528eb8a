"""Turns a history, as users have it, into the parts of an upload."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any, Protocol, TypeAlias

from stablemate._market import name_list
from stablemate._upload import in_parts
from stablemate.errors import RewardError
from stablemate.trials import Reward, Trial
from stablemate.v1 import trials_pb2

# A reward takes at most 36 bytes.
_ENTRY_REWARDS = 1 << 14
_FORMS = "(player, arm, reward[, arm_reward]) or (trial, reward)"


class DataFrame(Protocol):
    """What is needed of a table of pandas or Polars."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, column: str, /) -> Any: ...


History: TypeAlias = Iterable[Sequence[Any]] | Mapping[Trial, Reward] | DataFrame
"""Rows of (player, arm, reward[, arm_reward]), a DataFrame with those columns, or an export."""

# Batch (0 for none), player, arm, trial number, and the rewards of one side or both.
_Row: TypeAlias = tuple[int, str, str, int, Sequence[Any]]


def history_parts(history: History, name: str = "") -> list[trials_pb2.History]:
    entries: list[trials_pb2.PairRewards] = []
    newest: dict[tuple[str, str, bool], trials_pb2.PairRewards] = {}
    for batch, player, arm, number, rewards in history_rows(history):
        if all(reward is None for reward in rewards):
            continue
        # An entry has the trials of all its rewards, or of none.
        key = player, arm, batch > 0
        entry = newest.get(key)
        if entry is None or len(entry.rewards) == _ENTRY_REWARDS:
            name_list((player, arm), "history")
            entry = newest[key] = trials_pb2.PairRewards(player=player, arm=arm)
            entries.append(entry)
        try:
            entry.rewards.append(rewards[0])
            entry.arm_rewards.extend(rewards[1:])
        except TypeError:
            shown = " and ".join(map(repr, rewards))
            raise RewardError(
                f"history: a reward must be a number, but {player!r} with {arm!r} has {shown}"
            ) from None
        if batch > 0:
            entry.batch_ids.append(batch)
            entry.trials.append(number)
    parts = in_parts(entries, trials_pb2.PairRewards.ByteSize)
    return [trials_pb2.History(name=name), *(trials_pb2.History(pairs=part) for part in parts)]


def history_rows(history: Any) -> Iterator[_Row]:
    if hasattr(history, "columns"):
        return _frame_rows(history)
    if isinstance(history, str) or not isinstance(history, Iterable):
        raise TypeError(f"history must be a DataFrame or rows of {_FORMS}, not {history!r}")
    return map(_row, history.items() if isinstance(history, Mapping) else history)


def _row(row: Any) -> _Row:
    match row:
        case [[batch, player, arm, number], [_, _] as rewards]:
            return batch, player, arm, number, rewards
        case [[batch, player, arm, number], reward]:
            return batch, player, arm, number, [reward]
        case [player, arm, *rewards] if 1 <= len(rewards) <= 2:
            return 0, player, arm, 0, rewards
    raise TypeError(f"a row of history must be {_FORMS}, not {row!r}")


def _frame_rows(frame: DataFrame) -> Iterator[_Row]:
    columns = list(frame.columns)
    for name in ("player", "arm", "reward"):
        if name not in columns:
            raise ValueError(f"history has no column {name!r}, only {columns}")
    sides = [map(_cell, frame[name]) for name in ("reward", "arm_reward") if name in columns]
    batches, numbers = (
        map(_count, frame[name]) if "batch" in columns and "trial" in columns else repeat(0)
        for name in ("batch", "trial")
    )
    rewards = zip(*sides, strict=True)
    return zip(batches, frame["player"], frame["arm"], numbers, rewards, strict=False)


def _cell(value: Any) -> Any:
    """Returns None for a blank, which pandas has as NaN or NA."""
    try:
        return None if math.isnan(value) else value
    except TypeError:
        return None if str(value) == "<NA>" else value


def _count(value: Any) -> int:
    """Returns 0 for anything but a number: a log's own columns may have these names."""
    try:
        return int(value)
    except (TypeError, ValueError):
        return 0
