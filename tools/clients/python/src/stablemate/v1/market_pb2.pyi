from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Market(_message.Message):
    __slots__ = ("players", "arms", "prior_is_ranks")
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    PRIOR_IS_RANKS_FIELD_NUMBER: _ClassVar[int]
    players: _containers.RepeatedScalarFieldContainer[str]
    arms: _containers.RepeatedCompositeFieldContainer[Arm]
    prior_is_ranks: bool
    def __init__(self, players: _Optional[_Iterable[str]] = ..., arms: _Optional[_Iterable[_Union[Arm, _Mapping]]] = ..., prior_is_ranks: _Optional[bool] = ...) -> None: ...

class Arm(_message.Message):
    __slots__ = ("name", "capacity", "ranking", "ranking_indices", "prior", "arm_prior")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    RANKING_INDICES_FIELD_NUMBER: _ClassVar[int]
    PRIOR_FIELD_NUMBER: _ClassVar[int]
    ARM_PRIOR_FIELD_NUMBER: _ClassVar[int]
    name: str
    capacity: int
    ranking: _containers.RepeatedScalarFieldContainer[str]
    ranking_indices: _containers.RepeatedScalarFieldContainer[int]
    prior: _containers.RepeatedScalarFieldContainer[float]
    arm_prior: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., capacity: _Optional[int] = ..., ranking: _Optional[_Iterable[str]] = ..., ranking_indices: _Optional[_Iterable[int]] = ..., prior: _Optional[_Iterable[float]] = ..., arm_prior: _Optional[_Iterable[float]] = ...) -> None: ...
