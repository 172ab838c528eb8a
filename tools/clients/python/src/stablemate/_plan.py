"""What trials would buy and cost: a model's estimates, by simulation, and no guarantee."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

from stablemate._display import frame_of, html_of
from stablemate.info import optional_field
from stablemate.v1 import service_pb2, study_pb2


@dataclass(frozen=True, slots=True)
class CostRange:
    """An estimate of the further matchings that certifying takes. An end over a million is None."""

    tolerance: float
    low: int | None
    high: int | None

    @classmethod
    def from_proto(cls, cost: study_pb2.CostRange) -> Self:
        return cls(cost.tolerance, optional_field(cost, "low"), optional_field(cost, "high"))


@dataclass(frozen=True, slots=True)
class Purchase:
    """An estimate of what "budgeted" makes of `matchings`, on average.

    `share_right` of the players get their true place. `envy` is what a player would gain from the
    best arm that would take it, in reward units.
    """

    matchings: int
    share_right: float
    envy: float


@dataclass(frozen=True, slots=True)
class Plan:
    """Estimates by budget, and by tolerance. `assumptions` says how the markets were drawn."""

    purchases: list[Purchase]
    costs: list[CostRange]
    assumptions: str

    def to_frame(self, table: Literal["purchases", "costs"] = "purchases") -> Any:
        """Returns one of the two lists as a pandas DataFrame."""
        return frame_of([asdict(row) for row in getattr(self, table)])

    def _repr_html_(self) -> str:
        costs = [
            {
                key: "over a million" if value is None else value
                for key, value in asdict(cost).items()
            }
            for cost in self.costs
        ]
        bought = html_of([asdict(row) for row in self.purchases], "What a budget would buy.")
        estimates = f"Both tables are a model's estimates. {self.assumptions}"
        return bought + html_of(costs, f"The matchings that certifying would take. {estimates}")

    @classmethod
    def from_proto(cls, plan: service_pb2.PlanResponse) -> Self:
        return cls(
            [Purchase(each.matchings, each.share_right, each.envy) for each in plan.purchases],
            [CostRange.from_proto(cost) for cost in plan.costs],
            plan.assumptions,
        )
