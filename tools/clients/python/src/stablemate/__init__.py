"""Learn a stable matching from noisy rewards.

means = [[0.3, 0.8], [0.7, 0.2]]  # Players down, arms across; or a function that makes a trial.
rankings = [[0, 1], [1, 0]]  # Each arm's players, best first.
print(stablemate.learn(means, rankings).matching)
"""

from typing import TYPE_CHECKING, Any

from stablemate import aio
from stablemate._history import History
from stablemate._local import LocalClient, local
from stablemate._plan import CostRange, Plan, Purchase
from stablemate._prior import Prior
from stablemate.changes import Change
from stablemate.client import Client
from stablemate.errors import (
    AlreadyExistsError,
    InputError,
    InvalidArgumentError,
    NotFoundError,
    ResourceExhaustedError,
    RewardError,
    ServerError,
    StablemateError,
    StablemateWarning,
    UnauthenticatedError,
    UnavailableError,
)
from stablemate.info import (
    Algorithm,
    NoiseConflict,
    Progress,
    Settings,
    Status,
    StopReason,
    StudyInfo,
)
from stablemate.jobs import Generated, assess, generate, learn, plan, solve
from stablemate.messages import Message
from stablemate.result import Comparison, Estimate, Match, PairEstimate, Result, Solution
from stablemate.study import Study
from stablemate.trials import Lease, Receipt, Reward, Trial

if TYPE_CHECKING:
    from stablemate.benchmark import Environment as Environment
    from stablemate.benchmark import compare as compare


def __getattr__(name: str) -> Any:
    """These two need NumPy, which is optional and slow to import."""
    if name not in ("Environment", "compare"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from stablemate import benchmark

    return getattr(benchmark, name)


__all__ = [
    "Algorithm",
    "AlreadyExistsError",
    "Change",
    "Client",
    "Comparison",
    "CostRange",
    "Estimate",
    "Generated",
    "History",
    "InputError",
    "InvalidArgumentError",
    "Lease",
    "LocalClient",
    "Match",
    "Message",
    "NoiseConflict",
    "NotFoundError",
    "PairEstimate",
    "Plan",
    "Prior",
    "Progress",
    "Purchase",
    "Receipt",
    "ResourceExhaustedError",
    "Result",
    "Reward",
    "RewardError",
    "ServerError",
    "Settings",
    "Solution",
    "StablemateError",
    "StablemateWarning",
    "Status",
    "StopReason",
    "Study",
    "StudyInfo",
    "Trial",
    "UnauthenticatedError",
    "UnavailableError",
    "aio",
    "assess",
    "generate",
    "learn",
    "local",
    "plan",
    "solve",
]
