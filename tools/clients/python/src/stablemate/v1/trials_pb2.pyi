from google.protobuf import any_pb2 as _any_pb2
from stablemate.v1 import study_pb2 as _study_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Description(_message.Message):
    __slots__ = ("study", "players", "arms")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    players: _containers.RepeatedScalarFieldContainer[str]
    arms: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., players: _Optional[_Iterable[str]] = ..., arms: _Optional[_Iterable[str]] = ...) -> None: ...

class Matching(_message.Message):
    __slots__ = ("players", "arms", "asked_before", "repeats")
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    ASKED_BEFORE_FIELD_NUMBER: _ClassVar[int]
    REPEATS_FIELD_NUMBER: _ClassVar[int]
    players: _containers.RepeatedScalarFieldContainer[int]
    arms: _containers.RepeatedScalarFieldContainer[int]
    asked_before: _containers.RepeatedScalarFieldContainer[int]
    repeats: int
    def __init__(self, players: _Optional[_Iterable[int]] = ..., arms: _Optional[_Iterable[int]] = ..., asked_before: _Optional[_Iterable[int]] = ..., repeats: _Optional[int] = ...) -> None: ...

class Batch(_message.Message):
    __slots__ = ("id", "matchings")
    ID_FIELD_NUMBER: _ClassVar[int]
    MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    id: int
    matchings: _containers.RepeatedCompositeFieldContainer[Matching]
    def __init__(self, id: _Optional[int] = ..., matchings: _Optional[_Iterable[_Union[Matching, _Mapping]]] = ...) -> None: ...

class Outcome(_message.Message):
    __slots__ = ("matching", "rewards", "arm_rewards", "missing")
    MATCHING_FIELD_NUMBER: _ClassVar[int]
    REWARDS_FIELD_NUMBER: _ClassVar[int]
    ARM_REWARDS_FIELD_NUMBER: _ClassVar[int]
    MISSING_FIELD_NUMBER: _ClassVar[int]
    matching: Matching
    rewards: _containers.RepeatedScalarFieldContainer[float]
    arm_rewards: _containers.RepeatedScalarFieldContainer[float]
    missing: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, matching: _Optional[_Union[Matching, _Mapping]] = ..., rewards: _Optional[_Iterable[float]] = ..., arm_rewards: _Optional[_Iterable[float]] = ..., missing: _Optional[_Iterable[int]] = ...) -> None: ...

class Report(_message.Message):
    __slots__ = ("batch_id", "outcomes", "replayed")
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    OUTCOMES_FIELD_NUMBER: _ClassVar[int]
    REPLAYED_FIELD_NUMBER: _ClassVar[int]
    batch_id: int
    outcomes: _containers.RepeatedCompositeFieldContainer[Outcome]
    replayed: bool
    def __init__(self, batch_id: _Optional[int] = ..., outcomes: _Optional[_Iterable[_Union[Outcome, _Mapping]]] = ..., replayed: _Optional[bool] = ...) -> None: ...

class Receipt(_message.Message):
    __slots__ = ("batch_id", "accepted", "duplicates", "refusal", "corrected", "late")
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    DUPLICATES_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    CORRECTED_FIELD_NUMBER: _ClassVar[int]
    LATE_FIELD_NUMBER: _ClassVar[int]
    batch_id: int
    accepted: int
    duplicates: int
    refusal: Refusal
    corrected: int
    late: bool
    def __init__(self, batch_id: _Optional[int] = ..., accepted: _Optional[int] = ..., duplicates: _Optional[int] = ..., refusal: _Optional[_Union[Refusal, _Mapping]] = ..., corrected: _Optional[int] = ..., late: _Optional[bool] = ...) -> None: ...

class Lease(_message.Message):
    __slots__ = ("matchings", "seconds")
    MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    matchings: int
    seconds: float
    def __init__(self, matchings: _Optional[int] = ..., seconds: _Optional[float] = ...) -> None: ...

class Refusal(_message.Message):
    __slots__ = ("code", "message", "details")
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    DETAILS_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    details: _containers.RepeatedCompositeFieldContainer[_any_pb2.Any]
    def __init__(self, code: _Optional[int] = ..., message: _Optional[str] = ..., details: _Optional[_Iterable[_Union[_any_pb2.Any, _Mapping]]] = ...) -> None: ...

class History(_message.Message):
    __slots__ = ("name", "pairs", "replayed")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PAIRS_FIELD_NUMBER: _ClassVar[int]
    REPLAYED_FIELD_NUMBER: _ClassVar[int]
    name: str
    pairs: _containers.RepeatedCompositeFieldContainer[PairRewards]
    replayed: bool
    def __init__(self, name: _Optional[str] = ..., pairs: _Optional[_Iterable[_Union[PairRewards, _Mapping]]] = ..., replayed: _Optional[bool] = ...) -> None: ...

class PairRewards(_message.Message):
    __slots__ = ("player", "arm", "rewards", "arm_rewards", "batch_ids", "trials")
    PLAYER_FIELD_NUMBER: _ClassVar[int]
    ARM_FIELD_NUMBER: _ClassVar[int]
    REWARDS_FIELD_NUMBER: _ClassVar[int]
    ARM_REWARDS_FIELD_NUMBER: _ClassVar[int]
    BATCH_IDS_FIELD_NUMBER: _ClassVar[int]
    TRIALS_FIELD_NUMBER: _ClassVar[int]
    player: str
    arm: str
    rewards: _containers.RepeatedScalarFieldContainer[float]
    arm_rewards: _containers.RepeatedScalarFieldContainer[float]
    batch_ids: _containers.RepeatedScalarFieldContainer[int]
    trials: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, player: _Optional[str] = ..., arm: _Optional[str] = ..., rewards: _Optional[_Iterable[float]] = ..., arm_rewards: _Optional[_Iterable[float]] = ..., batch_ids: _Optional[_Iterable[int]] = ..., trials: _Optional[_Iterable[int]] = ...) -> None: ...
