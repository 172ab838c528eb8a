"""Carries out trials through a callback for one pair, or for one matching."""

from collections.abc import Callable, Mapping, Sequence

from stablemate._description import Description
from stablemate._oracle import Recorder
from stablemate._reports import Block, Measured
from stablemate.errors import RewardError
from stablemate.trials import Reward

PairCallback = Callable[[str, str], Reward]
MatchingCallback = Callable[[dict[str, str]], Mapping[str, Reward]]


class _Repeat:
    """Collects the rewards of one repeat of a block."""

    def __init__(self, description: Description, block: Block, repeat: int) -> None:
        self._two_sided = description.two_sided
        self._block = block
        self._repeat = repeat
        self.rewards: dict[int, tuple[float, float]] = {}

    def move_to(self, recorder: Recorder) -> None:
        if self.rewards:
            own, arms = zip(*self.rewards.values(), strict=True)
            part = self._block.part(list(self.rewards), self._repeat)
            self.rewards = {}
            recorder.record(Measured(part, own, arms if self._two_sided else ()))


def names_of(description: Description, block: Block) -> dict[str, str]:
    return {description.players[player]: description.arms[arm] for player, arm, _ in block.pairs()}


def measure_pairs(
    callback: PairCallback, description: Description, blocks: Sequence[Block], recorder: Recorder
) -> None:
    for block in blocks:
        matching = names_of(description, block)
        for number in range(block.repeats):
            repeat = _Repeat(description, block, number)
            try:
                for i, (player, arm) in enumerate(matching.items()):
                    repeat.rewards[i] = description.check(callback(player, arm), player, arm)
                    if recorder.is_due():
                        repeat.move_to(recorder)
                        recorder.report_if_due()
            finally:
                repeat.move_to(recorder)


def measure_matchings(
    callback: MatchingCallback,
    description: Description,
    blocks: Sequence[Block],
    recorder: Recorder,
) -> None:
    for block in blocks:
        matching = names_of(description, block)
        for number in range(block.repeats):
            record_matching(description, block, number, callback(dict(matching)), recorder)
            recorder.report_if_due()


def record_matching(
    description: Description,
    block: Block,
    number: int,
    rewards: Mapping[str, Reward],
    recorder: Recorder,
) -> None:
    """Records the good rewards of one repeat of `block`, and then raises for any bad one."""
    if not isinstance(rewards, Mapping):
        kind = type(rewards).__name__
        raise RewardError(f"the callback must return a dict by player, not a {kind}")
    repeat = _Repeat(description, block, number)
    faults = []
    for i, (player, arm) in enumerate(names_of(description, block).items()):
        try:
            if player not in rewards:
                raise RewardError(f"no reward for {player!r}; give None for a missing one")
            repeat.rewards[i] = description.check(rewards[player], player, arm)
        except RewardError as fault:
            faults.append(fault)
    repeat.move_to(recorder)
    if faults:
        raise faults[0]
