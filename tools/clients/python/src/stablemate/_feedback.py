"""Converts between named trials and the indexed messages of Ask, Tell and ExportRewards."""

from collections.abc import Iterator, Mapping

from stablemate._description import Description
from stablemate._reports import Block, Measured, pack
from stablemate.trials import Reward, Trial
from stablemate.v1 import trials_pb2


def asked_matchings(description: Description, batch: trials_pb2.Batch) -> Iterator[list[Trial]]:
    for block in map(Block.from_proto, batch.matchings):
        for repeat in range(block.repeats):
            yield [
                Trial(batch.id, description.players[player], description.arms[arm], first + repeat)
                for player, arm, first in block.pairs()
            ]


def reports_of(
    description: Description, rewards: Mapping[Trial, Reward]
) -> list[trials_pb2.Report]:
    players, arms = description.player_indices, description.arm_indices
    batches: dict[int, list[Measured]] = {}
    for trial, reward in rewards.items():
        batch, player, arm, number = trial
        try:
            block = Block([players[player]], [arms[arm]], [number], 1)
        except KeyError as error:
            raise ValueError(f"{trial}: the study has no {error} on that side") from None
        own, arms_own = description.check(reward, player, arm)
        measured = Measured(block, [own], [arms_own] if description.two_sided else [])
        batches.setdefault(batch, []).append(measured)
    return [report for batch in sorted(batches) for report in pack(batch, batches[batch])]


def answered_trials(
    description: Description, report: trials_pb2.Report
) -> Iterator[tuple[Trial, float | tuple[float, float] | None]]:
    for outcome in report.outcomes:
        block = Block.from_proto(outcome.matching)
        missing = set(outcome.missing)
        for i, (player, arm, first) in enumerate(block.pairs()):
            names = description.players[player], description.arms[arm]
            for repeat in range(block.repeats):
                trial = Trial(report.batch_id, *names, first + repeat)
                at = i * block.repeats + repeat
                if at in missing:
                    yield trial, None
                elif description.two_sided:
                    yield trial, (outcome.rewards[at], outcome.arm_rewards[at])
                else:
                    yield trial, outcome.rewards[at]
