from stablemate.v1 import market_pb2 as _market_pb2
from stablemate.v1 import study_pb2 as _study_pb2
from stablemate.v1 import trials_pb2 as _trials_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CreateStudyRequest(_message.Message):
    __slots__ = ("study_id", "market", "settings", "history")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    MARKET_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    market: _market_pb2.Market
    settings: _study_pb2.Settings
    history: _trials_pb2.History
    def __init__(self, study_id: _Optional[str] = ..., market: _Optional[_Union[_market_pb2.Market, _Mapping]] = ..., settings: _Optional[_Union[_study_pb2.Settings, _Mapping]] = ..., history: _Optional[_Union[_trials_pb2.History, _Mapping]] = ...) -> None: ...

class CreateStudyResponse(_message.Message):
    __slots__ = ("study",)
    STUDY_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ...) -> None: ...

class UploadStudyRequest(_message.Message):
    __slots__ = ("study_id", "market", "settings", "complete", "history")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    MARKET_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    market: _market_pb2.Market
    settings: _study_pb2.Settings
    complete: bool
    history: _trials_pb2.History
    def __init__(self, study_id: _Optional[str] = ..., market: _Optional[_Union[_market_pb2.Market, _Mapping]] = ..., settings: _Optional[_Union[_study_pb2.Settings, _Mapping]] = ..., complete: _Optional[bool] = ..., history: _Optional[_Union[_trials_pb2.History, _Mapping]] = ...) -> None: ...

class UploadStudyResponse(_message.Message):
    __slots__ = ("study",)
    STUDY_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ...) -> None: ...

class GetStudyRequest(_message.Message):
    __slots__ = ("study_id",)
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    def __init__(self, study_id: _Optional[str] = ...) -> None: ...

class GetStudyResponse(_message.Message):
    __slots__ = ("study",)
    STUDY_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ...) -> None: ...

class ListStudiesRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListStudiesResponse(_message.Message):
    __slots__ = ("studies", "next_page_token")
    STUDIES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    studies: _containers.RepeatedCompositeFieldContainer[_study_pb2.Study]
    next_page_token: str
    def __init__(self, studies: _Optional[_Iterable[_Union[_study_pb2.Study, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteStudyRequest(_message.Message):
    __slots__ = ("study_id",)
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    def __init__(self, study_id: _Optional[str] = ...) -> None: ...

class DeleteStudyResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RaiseBudgetRequest(_message.Message):
    __slots__ = ("study_id", "max_matchings")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    MAX_MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    max_matchings: int
    def __init__(self, study_id: _Optional[str] = ..., max_matchings: _Optional[int] = ...) -> None: ...

class RaiseBudgetResponse(_message.Message):
    __slots__ = ("study",)
    STUDY_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ...) -> None: ...

class ReadResultRequest(_message.Message):
    __slots__ = ("study_id", "include_comparisons", "include_estimates", "include_forecast")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_COMPARISONS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_ESTIMATES_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_FORECAST_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    include_comparisons: bool
    include_estimates: bool
    include_forecast: bool
    def __init__(self, study_id: _Optional[str] = ..., include_comparisons: _Optional[bool] = ..., include_estimates: _Optional[bool] = ..., include_forecast: _Optional[bool] = ...) -> None: ...

class ReadResultResponse(_message.Message):
    __slots__ = ("study", "matches", "comparisons", "estimates", "certified_tolerance", "history", "helpful_trials", "forecast")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    COMPARISONS_FIELD_NUMBER: _ClassVar[int]
    ESTIMATES_FIELD_NUMBER: _ClassVar[int]
    CERTIFIED_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    HELPFUL_TRIALS_FIELD_NUMBER: _ClassVar[int]
    FORECAST_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    matches: _containers.RepeatedCompositeFieldContainer[_study_pb2.Match]
    comparisons: _containers.RepeatedCompositeFieldContainer[_study_pb2.Comparison]
    estimates: _containers.RepeatedCompositeFieldContainer[_study_pb2.PairEstimate]
    certified_tolerance: float
    history: _containers.RepeatedCompositeFieldContainer[_study_pb2.HistorySummary]
    helpful_trials: _containers.RepeatedCompositeFieldContainer[_study_pb2.HelpfulTrials]
    forecast: _study_pb2.CostRange
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., matches: _Optional[_Iterable[_Union[_study_pb2.Match, _Mapping]]] = ..., comparisons: _Optional[_Iterable[_Union[_study_pb2.Comparison, _Mapping]]] = ..., estimates: _Optional[_Iterable[_Union[_study_pb2.PairEstimate, _Mapping]]] = ..., certified_tolerance: _Optional[float] = ..., history: _Optional[_Iterable[_Union[_study_pb2.HistorySummary, _Mapping]]] = ..., helpful_trials: _Optional[_Iterable[_Union[_study_pb2.HelpfulTrials, _Mapping]]] = ..., forecast: _Optional[_Union[_study_pb2.CostRange, _Mapping]] = ...) -> None: ...

class WatchStudyRequest(_message.Message):
    __slots__ = ("study_id",)
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    def __init__(self, study_id: _Optional[str] = ...) -> None: ...

class WatchStudyResponse(_message.Message):
    __slots__ = ("progress",)
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    progress: _study_pb2.Progress
    def __init__(self, progress: _Optional[_Union[_study_pb2.Progress, _Mapping]] = ...) -> None: ...

class Attach(_message.Message):
    __slots__ = ("study_id", "players", "oracle_id", "lease")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    ORACLE_ID_FIELD_NUMBER: _ClassVar[int]
    LEASE_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    players: _containers.RepeatedScalarFieldContainer[str]
    oracle_id: str
    lease: _trials_pb2.Lease
    def __init__(self, study_id: _Optional[str] = ..., players: _Optional[_Iterable[str]] = ..., oracle_id: _Optional[str] = ..., lease: _Optional[_Union[_trials_pb2.Lease, _Mapping]] = ...) -> None: ...

class ExchangeRequest(_message.Message):
    __slots__ = ("attach", "report")
    ATTACH_FIELD_NUMBER: _ClassVar[int]
    REPORT_FIELD_NUMBER: _ClassVar[int]
    attach: Attach
    report: _trials_pb2.Report
    def __init__(self, attach: _Optional[_Union[Attach, _Mapping]] = ..., report: _Optional[_Union[_trials_pb2.Report, _Mapping]] = ...) -> None: ...

class ExchangeResponse(_message.Message):
    __slots__ = ("description", "receipt", "batch", "finished")
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    RECEIPT_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    description: _trials_pb2.Description
    receipt: _trials_pb2.Receipt
    batch: _trials_pb2.Batch
    finished: _study_pb2.Progress
    def __init__(self, description: _Optional[_Union[_trials_pb2.Description, _Mapping]] = ..., receipt: _Optional[_Union[_trials_pb2.Receipt, _Mapping]] = ..., batch: _Optional[_Union[_trials_pb2.Batch, _Mapping]] = ..., finished: _Optional[_Union[_study_pb2.Progress, _Mapping]] = ...) -> None: ...

class DescribeStudyRequest(_message.Message):
    __slots__ = ("study_id", "page_token")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    page_token: str
    def __init__(self, study_id: _Optional[str] = ..., page_token: _Optional[str] = ...) -> None: ...

class DescribeStudyResponse(_message.Message):
    __slots__ = ("description", "next_page_token")
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    description: _trials_pb2.Description
    next_page_token: str
    def __init__(self, description: _Optional[_Union[_trials_pb2.Description, _Mapping]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class AskRequest(_message.Message):
    __slots__ = ("study_id", "players", "page_token", "lease", "worker_id")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    LEASE_FIELD_NUMBER: _ClassVar[int]
    WORKER_ID_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    players: _containers.RepeatedScalarFieldContainer[str]
    page_token: str
    lease: _trials_pb2.Lease
    worker_id: str
    def __init__(self, study_id: _Optional[str] = ..., players: _Optional[_Iterable[str]] = ..., page_token: _Optional[str] = ..., lease: _Optional[_Union[_trials_pb2.Lease, _Mapping]] = ..., worker_id: _Optional[str] = ...) -> None: ...

class AskResponse(_message.Message):
    __slots__ = ("batch", "next_page_token", "progress")
    BATCH_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    batch: _trials_pb2.Batch
    next_page_token: str
    progress: _study_pb2.Progress
    def __init__(self, batch: _Optional[_Union[_trials_pb2.Batch, _Mapping]] = ..., next_page_token: _Optional[str] = ..., progress: _Optional[_Union[_study_pb2.Progress, _Mapping]] = ...) -> None: ...

class TellRequest(_message.Message):
    __slots__ = ("study_id", "report", "validate_only", "correct")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    REPORT_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    CORRECT_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    report: _trials_pb2.Report
    validate_only: bool
    correct: bool
    def __init__(self, study_id: _Optional[str] = ..., report: _Optional[_Union[_trials_pb2.Report, _Mapping]] = ..., validate_only: _Optional[bool] = ..., correct: _Optional[bool] = ...) -> None: ...

class TellResponse(_message.Message):
    __slots__ = ("receipt", "progress", "change")
    RECEIPT_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    receipt: _trials_pb2.Receipt
    progress: _study_pb2.Progress
    change: _study_pb2.Change
    def __init__(self, receipt: _Optional[_Union[_trials_pb2.Receipt, _Mapping]] = ..., progress: _Optional[_Union[_study_pb2.Progress, _Mapping]] = ..., change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class ExportRewardsRequest(_message.Message):
    __slots__ = ("study_id", "include_history")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_HISTORY_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    include_history: bool
    def __init__(self, study_id: _Optional[str] = ..., include_history: _Optional[bool] = ...) -> None: ...

class ExportRewardsResponse(_message.Message):
    __slots__ = ("report", "history")
    REPORT_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    report: _trials_pb2.Report
    history: _trials_pb2.History
    def __init__(self, report: _Optional[_Union[_trials_pb2.Report, _Mapping]] = ..., history: _Optional[_Union[_trials_pb2.History, _Mapping]] = ...) -> None: ...

class ObserveRequest(_message.Message):
    __slots__ = ("study_id", "history", "complete", "remove")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    history: _trials_pb2.History
    complete: bool
    remove: bool
    def __init__(self, study_id: _Optional[str] = ..., history: _Optional[_Union[_trials_pb2.History, _Mapping]] = ..., complete: _Optional[bool] = ..., remove: _Optional[bool] = ...) -> None: ...

class ObserveResponse(_message.Message):
    __slots__ = ("study", "change")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    change: _study_pb2.Change
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class UpdateStudyRequest(_message.Message):
    __slots__ = ("study_id", "market", "tolerance", "complete", "validate_only")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    MARKET_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    market: _market_pb2.Market
    tolerance: float
    complete: bool
    validate_only: bool
    def __init__(self, study_id: _Optional[str] = ..., market: _Optional[_Union[_market_pb2.Market, _Mapping]] = ..., tolerance: _Optional[float] = ..., complete: _Optional[bool] = ..., validate_only: _Optional[bool] = ...) -> None: ...

class UpdateStudyResponse(_message.Message):
    __slots__ = ("study", "change")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    change: _study_pb2.Change
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class AdvanceStudyRequest(_message.Message):
    __slots__ = ("study_id", "batch_id")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    BATCH_ID_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    batch_id: int
    def __init__(self, study_id: _Optional[str] = ..., batch_id: _Optional[int] = ...) -> None: ...

class AdvanceStudyResponse(_message.Message):
    __slots__ = ("study", "change")
    STUDY_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    study: _study_pb2.Study
    change: _study_pb2.Change
    def __init__(self, study: _Optional[_Union[_study_pb2.Study, _Mapping]] = ..., change: _Optional[_Union[_study_pb2.Change, _Mapping]] = ...) -> None: ...

class ListChangesRequest(_message.Message):
    __slots__ = ("study_id", "page_token")
    STUDY_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    study_id: str
    page_token: str
    def __init__(self, study_id: _Optional[str] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListChangesResponse(_message.Message):
    __slots__ = ("changes", "next_page_token")
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[_study_pb2.Change]
    next_page_token: str
    def __init__(self, changes: _Optional[_Iterable[_Union[_study_pb2.Change, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class AssessRequest(_message.Message):
    __slots__ = ("market", "settings", "history", "complete", "include_comparisons", "include_estimates")
    MARKET_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_COMPARISONS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_ESTIMATES_FIELD_NUMBER: _ClassVar[int]
    market: _market_pb2.Market
    settings: _study_pb2.Settings
    history: _trials_pb2.History
    complete: bool
    include_comparisons: bool
    include_estimates: bool
    def __init__(self, market: _Optional[_Union[_market_pb2.Market, _Mapping]] = ..., settings: _Optional[_Union[_study_pb2.Settings, _Mapping]] = ..., history: _Optional[_Union[_trials_pb2.History, _Mapping]] = ..., complete: _Optional[bool] = ..., include_comparisons: _Optional[bool] = ..., include_estimates: _Optional[bool] = ...) -> None: ...

class AssessResponse(_message.Message):
    __slots__ = ("result",)
    RESULT_FIELD_NUMBER: _ClassVar[int]
    result: ReadResultResponse
    def __init__(self, result: _Optional[_Union[ReadResultResponse, _Mapping]] = ...) -> None: ...

class PlanRequest(_message.Message):
    __slots__ = ("market", "settings", "history", "complete")
    MARKET_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    market: _market_pb2.Market
    settings: _study_pb2.Settings
    history: _trials_pb2.History
    complete: bool
    def __init__(self, market: _Optional[_Union[_market_pb2.Market, _Mapping]] = ..., settings: _Optional[_Union[_study_pb2.Settings, _Mapping]] = ..., history: _Optional[_Union[_trials_pb2.History, _Mapping]] = ..., complete: _Optional[bool] = ...) -> None: ...

class PlanResponse(_message.Message):
    __slots__ = ("purchases", "costs", "assumptions")
    PURCHASES_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    ASSUMPTIONS_FIELD_NUMBER: _ClassVar[int]
    purchases: _containers.RepeatedCompositeFieldContainer[_study_pb2.Purchase]
    costs: _containers.RepeatedCompositeFieldContainer[_study_pb2.CostRange]
    assumptions: str
    def __init__(self, purchases: _Optional[_Iterable[_Union[_study_pb2.Purchase, _Mapping]]] = ..., costs: _Optional[_Iterable[_Union[_study_pb2.CostRange, _Mapping]]] = ..., assumptions: _Optional[str] = ...) -> None: ...
