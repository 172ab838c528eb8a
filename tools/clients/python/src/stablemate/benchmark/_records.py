"""What a learner is shown, and how it is scored."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stablemate.v1 import environment_pb2

Indices: TypeAlias = NDArray[np.int64]
Numbers: TypeAlias = NDArray[np.float64]


def indices(values: Iterable[int]) -> Indices:
    return np.fromiter(values, np.int64)


def numbers(values: Iterable[float]) -> Numbers:
    return np.fromiter(values, np.float64)


@dataclass(frozen=True, eq=False)
class Market:
    """All that a learner may know. Tables have players down and arms across.

    Attributes:
        players: The names, by index; likewise `arms`.
        rankings: Each arm's players, best first. If `two_sided`, only who is allowed.
        arm_ranks: The same as a table: the player's place, 0 for the best, or -1 for no pair.
        capacities: Each arm's seats.
        allowed: A table of the pairs that can meet.
        reward_range: None if rewards are unbounded, with noise of scale `noise_sd`.
        minimize: Whether rewards are costs.
        checkpoints: The rounds after which the guess is measured.
        random: For the learner's own draws, so that a run can be repeated.
    """

    players: Sequence[Any]
    arms: Sequence[Any]
    rankings: list[list[int]]
    arm_ranks: Indices = field(repr=False)
    capacities: Indices
    allowed: NDArray[np.bool_] = field(repr=False)
    reward_range: tuple[float, float] | None
    noise_sd: float | None
    two_sided: bool
    minimize: bool
    horizon: int
    checkpoints: list[int] = field(repr=False)
    random: np.random.Generator = field(repr=False)
    _solve: Callable[[ArrayLike, ArrayLike | None, bool], Indices] = field(repr=False)

    @classmethod
    def from_proto(
        cls,
        start: environment_pb2.ResetResponse,
        names: tuple[Sequence[Any], Sequence[Any]],
        solve: Callable[[ArrayLike, ArrayLike | None, bool], Indices],
    ) -> Self:
        arms = start.market.arms
        rankings = [list(arm.ranking_indices) for arm in arms]
        capacities = indices(arm.capacity if arm.HasField("capacity") else 1 for arm in arms)
        arm_ranks = np.full((len(names[0]), len(arms)), -1)
        for arm, ranking in enumerate(rankings):
            arm_ranks[ranking, arm] = range(len(ranking))
        noise_sd = start.noise_sd if start.HasField("noise_sd") else None
        accepted = start.accepted_rewards
        return cls(
            *names,
            rankings,
            arm_ranks,
            capacities,
            allowed=(arm_ranks >= 0) & (capacities > 0),
            reward_range=None if noise_sd else (accepted.low, accepted.high),
            noise_sd=noise_sd,
            two_sided=start.two_sided,
            minimize=start.minimize,
            horizon=start.checkpoints[-1],
            checkpoints=list(start.checkpoints),
            random=np.random.default_rng(start.learner_seed),
            _solve=solve,
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.players), len(self.arms)

    def deferred_acceptance(
        self,
        scores: ArrayLike,
        arm_scores: ArrayLike | None = None,
        *,
        optimal_for: Literal["players", "arms"] = "players",
    ) -> Indices:
        """Returns each player's arm, or -1. Higher scores are better, and ties go to lower arms.

        A two-sided market needs `arm_scores`, laid out like `scores`.
        """
        if optimal_for not in ("players", "arms"):
            raise ValueError(f'optimal_for is "players" or "arms", not {optimal_for!r}')
        return self._solve(scores, arm_scores, optimal_for == "arms")


class Outcome(NamedTuple):
    """One round. The first four hold only those who met, so `table[players, arms]` is safe."""

    players: Indices
    arms: Indices
    rewards: Numbers
    arm_rewards: Numbers | None
    """None unless the market is two-sided."""
    matching: Indices
    """Every player's arm, or -1."""

    @classmethod
    def from_proto(cls, outcome: environment_pb2.RoundOutcome) -> Self:
        matching = indices(outcome.arms)
        players = (matching >= 0).nonzero()[0]
        arm_rewards = numbers(outcome.arm_rewards)[players] if outcome.arm_rewards else None
        return cls(
            players, matching[players], numbers(outcome.rewards)[players], arm_rewards, matching
        )


class Measures(NamedTuple):
    """How a run stood after `round` rounds; docs/benchmark.md defines each."""

    round: int
    regret: float
    pessimal_regret: float
    total_regret: float
    unstable_rounds: int
    rounds_not_optimal: int
    envy: float
    share_right: float


@dataclass(frozen=True)
class Score:
    """How a run went.

    Attributes:
        answer: Each player's arm, or -1.
        correct: Whether that is the player-optimal stable matching.
        stopped: Whether the learner stopped by itself, after `matchings` rounds.
        rewards: The number of trials in those rounds.
        run_seed: Repeats the run, as the seed of `reset`.
        means: The true table, and `optimal` the right answer; None for a built-in learner.
    """

    checkpoints: list[Measures] = field(repr=False)
    answer: list[int]
    correct: bool
    stopped: bool
    matchings: int
    rewards: int
    run_seed: int
    means: Numbers | None = field(default=None, compare=False, repr=False)
    optimal: list[int] | None = field(default=None, compare=False)

    @classmethod
    def from_proto(
        cls,
        score: environment_pb2.Score,
        means: Numbers | None = None,
        optimal: list[int] | None = None,
    ) -> Self:
        checkpoints = [
            Measures(*(getattr(each, name) for name in Measures._fields))
            for each in score.checkpoints
        ]
        return cls(
            checkpoints,
            list(score.answer.arms),
            score.correct,
            score.stopped,
            score.matchings,
            score.rewards,
            score.run_seed,
            means,
            optimal,
        )

    @property
    def final(self) -> Measures:
        """The measures at the horizon."""
        return self.checkpoints[-1]

    def rows(self, *, curves: bool) -> list[dict[str, Any]]:
        """For a DataFrame: one at the horizon, or one at each checkpoint."""
        ending = ("matchings", "rewards", "correct", "stopped", "run_seed")
        return [
            measures._asdict() | {name: getattr(self, name) for name in ending}
            for measures in (self.checkpoints if curves else [self.final])
        ]
