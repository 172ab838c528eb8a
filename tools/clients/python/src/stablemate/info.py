"""A study's settings and progress."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Literal, Self, cast, get_args

from stablemate.v1 import study_pb2

Algorithm = Literal[
    "certified", "naive", "uniform", "elimination", "improved", "adaptive", "budgeted"
]
Status = Literal["running", "certified", "budget_exhausted"]
StopReason = Literal["certified", "budget_spent", "noise_conflict", "history_too_short"]


def optional_field(message: Any, name: str) -> Any:
    return getattr(message, name) if message.HasField(name) else None


def enum_word(enum: Any, number: int, prefix: str) -> str:
    """Turns STUDY_STATUS_RUNNING into "running", and a newer server's value into "unknown"."""
    return enum.Name(number).removeprefix(prefix).lower() if number in enum.values() else "unknown"


@dataclass(frozen=True, slots=True)
class Settings:
    """What a study promises and may spend. See `Client.create_study`."""

    algorithm: Algorithm = "certified"
    delta: float | None = None
    tolerance: float = 0.0
    reward_range: tuple[float, float] | None = None
    # A number or "auto". With Any, code that expects only numbers still type-checks.
    noise_sd: float | Any | None = None
    two_sided: bool = False
    min_gap: float | None = None
    max_matchings: int | None = None
    max_batch_matchings: int = 0
    batch_growth: float | None = None
    minimize: bool = False
    seat_everyone: bool = False
    study_seed: int = 0
    stay_close: float | None = None

    @classmethod
    def from_proto(cls, settings: study_pb2.Settings) -> Self:
        bounds = optional_field(settings, "reward_range")
        return cls(
            cast(Algorithm, enum_word(study_pb2.Algorithm, settings.algorithm, "ALGORITHM_")),
            optional_field(settings, "delta"),
            settings.tolerance,
            None if bounds is None else (bounds.low, bounds.high),
            "auto" if settings.noise_sd_auto else optional_field(settings, "noise_sd"),
            settings.two_sided,
            optional_field(settings, "min_gap"),
            optional_field(settings, "max_matchings"),
            settings.max_batch_matchings,
            optional_field(settings, "batch_growth"),
            settings.minimize,
            settings.seat_everyone,
            settings.study_seed,
            optional_field(settings, "stay_close"),
        )

    def to_proto(self) -> study_pb2.Settings:
        if self.algorithm not in get_args(Algorithm):
            choices = ", ".join(get_args(Algorithm))
            raise ValueError(f"unknown algorithm {self.algorithm!r}; choose from {choices}")
        is_auto = isinstance(self.noise_sd, str)
        if is_auto and self.noise_sd != "auto":
            raise ValueError(f'noise_sd must be a number or "auto", not {self.noise_sd!r}')
        bounds = None
        if self.reward_range is not None:
            if self.noise_sd is not None:
                raise ValueError("give reward_range or noise_sd, not both")
            low, high = self.reward_range
            bounds = study_pb2.RewardRange(low=low, high=high)
        return study_pb2.Settings(
            algorithm=f"ALGORITHM_{self.algorithm.upper()}",
            delta=self.delta,
            tolerance=self.tolerance,
            reward_range=bounds,
            noise_sd=None if is_auto else self.noise_sd,
            noise_sd_auto=is_auto or None,
            two_sided=self.two_sided,
            min_gap=self.min_gap,
            max_matchings=self.max_matchings,
            max_batch_matchings=self.max_batch_matchings,
            batch_growth=self.batch_growth,
            minimize=self.minimize,
            seat_everyone=self.seat_everyone,
            study_seed=self.study_seed,
            stay_close=self.stay_close,
        )


@dataclass(frozen=True, slots=True)
class NoiseConflict:
    """A pair whose rewards spread more widely than `noise_sd` allows. `message` says what to do."""

    observed_sd: float
    samples: int
    message: str


@dataclass(frozen=True, slots=True)
class Progress:
    """What a study has spent. A batch counts once it has closed.

    `history_rewards`, of history and of late answers, are not among `rewards`. `stop_reason` says
    why the study is not running, and is None while it runs.
    """

    status: Status
    matchings: int
    rounds: int
    batches: int
    rewards: int
    missing_rewards: int
    pending_rewards: int
    open_comparisons: int | None
    estimated_matchings_left: int | None
    suggested_tolerance: float | None
    noise_conflict: NoiseConflict | None = None
    history_rewards: int = 0
    # Not compared, so that a progress still equals one made from the fields above.
    stop_reason: StopReason | None = field(default=None, compare=False)

    @classmethod
    def from_proto(cls, progress: study_pb2.Progress, *, is_assessment: bool = False) -> Self:
        conflict = optional_field(progress, "noise_conflict")
        return cls(
            cast(Status, enum_word(study_pb2.StudyStatus, progress.status, "STUDY_STATUS_")),
            progress.matchings,
            progress.rounds,
            progress.batches,
            progress.rewards,
            progress.missing_rewards,
            progress.pending_rewards,
            optional_field(progress, "open_comparisons"),
            optional_field(progress, "estimated_matchings_left"),
            optional_field(progress, "suggested_tolerance"),
            conflict and NoiseConflict(conflict.observed_sd, conflict.samples, conflict.message),
            progress.history_rewards,
            _stop_reason(progress, is_assessment),
        )


def _stop_reason(progress: study_pb2.Progress, is_assessment: bool) -> StopReason | None:
    if number := progress.stop_reason:
        return cast(StopReason, enum_word(study_pb2.StopReason, number, "STOP_REASON_"))
    # A server older than release 0.3 sends no reason.
    if progress.HasField("noise_conflict"):
        return "noise_conflict"
    if progress.status == study_pb2.STUDY_STATUS_BUDGET_EXHAUSTED:
        return "history_too_short" if is_assessment else "budget_spent"
    return "certified" if progress.status == study_pb2.STUDY_STATUS_CERTIFIED else None


@dataclass(frozen=True, slots=True)
class StudyInfo:
    """A study at one moment. Leavers are not counted. For `replayed`, see `Result`.

    A new study has a `budget_warning` if it is unlikely to be certified within its budget.
    """

    id: str
    settings: Settings
    progress: Progress
    player_count: int
    arm_count: int
    pair_count: int
    created: datetime
    replayed: bool = False
    update_count: int = 0
    budget_warning: str | None = None

    @classmethod
    def from_proto(cls, study: study_pb2.Study) -> Self:
        return cls(
            study.id,
            Settings.from_proto(study.settings),
            Progress.from_proto(study.progress),
            study.player_count - study.former_player_count,
            study.arm_count - study.former_arm_count,
            study.pair_count,
            study.create_time.ToDatetime(UTC),
            study.replayed,
            study.update_count,
            study.budget_warning or None,
        )
