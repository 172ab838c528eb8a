"""Every way of answering gives the reference counts on the reward tape."""

import csv
import itertools
import json
from collections import defaultdict

import numpy as np
import pytest

import stablemate
from support import ROOT

FOLDER = ROOT / "tests/data/reference-runs/n03-setting1"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
G = 0x9E3779B97F4A7C15
MASK = 2**64 - 1


def mix(z):
    z = (z + G) & MASK
    z = ((z ^ z >> 30) * 0xBF58476D1CE4E5B9) & MASK
    z = ((z ^ z >> 27) * 0x94D049BB133111EB) & MASK
    return z ^ z >> 31


def uniform(seed, p, a, k):
    """Takes integers, or arrays of uint64."""
    return (mix(mix(mix(mix(seed) + p) + a) + k * G) >> 11) / 2**53


def rows(name):
    return list(csv.reader((FOLDER / name).read_text().splitlines()))[1:]


MEANS = {(player, arm): float(mean) for player, arm, mean in rows("means.csv")}
PLAYERS, ARMS = (list(dict.fromkeys(names)) for names in zip(*MEANS, strict=True))


def reward(player, arm, k):
    return uniform(EXPECTED["seed"], PLAYERS.index(player), ARMS.index(arm), k) < MEANS[player, arm]


def counting_callback():
    numbers = defaultdict(itertools.count)
    return lambda player, arm: reward(player, arm, next(numbers[player, arm]))


def by_pair(study):
    return study.run(counting_callback())


def by_matching(study):
    measure = counting_callback()

    def callback(matching):
        assert len(set(matching.values())) == len(matching)
        return {player: measure(player, arm) for player, arm in matching.items()}

    return study.run_matchings(callback)


def by_array(study):
    means = np.array([[MEANS[player, arm] for arm in ARMS] for player in PLAYERS])

    def callback(trials):
        assert (trials.player_names, trials.arm_names) == (tuple(PLAYERS), tuple(ARMS))
        p, a, k = np.array([trials.players, trials.arms, trials.numbers], dtype=np.uint64)
        return uniform(EXPECTED["seed"], p, a, k) < means[p, a]

    return study.run_arrays(callback)


def by_asking(study):
    while trials := list(itertools.chain(*study.ask())):
        study.tell({t: reward(t.player, t.arm, t.number) for t in reversed(trials)})
    return study.result()


def test_the_tape_has_the_documented_values():
    assert [uniform(7, 1, 2, k) for k in (0, 1)] == [0.7112131501315474, 0.526077471994695]


@pytest.mark.parametrize(
    ("algorithm", "answer"),
    [(algorithm, by_pair) for algorithm in EXPECTED["runs"]]
    + [("adaptive", answer) for answer in (by_matching, by_array, by_asking)],
)
def test_reference_counts(algorithm, answer):
    rankings = {arm: ranking for arm, *ranking in rows("market.csv")}
    with stablemate.local(in_memory=True) as client:
        result = answer(
            client.create_study(
                "tape", rankings, players=PLAYERS, algorithm=algorithm, delta=EXPECTED["delta"]
            )
        )
    counts = EXPECTED["runs"][algorithm]
    assert {name: getattr(result.progress, name) for name in counts} == counts
    assert result.matching == EXPECTED["matching"]
