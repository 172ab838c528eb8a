from stablemate.v1 import market_pb2 as _market_pb2
from stablemate.v1 import study_pb2 as _study_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Question(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    QUESTION_UNSPECIFIED: _ClassVar[Question]
    QUESTION_CERTIFY: _ClassVar[Question]
    QUESTION_BUDGET: _ClassVar[Question]
    QUESTION_REGRET: _ClassVar[Question]
QUESTION_UNSPECIFIED: Question
QUESTION_CERTIFY: Question
QUESTION_BUDGET: Question
QUESTION_REGRET: Question

class Family(_message.Message):
    __slots__ = ("name", "players", "arms", "capacity", "setting", "gap", "worst_mean", "correlation", "noise_sd", "two_sided")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    SETTING_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    WORST_MEAN_FIELD_NUMBER: _ClassVar[int]
    CORRELATION_FIELD_NUMBER: _ClassVar[int]
    NOISE_SD_FIELD_NUMBER: _ClassVar[int]
    TWO_SIDED_FIELD_NUMBER: _ClassVar[int]
    name: str
    players: int
    arms: int
    capacity: int
    setting: int
    gap: float
    worst_mean: float
    correlation: float
    noise_sd: float
    two_sided: bool
    def __init__(self, name: _Optional[str] = ..., players: _Optional[int] = ..., arms: _Optional[int] = ..., capacity: _Optional[int] = ..., setting: _Optional[int] = ..., gap: _Optional[float] = ..., worst_mean: _Optional[float] = ..., correlation: _Optional[float] = ..., noise_sd: _Optional[float] = ..., two_sided: _Optional[bool] = ...) -> None: ...

class Problem(_message.Message):
    __slots__ = ("family", "horizon", "seed", "instance", "market_seed", "checkpoints")
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    HORIZON_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    MARKET_SEED_FIELD_NUMBER: _ClassVar[int]
    CHECKPOINTS_FIELD_NUMBER: _ClassVar[int]
    family: Family
    horizon: int
    seed: int
    instance: int
    market_seed: int
    checkpoints: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, family: _Optional[_Union[Family, _Mapping]] = ..., horizon: _Optional[int] = ..., seed: _Optional[int] = ..., instance: _Optional[int] = ..., market_seed: _Optional[int] = ..., checkpoints: _Optional[_Iterable[int]] = ...) -> None: ...

class Assignment(_message.Message):
    __slots__ = ("arms",)
    ARMS_FIELD_NUMBER: _ClassVar[int]
    arms: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, arms: _Optional[_Iterable[int]] = ...) -> None: ...

class ScoreTables(_message.Message):
    __slots__ = ("players", "arms")
    PLAYERS_FIELD_NUMBER: _ClassVar[int]
    ARMS_FIELD_NUMBER: _ClassVar[int]
    players: _containers.RepeatedScalarFieldContainer[float]
    arms: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, players: _Optional[_Iterable[float]] = ..., arms: _Optional[_Iterable[float]] = ...) -> None: ...

class Move(_message.Message):
    __slots__ = ("matching", "proposals", "scores")
    MATCHING_FIELD_NUMBER: _ClassVar[int]
    PROPOSALS_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    matching: Assignment
    proposals: Assignment
    scores: ScoreTables
    def __init__(self, matching: _Optional[_Union[Assignment, _Mapping]] = ..., proposals: _Optional[_Union[Assignment, _Mapping]] = ..., scores: _Optional[_Union[ScoreTables, _Mapping]] = ...) -> None: ...

class RoundOutcome(_message.Message):
    __slots__ = ("arms", "rewards", "arm_rewards")
    ARMS_FIELD_NUMBER: _ClassVar[int]
    REWARDS_FIELD_NUMBER: _ClassVar[int]
    ARM_REWARDS_FIELD_NUMBER: _ClassVar[int]
    arms: _containers.RepeatedScalarFieldContainer[int]
    rewards: _containers.RepeatedScalarFieldContainer[float]
    arm_rewards: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, arms: _Optional[_Iterable[int]] = ..., rewards: _Optional[_Iterable[float]] = ..., arm_rewards: _Optional[_Iterable[float]] = ...) -> None: ...

class Measures(_message.Message):
    __slots__ = ("round", "regret", "pessimal_regret", "total_regret", "unstable_rounds", "rounds_not_optimal", "envy", "share_right")
    ROUND_FIELD_NUMBER: _ClassVar[int]
    REGRET_FIELD_NUMBER: _ClassVar[int]
    PESSIMAL_REGRET_FIELD_NUMBER: _ClassVar[int]
    TOTAL_REGRET_FIELD_NUMBER: _ClassVar[int]
    UNSTABLE_ROUNDS_FIELD_NUMBER: _ClassVar[int]
    ROUNDS_NOT_OPTIMAL_FIELD_NUMBER: _ClassVar[int]
    ENVY_FIELD_NUMBER: _ClassVar[int]
    SHARE_RIGHT_FIELD_NUMBER: _ClassVar[int]
    round: int
    regret: float
    pessimal_regret: float
    total_regret: float
    unstable_rounds: int
    rounds_not_optimal: int
    envy: float
    share_right: float
    def __init__(self, round: _Optional[int] = ..., regret: _Optional[float] = ..., pessimal_regret: _Optional[float] = ..., total_regret: _Optional[float] = ..., unstable_rounds: _Optional[int] = ..., rounds_not_optimal: _Optional[int] = ..., envy: _Optional[float] = ..., share_right: _Optional[float] = ...) -> None: ...

class Score(_message.Message):
    __slots__ = ("checkpoints", "answer", "correct", "stopped", "matchings", "rewards", "run_seed")
    CHECKPOINTS_FIELD_NUMBER: _ClassVar[int]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    CORRECT_FIELD_NUMBER: _ClassVar[int]
    STOPPED_FIELD_NUMBER: _ClassVar[int]
    MATCHINGS_FIELD_NUMBER: _ClassVar[int]
    REWARDS_FIELD_NUMBER: _ClassVar[int]
    RUN_SEED_FIELD_NUMBER: _ClassVar[int]
    checkpoints: _containers.RepeatedCompositeFieldContainer[Measures]
    answer: Assignment
    correct: bool
    stopped: bool
    matchings: int
    rewards: int
    run_seed: int
    def __init__(self, checkpoints: _Optional[_Iterable[_Union[Measures, _Mapping]]] = ..., answer: _Optional[_Union[Assignment, _Mapping]] = ..., correct: _Optional[bool] = ..., stopped: _Optional[bool] = ..., matchings: _Optional[int] = ..., rewards: _Optional[int] = ..., run_seed: _Optional[int] = ...) -> None: ...

class ResetRequest(_message.Message):
    __slots__ = ("problem", "previous_episode_id")
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_EPISODE_ID_FIELD_NUMBER: _ClassVar[int]
    problem: Problem
    previous_episode_id: str
    def __init__(self, problem: _Optional[_Union[Problem, _Mapping]] = ..., previous_episode_id: _Optional[str] = ...) -> None: ...

class ResetResponse(_message.Message):
    __slots__ = ("episode_id", "market", "accepted_rewards", "noise_sd", "two_sided", "minimize", "checkpoints", "learner_seed", "default_learners")
    EPISODE_ID_FIELD_NUMBER: _ClassVar[int]
    MARKET_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_REWARDS_FIELD_NUMBER: _ClassVar[int]
    NOISE_SD_FIELD_NUMBER: _ClassVar[int]
    TWO_SIDED_FIELD_NUMBER: _ClassVar[int]
    MINIMIZE_FIELD_NUMBER: _ClassVar[int]
    CHECKPOINTS_FIELD_NUMBER: _ClassVar[int]
    LEARNER_SEED_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_LEARNERS_FIELD_NUMBER: _ClassVar[int]
    episode_id: str
    market: _market_pb2.Market
    accepted_rewards: _study_pb2.RewardRange
    noise_sd: float
    two_sided: bool
    minimize: bool
    checkpoints: _containers.RepeatedScalarFieldContainer[int]
    learner_seed: int
    default_learners: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, episode_id: _Optional[str] = ..., market: _Optional[_Union[_market_pb2.Market, _Mapping]] = ..., accepted_rewards: _Optional[_Union[_study_pb2.RewardRange, _Mapping]] = ..., noise_sd: _Optional[float] = ..., two_sided: _Optional[bool] = ..., minimize: _Optional[bool] = ..., checkpoints: _Optional[_Iterable[int]] = ..., learner_seed: _Optional[int] = ..., default_learners: _Optional[_Iterable[str]] = ...) -> None: ...

class StepRequest(_message.Message):
    __slots__ = ("episode_id", "moves", "guess")
    EPISODE_ID_FIELD_NUMBER: _ClassVar[int]
    MOVES_FIELD_NUMBER: _ClassVar[int]
    GUESS_FIELD_NUMBER: _ClassVar[int]
    episode_id: str
    moves: _containers.RepeatedCompositeFieldContainer[Move]
    guess: Assignment
    def __init__(self, episode_id: _Optional[str] = ..., moves: _Optional[_Iterable[_Union[Move, _Mapping]]] = ..., guess: _Optional[_Union[Assignment, _Mapping]] = ...) -> None: ...

class StepResponse(_message.Message):
    __slots__ = ("outcomes", "rounds_left")
    OUTCOMES_FIELD_NUMBER: _ClassVar[int]
    ROUNDS_LEFT_FIELD_NUMBER: _ClassVar[int]
    outcomes: _containers.RepeatedCompositeFieldContainer[RoundOutcome]
    rounds_left: int
    def __init__(self, outcomes: _Optional[_Iterable[_Union[RoundOutcome, _Mapping]]] = ..., rounds_left: _Optional[int] = ...) -> None: ...

class SolveRequest(_message.Message):
    __slots__ = ("episode_id", "scores", "optimal_for_arms")
    EPISODE_ID_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    OPTIMAL_FOR_ARMS_FIELD_NUMBER: _ClassVar[int]
    episode_id: str
    scores: ScoreTables
    optimal_for_arms: bool
    def __init__(self, episode_id: _Optional[str] = ..., scores: _Optional[_Union[ScoreTables, _Mapping]] = ..., optimal_for_arms: _Optional[bool] = ...) -> None: ...

class SolveResponse(_message.Message):
    __slots__ = ("matching",)
    MATCHING_FIELD_NUMBER: _ClassVar[int]
    matching: Assignment
    def __init__(self, matching: _Optional[_Union[Assignment, _Mapping]] = ...) -> None: ...

class DeclareRequest(_message.Message):
    __slots__ = ("episode_id", "answer")
    EPISODE_ID_FIELD_NUMBER: _ClassVar[int]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    episode_id: str
    answer: Assignment
    def __init__(self, episode_id: _Optional[str] = ..., answer: _Optional[_Union[Assignment, _Mapping]] = ...) -> None: ...

class DeclareResponse(_message.Message):
    __slots__ = ("score", "means", "optimal")
    SCORE_FIELD_NUMBER: _ClassVar[int]
    MEANS_FIELD_NUMBER: _ClassVar[int]
    OPTIMAL_FIELD_NUMBER: _ClassVar[int]
    score: Score
    means: _containers.RepeatedScalarFieldContainer[float]
    optimal: Assignment
    def __init__(self, score: _Optional[_Union[Score, _Mapping]] = ..., means: _Optional[_Iterable[float]] = ..., optimal: _Optional[_Union[Assignment, _Mapping]] = ...) -> None: ...

class RunLearnerRequest(_message.Message):
    __slots__ = ("problem", "learner")
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    LEARNER_FIELD_NUMBER: _ClassVar[int]
    problem: Problem
    learner: str
    def __init__(self, problem: _Optional[_Union[Problem, _Mapping]] = ..., learner: _Optional[str] = ...) -> None: ...

class RunLearnerResponse(_message.Message):
    __slots__ = ("score",)
    SCORE_FIELD_NUMBER: _ClassVar[int]
    score: Score
    def __init__(self, score: _Optional[_Union[Score, _Mapping]] = ...) -> None: ...

class GetSuiteRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class SuiteProblem(_message.Message):
    __slots__ = ("name", "description", "question", "problem", "instances", "learners")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    QUESTION_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    INSTANCES_FIELD_NUMBER: _ClassVar[int]
    LEARNERS_FIELD_NUMBER: _ClassVar[int]
    name: str
    description: str
    question: Question
    problem: Problem
    instances: int
    learners: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., question: _Optional[_Union[Question, str]] = ..., problem: _Optional[_Union[Problem, _Mapping]] = ..., instances: _Optional[int] = ..., learners: _Optional[_Iterable[str]] = ...) -> None: ...

class GetSuiteResponse(_message.Message):
    __slots__ = ("name", "problems")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PROBLEMS_FIELD_NUMBER: _ClassVar[int]
    name: str
    problems: _containers.RepeatedCompositeFieldContainer[SuiteProblem]
    def __init__(self, name: _Optional[str] = ..., problems: _Optional[_Iterable[_Union[SuiteProblem, _Mapping]]] = ...) -> None: ...
