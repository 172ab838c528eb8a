"""Centralized UCB, as a learner for `stablemate.compare` and `stablemate-suite`."""

import numpy as np
from numpy.typing import ArrayLike

from stablemate.benchmark import Market, Outcome


class Ucb:
    def __init__(self, market: Market) -> None:
        self.counts, self.sums = np.zeros(market.shape), np.zeros(market.shape)
        self.unit = market.noise_sd or 1

    def act(self, t: int) -> ArrayLike:
        n = np.maximum(self.counts, 1)
        index = self.sums / n + np.sqrt(3 * np.log(t) / (2 * n))
        return np.where(self.counts > 0, index, np.inf)

    def observe(self, met: Outcome) -> None:
        self.counts[met.players, met.arms] += 1
        self.sums[met.players, met.arms] += met.rewards / self.unit
