"""What an oracle must know of a study: the names behind the indices, and what a reward may be."""

import math
import sys
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from stablemate._releases import is_from_first_release
from stablemate.errors import RewardError, too_old
from stablemate.info import optional_field
from stablemate.trials import Reward
from stablemate.v1 import market_pb2, study_pb2, trials_pb2


class Description:
    def __init__(self, parts: Iterable[trials_pb2.Description]) -> None:
        whole = trials_pb2.Description()
        for part in parts:
            whole.MergeFrom(part)
        self.players = tuple(whole.players)
        self.arms = tuple(whole.arms)
        self.created = whole.study.create_time.ToNanoseconds()
        self.two_sided = whole.study.settings.two_sided
        self.update_count = whole.study.update_count
        self._is_of_first_release = is_from_first_release(whole.study)
        self.set_accepted_rewards(whole.study)

    @cached_property
    def player_indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.players)}

    @cached_property
    def arm_indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.arms)}

    def describes(self, study: study_pb2.Study) -> bool:
        """Names are only ever appended, so their counts show whether any has joined."""
        known = self.created, len(self.players), len(self.arms)
        return known == (study.create_time.ToNanoseconds(), study.player_count, study.arm_count)

    def begins_with(self, market: Sequence[market_pb2.Market]) -> bool:
        """Whether the players and arms in these parts have their positions as indices."""
        players = tuple(name for part in market for name in part.players)
        arms = tuple(arm.name for part in market for arm in part.arms)
        return (players, arms) == (self.players[: len(players)], self.arms[: len(arms)])

    def has_names_for(self, matchings: Iterable[trials_pb2.Matching]) -> bool:
        return all(
            max(matching.players) < len(self.players) and max(matching.arms) < len(self.arms)
            for matching in matchings
        )

    def require(self, feature: str) -> None:
        """Raises for a server of release 0.1, which ignores the fields that it does not know."""
        if self._is_of_first_release:
            raise too_old(feature)

    def set_accepted_rewards(self, study: study_pb2.Study) -> None:
        bounds = (
            optional_field(study, "accepted_rewards")
            # A server of release 0.1 states at most the range.
            or optional_field(study.settings, "reward_range")
            or study_pb2.RewardRange(low=-sys.float_info.max, high=sys.float_info.max)
        )
        self.low: float = bounds.low
        self.high: float = bounds.high

    def check(self, reward: Reward, player: str, arm: str) -> tuple[float, float]:
        """Returns the player's and the arm's reward, with NaN for one that is missing."""
        if reward is None:
            return math.nan, math.nan
        if not self.two_sided:
            return self._number(reward, "reward", player, arm), math.nan
        pair: Any = reward
        try:
            own, arms = pair
        except (TypeError, ValueError):
            raise RewardError(
                f"the study is two-sided, so {player!r} with {arm!r} needs "
                f"(the player's reward, the arm's reward) or None, not {reward!r}"
            ) from None
        return (
            self._number(own, "reward", player, arm),
            self._number(arms, "arm's reward", player, arm),
        )

    def _number(self, value: Any, what: str, player: str, arm: str) -> float:
        try:
            number = math.nan if isinstance(value, str | bytes) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if self.low <= number <= self.high:
            return number
        if math.isfinite(number):
            fault = f"outside the study's range [{self.low:g}, {self.high:g}]"
        else:
            fault = "not a finite number"
        raise RewardError(f"the {what} of {player!r} with {arm!r} is {value!r}, which is {fault}")
