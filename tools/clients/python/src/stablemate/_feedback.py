"""Converts between named trials and the indexed messages of Ask, Tell and ExportRewards."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from stablemate._description import Description
from stablemate._reports import Block, Measured, pack
from stablemate.changes import Change
from stablemate.trials import Receipt, Reward, Trial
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


def receipt_of(parts: Sequence[trials_pb2.Receipt], changes: Sequence[Change]) -> Receipt:
    receipt = Receipt(sum(part.accepted for part in parts), sum(part.duplicates for part in parts))
    receipt.corrected = sum(part.corrected for part in parts)
    receipt.late = any(part.late for part in parts)
    receipt.lines = [line for change in changes for line in change.lines]
    return receipt


def history_trials(
    history: trials_pb2.History, counts: Counter[tuple[str, str]]
) -> Iterator[tuple[Trial, float | tuple[float, float]]]:
    """Numbers each pair's rewards on from `counts`, so that a dict of an export loses none."""
    for entry in history.pairs:
        pair = entry.player, entry.arm
        for at, reward in enumerate(entry.rewards):
            trial = Trial(0, *pair, counts[pair])
            counts[pair] += 1
            yield trial, (reward, entry.arm_rewards[at]) if entry.arm_rewards else reward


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
