"""Carries out many trials at once through a NumPy callback. Needs the `numpy` extra."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from stablemate._description import Description
from stablemate._extras import needs_extra
from stablemate._oracle import Recorder
from stablemate._reports import Block, Measured
from stablemate.errors import RewardError

with needs_extra("numpy"):
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, slots=True)
class TrialArrays:
    """Trial i is meeting `numbers[i]` of `player_names[players[i]]` and `arm_names[arms[i]]`.

    An index never moves: the names keep those who have left, and gain newcomers at the end.
    """

    players: NDArray[np.int64]
    arms: NDArray[np.int64]
    numbers: NDArray[np.int64]
    player_names: tuple[str, ...]
    arm_names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.numbers)


ArrayCallback = Callable[[TrialArrays], ArrayLike | tuple[ArrayLike, ArrayLike]]


def measure_arrays(
    callback: ArrayCallback, description: Description, blocks: Sequence[Block], recorder: Recorder
) -> None:
    trials = _flatten(description, blocks)
    values, missing = _read(callback(trials), description.two_sided, len(trials))
    good = ((description.low <= values) & (values <= description.high)).all(axis=0) | missing
    values[:, missing] = np.nan
    own = values[0].tolist()
    arms = values[1].tolist() if description.two_sided else []
    all_good = good.all()

    start = 0
    for block in blocks:
        end = start + len(block.players) * block.repeats
        measured = Measured(block, own[start:end], arms[start:end])
        for part in [measured] if all_good else compress(measured.one_by_one(), good[start:end]):
            recorder.record(part)
        start = end
    if not all_good:
        at = int(good.argmin())
        # Raises, in the same words as for the other callbacks.
        description.check(
            (own[at], arms[at]) if arms else own[at],
            description.players[trials.players[at]],
            description.arms[trials.arms[at]],
        )


def _flatten(description: Description, blocks: Sequence[Block]) -> TrialArrays:
    pairs = [(*pair, block.repeats) for block in blocks for pair in block.pairs()]
    players, arms, first, repeats = np.array(pairs, dtype=np.int64).T
    starts = repeats.cumsum() - repeats
    numbers = (first - starts).repeat(repeats) + np.arange(repeats.sum())
    return TrialArrays(
        players.repeat(repeats),
        arms.repeat(repeats),
        numbers,
        description.players,
        description.arms,
    )


def _read(
    returned: Any, two_sided: bool, count: int
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Returns a row of rewards for each side, and which trials are missing."""
    wanted = f"{'two arrays' if two_sided else 'an array'} of {count} numbers"
    try:
        sides = list(returned) if two_sided else [returned]
        values = np.array(sides, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise RewardError(f"the callback must return {wanted}: {error}") from None
    if values.shape != (1 + two_sided, count):
        shape = values.shape if two_sided else values.shape[1:]
        raise RewardError(f"the callback must return {wanted}, not the shape {shape}")
    missing = np.zeros(count, dtype=np.bool_)
    for side in sides:
        missing |= np.ma.getmask(side)
    return values, missing
