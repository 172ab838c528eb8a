"""The environment for Gymnasium. Importing this registers "stablemate/Matching-v0"."""

from typing import Any, Literal, Unpack

from stablemate._extras import needs_extra
from stablemate._tables import Table
from stablemate.benchmark._environment import Environment, ProblemOptions
from stablemate.errors import InputError

with needs_extra("gymnasium"):
    import gymnasium
    import numpy as np
    from gymnasium import spaces


class MatchingEnv(gymnasium.Env[dict[str, Any], Any]):
    """An episode is `horizon` rounds, on a market given as to `stablemate.compare`.

    An action names an arm, or -1, for each player. Each arm takes its favourites among those who
    name it, so every action is valid, and a matching is played as it is. With `action="scores"` it
    is a table from -1 to 1, or two if the market is two-sided, whose deferred acceptance is played.

    An observation has each player's `arms` and `rewards` from the last round, with -1 and 0 if it
    met none. The reward is their sum, negated if they are costs. The last step's info has the
    run's `score`, and `market` is the episode's `Market`.
    """

    def __init__(
        self,
        means: Table = None,
        rankings: Table = None,
        *,
        action: Literal["proposals", "scores"] = "proposals",
        market_seed: int | None = None,
        render_mode: None = None,
        **options: Unpack[ProblemOptions],
    ) -> None:
        if action not in ("proposals", "scores"):
            raise InputError(f'action is "proposals" or "scores", not {action!r}')
        if render_mode is not None:
            raise InputError("this environment does not render")
        self._environment = Environment(means, rankings, **options)
        self._proposals, self._market_seed = action == "proposals", market_seed
        self._rounds_left = 0
        self.market = market = self._environment.reset(market_seed=market_seed)
        players, arms = market.shape

        def arm_space() -> spaces.MultiDiscrete:
            return spaces.MultiDiscrete([arms + 1] * players, start=[-1] * players)

        tables = (2, players, arms) if market.two_sided else (players, arms)
        self.action_space = arm_space() if self._proposals else spaces.Box(-1, 1, tables)
        # The checker warns of an infinite bound, and no reward comes near this one.
        low, high = market.reward_range or (-1e120, 1e120)
        self._rewards = ["rewards", "arm_rewards"] if market.two_sided else ["rewards"]
        observed: dict[str, spaces.Space[Any]] = {"arms": arm_space()}
        for key in self._rewards:
            observed[key] = spaces.Box(min(low, 0), max(high, 0), (players,), np.float64)
        self.observation_space = spaces.Dict(observed)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """A seed gives the run of `Environment.reset`. The info has the arms' `rankings`."""
        super().reset(seed=seed)
        run_seed = int(self.np_random.integers(2**49)) if seed is None else seed
        self.market = self._environment.reset(run_seed, market_seed=self._market_seed)
        self._rounds_left = self.market.horizon
        players = len(self.market.players)
        nothing = {key: np.zeros(players) for key in self._rewards}
        return {"arms": np.full(players, -1), **nothing}, {"rankings": self.market.rankings}

    def step(self, action: Any) -> tuple[dict[str, Any], float, bool, bool, dict[str, Any]]:
        if self._rounds_left == 0:
            raise gymnasium.error.ResetNeeded("no episode is open; call reset() first")
        outcome = self._environment.step(action, decentralized=self._proposals)
        self._rounds_left -= 1
        observation: dict[str, Any] = {"arms": outcome.matching}
        for key in self._rewards:
            observation[key] = np.zeros(len(outcome.matching))
            observation[key][outcome.players] = getattr(outcome, key)
        reward = float(outcome.rewards.sum()) * (-1 if self.market.minimize else 1)
        info = {} if self._rounds_left else {"score": self._environment.declare()}
        return observation, reward, False, self._rounds_left == 0, info

    def close(self) -> None:
        self._environment.close()


gymnasium.register("stablemate/Matching-v0", "stablemate.gym:MatchingEnv")
