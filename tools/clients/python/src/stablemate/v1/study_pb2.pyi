import datetime

from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Algorithm(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ALGORITHM_UNSPECIFIED: _ClassVar[Algorithm]
    ALGORITHM_NAIVE: _ClassVar[Algorithm]
    ALGORITHM_UNIFORM: _ClassVar[Algorithm]
    ALGORITHM_ELIMINATION: _ClassVar[Algorithm]
    ALGORITHM_IMPROVED: _ClassVar[Algorithm]
    ALGORITHM_ADAPTIVE: _ClassVar[Algorithm]
    ALGORITHM_CERTIFIED: _ClassVar[Algorithm]
    ALGORITHM_BUDGETED: _ClassVar[Algorithm]

class StudyStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STUDY_STATUS_UNSPECIFIED: _ClassVar[StudyStatus]
    STUDY_STATUS_RUNNING: _ClassVar[StudyStatus]
    STUDY_STATUS_CERTIFIED: _ClassVar[StudyStatus]
    STUDY_STATUS_BUDGET_EXHAUSTED: _ClassVar[StudyStatus]

class StopReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STOP_REASON_UNSPECIFIED: _ClassVar[StopReason]
    STOP_REASON_CERTIFIED: _ClassVar[StopReason]
    STOP_REASON_BUDGET_SPENT: _ClassVar[StopReason]
    STOP_REASON_NOISE_CONFLICT: _ClassVar[StopReason]
    STOP_REASON_HISTORY_TOO_SHORT: _ClassVar[StopReason]

class UnmatchedReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    UNMATCHED_REASON_UNSPECIFIED: _ClassVar[UnmatchedReason]
    UNMATCHED_REASON_NO_ALLOWED_ARM: _ClassVar[UnmatchedReason]
    UNMATCHED_REASON_NO_SEATS: _ClassVar[UnmatchedReason]
    UNMATCHED_REASON_OUTRANKED: _ClassVar[UnmatchedReason]

class Side(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SIDE_UNSPECIFIED: _ClassVar[Side]
    SIDE_PLAYERS: _ClassVar[Side]
    SIDE_ARMS: _ClassVar[Side]
ALGORITHM_UNSPECIFIED: Algorithm
ALGORITHM_NAIVE: Algorithm
ALGORITHM_UNIFORM: Algorithm
ALGORITHM_ELIMINATION: Algorithm
ALGORITHM_IMPROVED: Algorithm
ALGORITHM_ADAPTIVE: Algorithm
ALGORITHM_CERTIFIED: Algorithm
ALGORITHM_BUDGETED: Algorithm
STUDY_STATUS_UNSPECIFIED: StudyStatus
STUDY_STATUS_RUNNING: StudyStatus
STUDY_STATUS_CERTIFIED: StudyStatus
STUDY_STATUS_BUDGET_EXHAUSTED: StudyStatus
STOP_REASON_UNSPECIFIED: StopReason
STOP_REASON_CERTIFIED: StopReason
STOP_REASON_BUDGET_SPENT: StopReason
STOP_REASON_NOISE_CONFLICT: StopReason
STOP_REASON_HISTORY_TOO_SHORT: StopReason
UNMATCHED_REASON_UNSPECIFIED: UnmatchedReason
UNMATCHED_REASON_NO_ALLOWED_ARM: UnmatchedReason
UNMATCHED_REASON_NO_SEATS: UnmatchedReason
UNMATCHED_REASON_OUTRANKED: UnmatchedReason
SIDE_UNSPECIFIED: Side
SIDE_PLAYERS: Side
SIDE_ARMS: Side

class Study(_message.Message):
    __slots__ = ("id", "settings", "progress", "player_count", "arm_count", "pair_count", "create_time", "accepted_rewards", "replayed", "former_player_count", "former_arm_count", "update_count", "budget_warning", "api_level")
    ID_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    PLAYER_COUNT_FIELD_NUMBER: _ClassVar[int]
    ARM_COUNT_FIELD_NUMBER: _ClassVar[int]
    PAIR_COUNT_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_REWARDS_FIELD_NUMBER: _ClassVar[int]
    REPLAYED_FIELD_NUMBER: _ClassVar[int]
    FORMER_PLAYER_COUNT_FIELD_NUMBER: _ClassVar[int]
    FORMER_ARM_COUNT_FIELD_NUMBER: _ClassVar[int]
    UPDATE_COUNT_FIELD_NUMBER: _ClassVar[int]
    BUDGET_WARNING_FIELD_NUMBER: _ClassVar[int]
    API_LEVEL_FIELD_NUMBER: _ClassVar[int]
    id: str
    settings: Settings
    progress: Progress
    player_count: int
    arm_count: int
    pair_count: int
    create_time: _timestamp_pb2.Timestamp
    accepted_rewards: RewardRange
    replayed: bool
    former_player_count: int
    former_arm_count: int
    update_count: int
    budget_warning: str
    api_level: int
    def __init__(self, id: _Optional[str] = ..., settings: _Optional[_Union[Settings, _Mapping]] = ..., progress: _Optional[_Union[Progress, _Mapping]] = ..., player_count: _Optional[int] = ..., arm_count: _Optional[int] = ..., pair_count: _Optional[int] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., accepted_rewards: _Optional[_Union[RewardRange, _Mapping]] = ..., replayed: _Optional[bool] = ..., former_player_count: _Optional[int] = ..., former_arm_count: _Optional[int] = ..., update_count: _Optional[int] = ..., budget_warning: _Optional[str] = ..., api_level: _Optional[int] = ...) -> None: ...

class Settings(_message.Message):
    __slots__ = ("algorithm", "delta", "min_gap", "reward_range", "noise_sd", "noise_sd_auto", "tolerance", "max_matchings", "two_sided", "max_batch_matchings", "batch_growth", "minimize", "seat_everyone", "study_seed", "stay_close")
    ALGORITHM_FIELD_NUMBER: _ClassVar[int]
    DELTA_FIELD_NUMBER: _ClassVar[int]
    MIN_GAP_FIELD_NUMBER: _ClassVar[int]
    REWARD_RANGE_FIELD_NUMBER: _ClassVar[int]
    NOISE_SD_FIELD_NUMBER: _ClassVar[int]
    NOISE_SD_AUTO_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    MAX_MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    TWO_SIDED_FIELD_NUMBER: _ClassVar[int]
    MAX_BATCH_MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    BATCH_GROWTH_FIELD_NUMBER: _ClassVar[int]
    MINIMIZE_FIELD_NUMBER: _ClassVar[int]
    SEAT_EVERYONE_FIELD_NUMBER: _ClassVar[int]
    STUDY_SEED_FIELD_NUMBER: _ClassVar[int]
    STAY_CLOSE_FIELD_NUMBER: _ClassVar[int]
    algorithm: Algorithm
    delta: float
    min_gap: float
    reward_range: RewardRange
    noise_sd: float
    noise_sd_auto: bool
    tolerance: float
    max_matchings: int
    two_sided: bool
    max_batch_matchings: int
    batch_growth: float
    minimize: bool
    seat_everyone: bool
    study_seed: int
    stay_close: float
    def __init__(self, algorithm: _Optional[_Union[Algorithm, str]] = ..., delta: _Optional[float] = ..., min_gap: _Optional[float] = ..., reward_range: _Optional[_Union[RewardRange, _Mapping]] = ..., noise_sd: _Optional[float] = ..., noise_sd_auto: _Optional[bool] = ..., tolerance: _Optional[float] = ..., max_matchings: _Optional[int] = ..., two_sided: _Optional[bool] = ..., max_batch_matchings: _Optional[int] = ..., batch_growth: _Optional[float] = ..., minimize: _Optional[bool] = ..., seat_everyone: _Optional[bool] = ..., study_seed: _Optional[int] = ..., stay_close: _Optional[float] = ...) -> None: ...

class RewardRange(_message.Message):
    __slots__ = ("low", "high")
    LOW_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    low: float
    high: float
    def __init__(self, low: _Optional[float] = ..., high: _Optional[float] = ...) -> None: ...

class Progress(_message.Message):
    __slots__ = ("status", "matchings", "rounds", "batches", "rewards", "missing_rewards", "pending_rewards", "open_comparisons", "estimated_matchings_left", "suggested_tolerance", "noise_conflict", "history_rewards", "stop_reason")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    ROUNDS_FIELD_NUMBER: _ClassVar[int]
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    REWARDS_FIELD_NUMBER: _ClassVar[int]
    MISSING_REWARDS_FIELD_NUMBER: _ClassVar[int]
    PENDING_REWARDS_FIELD_NUMBER: _ClassVar[int]
    OPEN_COMPARISONS_FIELD_NUMBER: _ClassVar[int]
    ESTIMATED_MATCHINGS_LEFT_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    NOISE_CONFLICT_FIELD_NUMBER: _ClassVar[int]
    HISTORY_REWARDS_FIELD_NUMBER: _ClassVar[int]
    STOP_REASON_FIELD_NUMBER: _ClassVar[int]
    status: StudyStatus
    matchings: int
    rounds: int
    batches: int
    rewards: int
    missing_rewards: int
    pending_rewards: int
    open_comparisons: int
    estimated_matchings_left: int
    suggested_tolerance: float
    noise_conflict: NoiseConflict
    history_rewards: int
    stop_reason: StopReason
    def __init__(self, status: _Optional[_Union[StudyStatus, str]] = ..., matchings: _Optional[int] = ..., rounds: _Optional[int] = ..., batches: _Optional[int] = ..., rewards: _Optional[int] = ..., missing_rewards: _Optional[int] = ..., pending_rewards: _Optional[int] = ..., open_comparisons: _Optional[int] = ..., estimated_matchings_left: _Optional[int] = ..., suggested_tolerance: _Optional[float] = ..., noise_conflict: _Optional[_Union[NoiseConflict, _Mapping]] = ..., history_rewards: _Optional[int] = ..., stop_reason: _Optional[_Union[StopReason, str]] = ...) -> None: ...

class ProgressPoint(_message.Message):
    __slots__ = ("time", "progress")
    TIME_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    time: _timestamp_pb2.Timestamp
    progress: Progress
    def __init__(self, time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., progress: _Optional[_Union[Progress, _Mapping]] = ...) -> None: ...

class NoiseConflict(_message.Message):
    __slots__ = ("observed_sd", "samples", "message")
    OBSERVED_SD_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    observed_sd: float
    samples: int
    message: str
    def __init__(self, observed_sd: _Optional[float] = ..., samples: _Optional[int] = ..., message: _Optional[str] = ...) -> None: ...

class Match(_message.Message):
    __slots__ = ("player", "arm", "estimate", "arm_estimate", "unmatched_reason", "confidence", "other_arm", "other_confidence")
    PLAYER_FIELD_NUMBER: _ClassVar[int]
    ARM_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    ARM_ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    UNMATCHED_REASON_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    OTHER_ARM_FIELD_NUMBER: _ClassVar[int]
    OTHER_CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    player: str
    arm: str
    estimate: Estimate
    arm_estimate: Estimate
    unmatched_reason: UnmatchedReason
    confidence: float
    other_arm: str
    other_confidence: float
    def __init__(self, player: _Optional[str] = ..., arm: _Optional[str] = ..., estimate: _Optional[_Union[Estimate, _Mapping]] = ..., arm_estimate: _Optional[_Union[Estimate, _Mapping]] = ..., unmatched_reason: _Optional[_Union[UnmatchedReason, str]] = ..., confidence: _Optional[float] = ..., other_arm: _Optional[str] = ..., other_confidence: _Optional[float] = ...) -> None: ...

class CostRange(_message.Message):
    __slots__ = ("tolerance", "low", "high")
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    tolerance: float
    low: int
    high: int
    def __init__(self, tolerance: _Optional[float] = ..., low: _Optional[int] = ..., high: _Optional[int] = ...) -> None: ...

class Purchase(_message.Message):
    __slots__ = ("matchings", "share_right", "envy")
    MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    SHARE_RIGHT_FIELD_NUMBER: _ClassVar[int]
    ENVY_FIELD_NUMBER: _ClassVar[int]
    matchings: int
    share_right: float
    envy: float
    def __init__(self, matchings: _Optional[int] = ..., share_right: _Optional[float] = ..., envy: _Optional[float] = ...) -> None: ...

class Estimate(_message.Message):
    __slots__ = ("samples", "mean", "low", "high")
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    samples: int
    mean: float
    low: float
    high: float
    def __init__(self, samples: _Optional[int] = ..., mean: _Optional[float] = ..., low: _Optional[float] = ..., high: _Optional[float] = ...) -> None: ...

class PairEstimate(_message.Message):
    __slots__ = ("player", "arm", "estimate", "arm_estimate")
    PLAYER_FIELD_NUMBER: _ClassVar[int]
    ARM_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    ARM_ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    player: str
    arm: str
    estimate: Estimate
    arm_estimate: Estimate
    def __init__(self, player: _Optional[str] = ..., arm: _Optional[str] = ..., estimate: _Optional[_Union[Estimate, _Mapping]] = ..., arm_estimate: _Optional[_Union[Estimate, _Mapping]] = ...) -> None: ...

class HelpfulTrials(_message.Message):
    __slots__ = ("player", "arm", "trials")
    PLAYER_FIELD_NUMBER: _ClassVar[int]
    ARM_FIELD_NUMBER: _ClassVar[int]
    TRIALS_FIELD_NUMBER: _ClassVar[int]
    player: str
    arm: str
    trials: int
    def __init__(self, player: _Optional[str] = ..., arm: _Optional[str] = ..., trials: _Optional[int] = ...) -> None: ...

class Comparison(_message.Message):
    __slots__ = ("side", "agent", "better", "worse", "better_estimate", "worse_estimate", "sure")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    AGENT_FIELD_NUMBER: _ClassVar[int]
    BETTER_FIELD_NUMBER: _ClassVar[int]
    WORSE_FIELD_NUMBER: _ClassVar[int]
    BETTER_ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    WORSE_ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    SURE_FIELD_NUMBER: _ClassVar[int]
    side: Side
    agent: str
    better: str
    worse: str
    better_estimate: Estimate
    worse_estimate: Estimate
    sure: bool
    def __init__(self, side: _Optional[_Union[Side, str]] = ..., agent: _Optional[str] = ..., better: _Optional[str] = ..., worse: _Optional[str] = ..., better_estimate: _Optional[_Union[Estimate, _Mapping]] = ..., worse_estimate: _Optional[_Union[Estimate, _Mapping]] = ..., sure: _Optional[bool] = ...) -> None: ...

class HistorySummary(_message.Message):
    __slots__ = ("name", "rewards")
    NAME_FIELD_NUMBER: _ClassVar[int]
    REWARDS_FIELD_NUMBER: _ClassVar[int]
    name: str
    rewards: int
    def __init__(self, name: _Optional[str] = ..., rewards: _Optional[int] = ...) -> None: ...

class Change(_message.Message):
    __slots__ = ("time", "lines", "warnings", "messages", "warning_messages")
    TIME_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    MESSAGES_FIELD_NUMBER: _ClassVar[int]
    WARNING_MESSAGES_FIELD_NUMBER: _ClassVar[int]
    time: _timestamp_pb2.Timestamp
    lines: _containers.RepeatedScalarFieldContainer[str]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    messages: _containers.RepeatedCompositeFieldContainer[UserMessage]
    warning_messages: _containers.RepeatedCompositeFieldContainer[UserMessage]
    def __init__(self, time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., lines: _Optional[_Iterable[str]] = ..., warnings: _Optional[_Iterable[str]] = ..., messages: _Optional[_Iterable[_Union[UserMessage, _Mapping]]] = ..., warning_messages: _Optional[_Iterable[_Union[UserMessage, _Mapping]]] = ...) -> None: ...

class UserMessage(_message.Message):
    __slots__ = ("code", "text", "file", "line", "remedies")
    class Option(_message.Message):
        __slots__ = ("name", "value", "file")
        NAME_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        FILE_FIELD_NUMBER: _ClassVar[int]
        name: str
        value: str
        file: str
        def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ..., file: _Optional[str] = ...) -> None: ...
    class Value(_message.Message):
        __slots__ = ("text", "name", "number", "option")
        TEXT_FIELD_NUMBER: _ClassVar[int]
        NAME_FIELD_NUMBER: _ClassVar[int]
        NUMBER_FIELD_NUMBER: _ClassVar[int]
        OPTION_FIELD_NUMBER: _ClassVar[int]
        text: str
        name: str
        number: float
        option: UserMessage.Option
        def __init__(self, text: _Optional[str] = ..., name: _Optional[str] = ..., number: _Optional[float] = ..., option: _Optional[_Union[UserMessage.Option, _Mapping]] = ...) -> None: ...
    class Phrase(_message.Message):
        __slots__ = ("pattern", "values")
        class ValuesEntry(_message.Message):
            __slots__ = ("key", "value")
            KEY_FIELD_NUMBER: _ClassVar[int]
            VALUE_FIELD_NUMBER: _ClassVar[int]
            key: str
            value: UserMessage.Value
            def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[UserMessage.Value, _Mapping]] = ...) -> None: ...
        PATTERN_FIELD_NUMBER: _ClassVar[int]
        VALUES_FIELD_NUMBER: _ClassVar[int]
        pattern: str
        values: _containers.MessageMap[str, UserMessage.Value]
        def __init__(self, pattern: _Optional[str] = ..., values: _Optional[_Mapping[str, UserMessage.Value]] = ...) -> None: ...
    CODE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    REMEDIES_FIELD_NUMBER: _ClassVar[int]
    code: str
    text: UserMessage.Phrase
    file: str
    line: int
    remedies: _containers.RepeatedCompositeFieldContainer[UserMessage.Phrase]
    def __init__(self, code: _Optional[str] = ..., text: _Optional[_Union[UserMessage.Phrase, _Mapping]] = ..., file: _Optional[str] = ..., line: _Optional[int] = ..., remedies: _Optional[_Iterable[_Union[UserMessage.Phrase, _Mapping]]] = ...) -> None: ...
