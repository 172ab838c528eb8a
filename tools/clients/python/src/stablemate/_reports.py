"""Trials and their rewards by index, and their packing into reports."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Self

from stablemate.v1 import trials_pb2

_REPORT_BYTES = 1 << 20


class Block(NamedTuple):
    """A matching to carry out `repeats` times. Pair i starts at its trial number `first[i]`."""

    players: Sequence[int]
    arms: Sequence[int]
    first: Sequence[int]
    repeats: int

    @classmethod
    def from_proto(cls, matching: trials_pb2.Matching) -> Self:
        return cls(
            matching.players[:], matching.arms[:], matching.asked_before[:], matching.repeats
        )

    def pairs(self) -> Iterator[tuple[int, int, int]]:
        return zip(self.players, self.arms, self.first, strict=True)

    def part(self, pairs: Sequence[int], repeat: int, repeats: int = 1) -> "Block":
        """Returns the pairs at these positions, from that repeat on."""
        return Block(
            [self.players[i] for i in pairs],
            [self.arms[i] for i in pairs],
            [self.first[i] + repeat for i in pairs],
            repeats,
        )


class Measured(NamedTuple):
    """A block's rewards, pair by pair, with NaN for missing. One-sided: no `arm_rewards`."""

    block: Block
    rewards: Sequence[float]
    arm_rewards: Sequence[float]

    def one_by_one(self) -> Iterator["Measured"]:
        for at in range(len(self.rewards)):
            pair, repeat = divmod(at, self.block.repeats)
            trial = self.block.part([pair], repeat)
            yield Measured(trial, self.rewards[at : at + 1], self.arm_rewards[at : at + 1])


def pack(batch: int, answers: Iterable[Measured]) -> Iterator[trials_pb2.Report]:
    """Yields reports that each fit in a message, as any one block that the server sent does."""
    report, size = trials_pb2.Report(batch_id=batch), 0
    for block, rewards, arm_rewards in answers:
        matching = trials_pb2.Matching(
            players=block.players, arms=block.arms, asked_before=block.first, repeats=block.repeats
        )
        outcome = trials_pb2.Outcome(matching=matching, rewards=rewards, arm_rewards=arm_rewards)
        if math.isnan(sum(rewards)):
            outcome.missing.extend(i for i, value in enumerate(rewards) if math.isnan(value))
        added = outcome.ByteSize() + 8
        if size and size + added > _REPORT_BYTES:
            yield report
            report, size = trials_pb2.Report(batch_id=batch), 0
        report.outcomes.append(outcome)
        size += added
    if size:
        yield report
