"""Remembers the rewards of one batch, so that a trial that is sent again is not repeated."""

from array import array
from itertools import pairwise
from typing import NamedTuple

from stablemate._reports import Block, Measured


class _Run(NamedTuple):
    """Consecutive trials of one pair."""

    first: int
    rewards: "array[float]"
    arm_rewards: "array[float]"

    @property
    def end(self) -> int:
        return self.first + len(self.rewards)


class RewardCache:
    def __init__(self, batch: int) -> None:
        self.batch = batch
        self._runs: dict[tuple[int, int], list[_Run]] = {}

    def record(self, measured: Measured) -> None:
        block, rewards, arm_rewards = measured
        start = 0
        for player, arm, first in block.pairs():
            runs = self._runs.setdefault((player, arm), [])
            if not runs or runs[-1].end != first:
                runs.append(_Run(first, array("d"), array("d")))
            end = start + block.repeats
            runs[-1].rewards.extend(rewards[start:end])
            if arm_rewards:
                runs[-1].arm_rewards.extend(arm_rewards[start:end])
            start = end

    def divide(self, block: Block) -> tuple[list[Measured], list[Block]]:
        """Returns the block's trials that were measured already, and the rest."""
        known: list[Measured] = []
        known_repeats: dict[int, list[range]] = {}
        for i, (player, arm, first) in enumerate(block.pairs()):
            for run in self._runs.get((player, arm), ()):
                start, end = max(first, run.first), min(first + block.repeats, run.end)
                if start < end:
                    span = slice(start - run.first, end - run.first)
                    part = block.part([i], start - first, end - start)
                    known.append(Measured(part, run.rewards[span], run.arm_rewards[span]))
                    known_repeats.setdefault(i, []).append(range(start - first, end - first))
        if not known:
            return [], [block]

        # Between two of these edges, the same pairs are still to do.
        edges = {0, block.repeats}
        for spans in known_repeats.values():
            edges.update(edge for span in spans for edge in (span.start, span.stop))
        rest = []
        for start, end in pairwise(sorted(edges)):
            pairs = [
                i
                for i in range(len(block.players))
                if not any(start in span for span in known_repeats.get(i, ()))
            ]
            if pairs:
                rest.append(block.part(pairs, start, end - start))
        return known, rest
