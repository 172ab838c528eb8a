"""The keywords that several calls share, and the engine's names for them."""

from collections.abc import Mapping
from typing import Any, Literal, TypedDict


class AssessSettings(TypedDict, total=False):
    """As for `Client.create_study`."""

    delta: float | None
    tolerance: float
    reward_range: tuple[float, float] | None
    noise_sd: float | Literal["auto"] | None
    two_sided: bool
    minimize: bool
    study_seed: int
    stay_close: float | None


class PlanSettings(AssessSettings, total=False):
    """As for `Client.create_study`."""

    max_matchings: int | None
    max_batch_matchings: int
    batch_growth: float | None
    seat_everyone: bool


# These say how a file is read. A value is text, and may begin with the file's role.
READING_KEYWORDS = ("layout", "header", "better", "columns", "unacceptable", "sheet")
_SAME_NAMES = (
    *PlanSettings.__annotations__,
    *READING_KEYWORDS,
    *("algorithm", "min_gap", "seed", "simulate_sd", "optimal_for", "skip_unknown"),
    *("means", "choices", "replay", "history", "capacities", "prior"),
    *("family", "players", "arms", "capacity", "setting", "gap", "worst_mean", "correlation"),
    *("horizon", "checkpoints", "correct", "dry_run", "name", "data_dir", "in_memory"),
)
# Python's keyword for each of the engine's options that it offers.
KEYWORDS = {name: name for name in _SAME_NAMES} | {"market": "rankings"}


def check_keywords(given: Mapping[str, Any], kind: type) -> None:
    """Raises unless every keyword is a key of the TypedDict `kind`."""
    if unknown := given.keys() - kind.__annotations__.keys():
        choices = ", ".join(kind.__annotations__)
        raise TypeError(f"unknown keyword {min(unknown)!r}; the options are {choices}")
