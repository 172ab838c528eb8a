"""Learn a stable matching from noisy rewards, with a Stablemate server.

with stablemate.Client("127.0.0.1:7450") as client:
    study = client.create_study("demo", rankings={"north": ["ann", "bo"], "south": ["bo", "ann"]})
    print(study.run(measure).matching)
"""

from stablemate._history import History
from stablemate._local import local
from stablemate._prior import Prior
from stablemate.changes import Change
from stablemate.client import Client
from stablemate.errors import (
    AlreadyExistsError,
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
from stablemate.info import Algorithm, NoiseConflict, Progress, Settings, Status, StudyInfo
from stablemate.plan import CostRange, Plan, Purchase
from stablemate.result import Comparison, Estimate, Match, PairEstimate, Result
from stablemate.study import Study
from stablemate.trials import Lease, Receipt, Reward, Trial

__all__ = [
    "Algorithm",
    "AlreadyExistsError",
    "Change",
    "Client",
    "Comparison",
    "CostRange",
    "Estimate",
    "History",
    "InvalidArgumentError",
    "Lease",
    "Match",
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
    "StablemateError",
    "StablemateWarning",
    "Status",
    "Study",
    "StudyInfo",
    "Trial",
    "UnauthenticatedError",
    "UnavailableError",
    "local",
]
