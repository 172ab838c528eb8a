"""A study's answer, or its best guess so far, with the evidence."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, TypeAlias

from stablemate._display import Rows, frame_of, html_of
from stablemate._plan import CostRange
from stablemate.info import Progress, Settings, Status, StopReason, enum_word, optional_field
from stablemate.v1 import service_pb2, study_pb2

Name: TypeAlias = Any
"""A string, or whatever `stablemate.learn` was given as a name, such as an integer."""

_ESTIMATE_COLUMNS = ("mean", "low", "high", "samples")


@dataclass(frozen=True, slots=True)
class Estimate:
    """One mean and its confidence interval, in reward units. All None without samples.

    With noise_sd="auto", `low` and `high` stay None until enough rewards differ.
    """

    samples: int
    mean: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True, slots=True)
class Match:
    """One player's part of the answer. `arm_estimate` is for two-sided studies.

    `confidence` is a model's estimate, and no guarantee, of the chance that this is the player's
    true place; None in very large markets. `other_confidence` is the same for the likeliest other
    place, `other_arm`, which is None if that is to be unmatched, or if there is no other.
    """

    arm: Name | None
    estimate: Estimate | None
    arm_estimate: Estimate | None
    unmatched_reason: str | None
    # Not compared, so that a match still equals one made from the four fields above.
    confidence: float | None = field(default=None, compare=False)
    other_arm: Name | None = field(default=None, compare=False)
    other_confidence: float = field(default=0.0, compare=False)

    @property
    def never_tried(self) -> bool:
        """Whether the player is given an arm from which it has no reward."""
        return self.estimate is not None and self.estimate.samples == 0


@dataclass(frozen=True, slots=True)
class PairEstimate:
    """What is known of one allowed pair. `arm_estimate` is for two-sided studies."""

    estimate: Estimate
    arm_estimate: Estimate | None


@dataclass(frozen=True, slots=True)
class Comparison:
    """A preference that the answer rests on: `agent` prefers `better` to `worse`."""

    side: Literal["players", "arms"]
    agent: Name
    better: Name
    worse: Name
    better_estimate: Estimate
    worse_estimate: Estimate
    sure: bool


@dataclass(frozen=True, slots=True)
class Result:
    """`matching` and `matches` are keyed by player, and `estimates` by (player, arm).

    If `replayed`, rewards were drawn again from a log. A certificate is then about the log's own
    averages, not about the true means.

    `certified_tolerance` is the least tolerance with which the matching is certified now, if there
    is one. `history` counts the rewards of each set by name. `helpful_trials` forecasts how many
    more trials the neediest pairs take, the neediest first. `forecast` is set on request, unless
    the study is certified, is large, or uses one of the paper's algorithms.
    """

    matching: dict[Name, Name | None]
    progress: Progress
    settings: Settings = field(repr=False)
    matches: dict[Name, Match] = field(repr=False)
    reasons: list[Comparison] = field(repr=False)
    estimates: dict[tuple[Name, Name], PairEstimate] = field(repr=False)
    replayed: bool = False
    certified_tolerance: float | None = None
    history: dict[str, int] = field(default_factory=dict, repr=False)
    helpful_trials: dict[tuple[Name, Name], int] = field(default_factory=dict, repr=False)
    forecast: CostRange | None = field(default=None, repr=False)

    @property
    def status(self) -> Status:
        return self.progress.status

    @property
    def stop_reason(self) -> StopReason | None:
        """Why the study is not running, or None while it runs."""
        return self.progress.stop_reason

    @property
    def certified(self) -> bool:
        """If not, the matching is only a best guess."""
        return self.status == "certified"

    def to_frame(self) -> Any:
        """Returns a pandas DataFrame with a row for each player."""
        return frame_of(self._rows())

    def renamed(self, players: Mapping[str, Name], arms: Mapping[str, Name]) -> Self:
        """Returns the result with every name replaced through these mappings."""

        def arm(name: str | None) -> Name:
            return None if name is None else arms[name]

        def reason(old: Comparison) -> Comparison:
            own, other = (players, arms) if old.side == "players" else (arms, players)
            return replace(
                old, agent=own[old.agent], better=other[old.better], worse=other[old.worse]
            )

        return replace(
            self,
            matching={players[player]: arm(name) for player, name in self.matching.items()},
            matches={
                players[player]: replace(match, arm=arm(match.arm), other_arm=arm(match.other_arm))
                for player, match in self.matches.items()
            },
            reasons=list(map(reason, self.reasons)),
            estimates={(players[p], arms[a]): pair for (p, a), pair in self.estimates.items()},
            helpful_trials={(players[p], arms[a]): n for (p, a), n in self.helpful_trials.items()},
        )

    def _rows(self) -> Rows:
        return [
            {
                "player": player,
                "arm": match.arm,
                **{key: getattr(match.estimate, key, None) for key in _ESTIMATE_COLUMNS},
                **(
                    {"arm_mean": getattr(match.arm_estimate, "mean", None)}
                    if self.settings.two_sided
                    else {}
                ),
                "estimated_confidence": match.confidence,
                "unmatched": match.unmatched_reason,
            }
            for player, match in self.matches.items()
        ]

    def _repr_html_(self) -> str:
        verdict = "Not certified: this is a best guess."
        if self.certified:
            within = f" within a tolerance of {self.settings.tolerance:g}" * (
                self.settings.tolerance > 0
            )
            scope = ", for the replayed log's own averages only" * self.replayed
            verdict = f"Certified at delta {self.settings.delta}{within}{scope}."
        rewards = self.progress.rewards + self.progress.history_rewards
        return html_of(
            self._rows(), f"{verdict} {self.progress.matchings:,} matchings, {rewards:,} rewards."
        )

    @classmethod
    def from_proto(
        cls, parts: Iterable[service_pb2.ReadResultResponse], *, is_assessment: bool = False
    ) -> Self:
        whole = service_pb2.ReadResultResponse()
        for part in parts:
            whole.MergeFrom(part)
        matches = {match.player: _match(match) for match in whole.matches}
        return cls(
            {player: match.arm for player, match in matches.items()},
            Progress.from_proto(whole.study.progress, is_assessment=is_assessment),
            Settings.from_proto(whole.study.settings),
            matches,
            [_comparison(comparison) for comparison in whole.comparisons],
            {
                (pair.player, pair.arm): PairEstimate(_estimate(pair.estimate), _arm_estimate(pair))
                for pair in whole.estimates
            },
            whole.study.replayed,
            optional_field(whole, "certified_tolerance"),
            {summary.name: summary.rewards for summary in whole.history},
            {(pair.player, pair.arm): pair.trials for pair in whole.helpful_trials},
            CostRange.from_proto(whole.forecast) if whole.HasField("forecast") else None,
        )


@dataclass(frozen=True, slots=True)
class Solution:
    """The stable matching of known preferences. All three are keyed by player.

    `values` has each matched player's mean or rank, and `unmatched` the others' reasons.
    """

    matching: dict[Name, Name | None]
    values: dict[Name, float] = field(repr=False)
    unmatched: dict[Name, str] = field(repr=False)

    @classmethod
    def of(cls, result: Result) -> Self:
        matches = result.matches.items()
        return cls(
            result.matching,
            {
                player: m.estimate.mean
                for player, m in matches
                if m.estimate and m.estimate.mean is not None
            },
            {player: m.unmatched_reason for player, m in matches if m.unmatched_reason},
        )

    def to_frame(self) -> Any:
        """Returns a pandas DataFrame with a row for each player."""
        return frame_of(self._rows())

    def _rows(self) -> Rows:
        return [
            {
                "player": player,
                "arm": arm,
                "value": self.values.get(player),
                "unmatched": self.unmatched.get(player),
            }
            for player, arm in self.matching.items()
        ]

    def _repr_html_(self) -> str:
        return html_of(self._rows(), "The stable matching of these preferences.")


def _estimate(estimate: study_pb2.Estimate) -> Estimate:
    values = (optional_field(estimate, name) for name in ("mean", "low", "high"))
    return Estimate(estimate.samples, *values)


def _arm_estimate(pair: study_pb2.Match | study_pb2.PairEstimate) -> Estimate | None:
    return _estimate(pair.arm_estimate) if pair.HasField("arm_estimate") else None


def _match(match: study_pb2.Match) -> Match:
    odds = (
        optional_field(match, "confidence"),
        optional_field(match, "other_arm"),
        match.other_confidence,
    )
    if match.HasField("arm"):
        return Match(match.arm, _estimate(match.estimate), _arm_estimate(match), None, *odds)
    reason = enum_word(study_pb2.UnmatchedReason, match.unmatched_reason, "UNMATCHED_REASON_")
    return Match(None, None, None, reason, *odds)


def _comparison(comparison: study_pb2.Comparison) -> Comparison:
    return Comparison(
        "arms" if comparison.side == study_pb2.SIDE_ARMS else "players",
        comparison.agent,
        comparison.better,
        comparison.worse,
        _estimate(comparison.better_estimate),
        _estimate(comparison.worse_estimate),
        comparison.sure,
    )
