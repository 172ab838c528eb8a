"""The oracle that `stablemate conformance` asks for, through the callback named as its argument."""

import os
import random
import sys

import stablemate


def measure(player, arm):
    if player == "absent":
        return None
    i, j, u = int(player[1:]), int(arm[1:]), random.random()
    return (10 * i + j + u, 10 * j + i + u) if two_sided else 10 * i + j + u


def measure_matching(matching):
    return {player: measure(player, arm) for player, arm in matching.items()}


def measure_arrays(trials):
    import numpy as np  # Here, since each case pays for the oracle's start.

    rewards = np.ma.masked_all((len(trials), 1 + two_sided))
    for at, (player, arm) in enumerate(zip(trials.players, trials.arms, strict=True)):
        if (reward := measure(trials.player_names[player], trials.arm_names[arm])) is not None:
            rewards[at] = reward
    return tuple(rewards.T) if two_sided else rewards[:, 0]


with stablemate.Client(os.environ["STABLEMATE_SERVER"]) as client:
    study = client.study(os.environ["STABLEMATE_STUDY"])
    two_sided = study.info().settings.two_sided
    callbacks = {"run": measure, "run_matchings": measure_matching, "run_arrays": measure_arrays}
    getattr(study, sys.argv[1])(callbacks[sys.argv[1]])
