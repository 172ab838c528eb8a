from stablemate.v1 import service_pb2 as _service_pb2
from stablemate.v1 import study_pb2 as _study_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class File(_message.Message):
    __slots__ = ("role", "name", "content", "sheet", "layout", "header", "better", "columns", "unacceptable")
    ROLE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    SHEET_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    HEADER_FIELD_NUMBER: _ClassVar[int]
    BETTER_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    UNACCEPTABLE_FIELD_NUMBER: _ClassVar[int]
    role: str
    name: str
    content: bytes
    sheet: str
    layout: str
    header: str
    better: str
    columns: str
    unacceptable: str
    def __init__(self, role: _Optional[str] = ..., name: _Optional[str] = ..., content: _Optional[bytes] = ..., sheet: _Optional[str] = ..., layout: _Optional[str] = ..., header: _Optional[str] = ..., better: _Optional[str] = ..., columns: _Optional[str] = ..., unacceptable: _Optional[str] = ...) -> None: ...

class Reading(_message.Message):
    __slots__ = ("summary", "first_rows")
    class Row(_message.Message):
        __slots__ = ("name", "understood")
        NAME_FIELD_NUMBER: _ClassVar[int]
        UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
        name: str
        understood: str
        def __init__(self, name: _Optional[str] = ..., understood: _Optional[str] = ...) -> None: ...
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    FIRST_ROWS_FIELD_NUMBER: _ClassVar[int]
    summary: str
    first_rows: _containers.RepeatedCompositeFieldContainer[Reading.Row]
    def __init__(self, summary: _Optional[str] = ..., first_rows: _Optional[_Iterable[_Union[Reading.Row, _Mapping]]] = ...) -> None: ...

class FileRemarks(_message.Message):
    __slots__ = ("readings", "warnings", "warning_messages")
    READINGS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    WARNING_MESSAGES_FIELD_NUMBER: _ClassVar[int]
    readings: _containers.RepeatedCompositeFieldContainer[Reading]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    warning_messages: _containers.RepeatedCompositeFieldContainer[_study_pb2.UserMessage]
    def __init__(self, readings: _Optional[_Iterable[_Union[Reading, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ..., warning_messages: _Optional[_Iterable[_Union[_study_pb2.UserMessage, _Mapping]]] = ...) -> None: ...

class CreateFromFilesRequest(_message.Message):
    __slots__ = ("study_id", "settings", "files", "step", "skip_unknown", "complete")
    class Step(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = ()
        STEP_UNSPECIFIED: _ClassVar[CreateFromFilesRequest.Step]
        STEP_CHECK: _ClassVar[CreateFromFilesRequest.Step]
        STEP_PLAN: _ClassVar[CreateFromFilesRequest.Step]
    STEP_UNSPECIFIED: CreateFromFilesRequest.Step
    STEP_CHECK: CreateFromFilesRequest.Step
    STEP_PLAN: CreateFromFilesRequest.Step
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    SKIP_UNKNOWN_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    settings: _study_pb2.Settings
    files: _containers.RepeatedCompositeFieldContainer[File]
    step: CreateFromFilesRequest.Step
    skip_unknown: bool
    complete: bool
    def __init__(self, study_id: _Optional[str] = ..., settings: _Optional[_Union[_study_pb2.Settings, _Mapping]] = ..., files: _Optional[_Iterable[_Union[File, _Mapping]]] = ..., step: _Optional[_Union[CreateFromFilesRequest.Step, str]] = ..., skip_unknown: _Optional[bool] = ..., complete: _Optional[bool] = ...) -> None: ...

class CreateFromFilesResponse(_message.Message):
    __slots__ = ("remarks", "study", "seat_count", "plan", "cost_phrases")
    REMARKS_FIELD_NUMBER: _ClassVar[int]
    STUDY_FIELD_NUMBER: _ClassVar[int]
    SEAT_COUNT_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    COST_PHRASES_FIELD_NUMBER: _ClassVar[int]
    remarks: FileRemarks
    study: _study_pb2.Study
    seat_count: int
    plan: _service_pb2.PlanResponse
    cost_phrases: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, remarks: _Optional[_Union[FileRemarks, _Mapping]] = ..., study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., seat_count: _Optional[int] = ..., plan: _Optional[_Union[_service_pb2.PlanResponse, _Mapping]] = ..., cost_phrases: _Optional[_Iterable[str]] = ...) -> None: ...

class UpdateFromFilesRequest(_message.Message):
    __slots__ = ("study_id", "files", "validate_only", "complete")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    files: _containers.RepeatedCompositeFieldContainer[File]
    validate_only: bool
    complete: bool
    def __init__(self, study_id: _Optional[str] = ..., files: _Optional[_Iterable[_Union[File, _Mapping]]] = ..., validate_only: _Optional[bool] = ..., complete: _Optional[bool] = ...) -> None: ...

class UpdateFromFilesResponse(_message.Message):
    __slots__ = ("remarks", "change")
    REMARKS_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    remarks: FileRemarks
    change: _study_pb2.Change
    def __init__(self, remarks: _Optional[_Union[FileRemarks, _Mapping]] = ..., change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class RemovePlayerRequest(_message.Message):
    __slots__ = ("study_id", "player")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    PLAYER_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    player: str
    def __init__(self, study_id: _Optional[str] = ..., player: _Optional[str] = ...) -> None: ...

class RemovePlayerResponse(_message.Message):
    __slots__ = ("study", "change")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    change: _study_pb2.Change
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class TellSheetRequest(_message.Message):
    __slots__ = ("study_id", "files", "validate_only", "correct", "complete")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    CORRECT_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    files: _containers.RepeatedCompositeFieldContainer[File]
    validate_only: bool
    correct: bool
    complete: bool
    def __init__(self, study_id: _Optional[str] = ..., files: _Optional[_Iterable[_Union[File, _Mapping]]] = ..., validate_only: _Optional[bool] = ..., correct: _Optional[bool] = ..., complete: _Optional[bool] = ...) -> None: ...

class TellSheetResponse(_message.Message):
    __slots__ = ("remarks", "summary", "changes")
    REMARKS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    remarks: FileRemarks
    summary: str
    changes: _containers.RepeatedCompositeFieldContainer[_study_pb2.Change]
    def __init__(self, remarks: _Optional[_Union[FileRemarks, _Mapping]] = ..., summary: _Optional[str] = ..., changes: _Optional[_Iterable[_Union[_study_pb2.Change, _Mapping]]] = ...) -> None: ...

class DownloadRequest(_message.Message):
    __slots__ = ("study_id", "table", "workbook", "link_prefix")
    class Table(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = ()
        TABLE_UNSPECIFIED: _ClassVar[DownloadRequest.Table]
        TABLE_MATCHING: _ClassVar[DownloadRequest.Table]
        TABLE_SHEET: _ClassVar[DownloadRequest.Table]
        TABLE_REWARDS: _ClassVar[DownloadRequest.Table]
        TABLE_LINKS: _ClassVar[DownloadRequest.Table]
    TABLE_UNSPECIFIED: DownloadRequest.Table
    TABLE_MATCHING: DownloadRequest.Table
    TABLE_SHEET: DownloadRequest.Table
    TABLE_REWARDS: DownloadRequest.Table
    TABLE_LINKS: DownloadRequest.Table
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    TABLE_FIELD_NUMBER: _ClassVar[int]
    WORKBOOK_FIELD_NUMBER: _ClassVar[int]
    LINK_PREFIX_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    table: DownloadRequest.Table
    workbook: bool
    link_prefix: str
    def __init__(self, study_id: _Optional[str] = ..., table: _Optional[_Union[DownloadRequest.Table, str]] = ..., workbook: _Optional[bool] = ..., link_prefix: _Optional[str] = ...) -> None: ...

class DownloadResponse(_message.Message):
    __slots__ = ("content",)
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    def __init__(self, content: _Optional[bytes] = ...) -> None: ...

class Rows(_message.Message):
    __slots__ = ("offset", "limit", "search")
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELD_NUMBER: _ClassVar[int]
    offset: int
    limit: int
    search: str
    def __init__(self, offset: _Optional[int] = ..., limit: _Optional[int] = ..., search: _Optional[str] = ...) -> None: ...

class GetOverviewRequest(_message.Message):
    __slots__ = ("study_id", "rows", "arms")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    rows: Rows
    arms: Rows
    def __init__(self, study_id: _Optional[str] = ..., rows: _Optional[_Union[Rows, _Mapping]] = ..., arms: _Optional[_Union[Rows, _Mapping]] = ...) -> None: ...

class Placement(_message.Message):
    __slots__ = ("match", "confidence", "reason")
    MATCH_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    match: _study_pb2.Match
    confidence: str
    reason: str
    def __init__(self, match: _Optional[_Union[_study_pb2.Match, _Mapping]] = ..., confidence: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class GetOverviewResponse(_message.Message):
    __slots__ = ("study", "updating", "as_of", "verdict", "placements", "total", "arms", "arm_total", "estimates")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    UPDATING_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    PLACEMENTS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    ARM_TOTAL_FIELD_NUMBER: _ClassVar[int]
    ESTIMATES_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    updating: bool
    as_of: _study_pb2.Progress
    verdict: _containers.RepeatedScalarFieldContainer[str]
    placements: _containers.RepeatedCompositeFieldContainer[Placement]
    total: int
    arms: _containers.RepeatedScalarFieldContainer[str]
    arm_total: int
    estimates: _containers.RepeatedCompositeFieldContainer[_study_pb2.PairEstimate]
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., updating: _Optional[bool] = ..., as_of: _Optional[_Union[_study_pb2.Progress, _Mapping]] = ..., verdict: _Optional[_Iterable[str]] = ..., placements: _Optional[_Iterable[_Union[Placement, _Mapping]]] = ..., total: _Optional[int] = ..., arms: _Optional[_Iterable[str]] = ..., arm_total: _Optional[int] = ..., estimates: _Optional[_Iterable[_Union[_study_pb2.PairEstimate, _Mapping]]] = ...) -> None: ...

class ListProgressRequest(_message.Message):
    __slots__ = ("study_id",)
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    def __init__(self, study_id: _Optional[str] = ...) -> None: ...

class ListProgressResponse(_message.Message):
    __slots__ = ("points",)
    POINTS_FIELD_NUMBER: _ClassVar[int]
    points: _containers.RepeatedCompositeFieldContainer[_study_pb2.ProgressPoint]
    def __init__(self, points: _Optional[_Iterable[_Union[_study_pb2.ProgressPoint, _Mapping]]] = ...) -> None: ...

class Trial(_message.Message):
    __slots__ = ("batch_id", "player", "arm", "number", "reward", "arm_reward", "missing", "matching", "answered")
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    PLAYER_FIELD_NUMBER: _ClassVar[int]
    ARM_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    REWARD_FIELD_NUMBER: _ClassVar[int]
    ARM_REWARD_FIELD_NUMBER: _ClassVar[int]
    MISSING_FIELD_NUMBER: _ClassVar[int]
    MATCHING_FIELD_NUMBER: _ClassVar[int]
    ANSWERED_FIELD_NUMBER: _ClassVar[int]
    batch_id: int
    player: str
    arm: str
    number: int
    reward: float
    arm_reward: float
    missing: bool
    matching: int
    answered: bool
    def __init__(self, batch_id: _Optional[int] = ..., player: _Optional[str] = ..., arm: _Optional[str] = ..., number: _Optional[int] = ..., reward: _Optional[float] = ..., arm_reward: _Optional[float] = ..., missing: _Optional[bool] = ..., matching: _Optional[int] = ..., answered: _Optional[bool] = ...) -> None: ...

class ListTrialsRequest(_message.Message):
    __slots__ = ("study_id", "batch_id", "rows", "unanswered_only")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    UNANSWERED_ONLY_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    batch_id: int
    rows: Rows
    unanswered_only: bool
    def __init__(self, study_id: _Optional[str] = ..., batch_id: _Optional[int] = ..., rows: _Optional[_Union[Rows, _Mapping]] = ..., unanswered_only: _Optional[bool] = ...) -> None: ...

class ListTrialsResponse(_message.Message):
    __slots__ = ("study", "batch_id", "trials", "total", "waiting_players", "waiting_arms", "waiting_count", "matching_count")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    TRIALS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    WAITING_PLAYERS_FIELD_NUMBER: _ClassVar[int]
    WAITING_ARMS_FIELD_NUMBER: _ClassVar[int]
    WAITING_COUNT_FIELD_NUMBER: _ClassVar[int]
    MATCHING_COUNT_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    batch_id: int
    trials: _containers.RepeatedCompositeFieldContainer[Trial]
    total: int
    waiting_players: _containers.RepeatedScalarFieldContainer[str]
    waiting_arms: _containers.RepeatedScalarFieldContainer[str]
    waiting_count: int
    matching_count: int
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., batch_id: _Optional[int] = ..., trials: _Optional[_Iterable[_Union[Trial, _Mapping]]] = ..., total: _Optional[int] = ..., waiting_players: _Optional[_Iterable[str]] = ..., waiting_arms: _Optional[_Iterable[str]] = ..., waiting_count: _Optional[int] = ..., matching_count: _Optional[int] = ...) -> None: ...

class RateTrialRequest(_message.Message):
    __slots__ = ("study_id", "trial", "correct")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    TRIAL_FIELD_NUMBER: _ClassVar[int]
    CORRECT_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    trial: Trial
    correct: bool
    def __init__(self, study_id: _Optional[str] = ..., trial: _Optional[_Union[Trial, _Mapping]] = ..., correct: _Optional[bool] = ...) -> None: ...

class RateTrialResponse(_message.Message):
    __slots__ = ("change",)
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    change: _study_pb2.Change
    def __init__(self, change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class Link(_message.Message):
    __slots__ = ("side", "name", "secret")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SECRET_FIELD_NUMBER: _ClassVar[int]
    side: _study_pb2.Side
    name: str
    secret: str
    def __init__(self, side: _Optional[_Union[_study_pb2.Side, str]] = ..., name: _Optional[str] = ..., secret: _Optional[str] = ...) -> None: ...

class ListLinksRequest(_message.Message):
    __slots__ = ("study_id", "rows")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    rows: Rows
    def __init__(self, study_id: _Optional[str] = ..., rows: _Optional[_Union[Rows, _Mapping]] = ...) -> None: ...

class ListLinksResponse(_message.Message):
    __slots__ = ("links", "total")
    LINKS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    links: _containers.RepeatedCompositeFieldContainer[Link]
    total: int
    def __init__(self, links: _Optional[_Iterable[_Union[Link, _Mapping]]] = ..., total: _Optional[int] = ...) -> None: ...

class RevokeLinkRequest(_message.Message):
    __slots__ = ("study_id", "side", "name")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    side: _study_pb2.Side
    name: str
    def __init__(self, study_id: _Optional[str] = ..., side: _Optional[_Union[_study_pb2.Side, str]] = ..., name: _Optional[str] = ...) -> None: ...

class RevokeLinkResponse(_message.Message):
    __slots__ = ("link",)
    LINK_FIELD_NUMBER: _ClassVar[int]
    link: Link
    def __init__(self, link: _Optional[_Union[Link, _Mapping]] = ...) -> None: ...

class OwnTrial(_message.Message):
    __slots__ = ("batch_id", "partner", "number")
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    PARTNER_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    batch_id: int
    partner: str
    number: int
    def __init__(self, batch_id: _Optional[int] = ..., partner: _Optional[str] = ..., number: _Optional[int] = ...) -> None: ...

class GetOwnTrialsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetOwnTrialsResponse(_message.Message):
    __slots__ = ("study_id", "name", "trials", "range", "minimize", "active")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TRIALS_FIELD_NUMBER: _ClassVar[int]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    MINIMIZE_FIELD_NUMBER: _ClassVar[int]
    ACTIVE_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    name: str
    trials: _containers.RepeatedCompositeFieldContainer[OwnTrial]
    range: _study_pb2.RewardRange
    minimize: bool
    active: bool
    def __init__(self, study_id: _Optional[str] = ..., name: _Optional[str] = ..., trials: _Optional[_Iterable[_Union[OwnTrial, _Mapping]]] = ..., range: _Optional[_Union[_study_pb2.RewardRange, _Mapping]] = ..., minimize: _Optional[bool] = ..., active: _Optional[bool] = ...) -> None: ...

class RateOwnTrialRequest(_message.Message):
    __slots__ = ("trial", "reward", "missing")
    TRIAL_FIELD_NUMBER: _ClassVar[int]
    REWARD_FIELD_NUMBER: _ClassVar[int]
    MISSING_FIELD_NUMBER: _ClassVar[int]
    trial: OwnTrial
    reward: float
    missing: bool
    def __init__(self, trial: _Optional[_Union[OwnTrial, _Mapping]] = ..., reward: _Optional[float] = ..., missing: _Optional[bool] = ...) -> None: ...

class RateOwnTrialResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
