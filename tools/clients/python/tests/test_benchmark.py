"""Learners in Python, through `compare` and Gymnasium."""

import io
import runpy
import subprocess
import warnings

import gymnasium
import numpy as np
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env

import stablemate
import stablemate.gym
from support import BINARY, ROOT, manual_blocks

UCB_FILE = ROOT / "tools/clients/python/examples/ucb.py"
Ucb = runpy.run_path(str(UCB_FILE))["Ucb"]
MEANS = {"ann": {"north": 0.2, "south": 0.9}, "bo": {"north": 0.6}, "cy": {"south": 0.5}}
RANKINGS = {"north": ["ann", "bo"], "south": ["cy", "ann"]}
LOG = pd.DataFrame(
    [(p, a, mean + off) for p in MEANS for a, mean in MEANS[p].items() for off in (-0.1, 0.1)],
    columns=["player", "arm", "reward"],
)


@pytest.mark.parametrize(
    "market",
    [
        {"family": "fixed-gap", "players": 5},
        {"family": "global", "players": 4, "arms": 6, "gap": 0.5, "noise_sd": 2},
        {"family": "correlated", "players": 7, "arms": 3, "capacity": 2},
        {"means": MEANS, "rankings": {**RANKINGS, "south": ["ann", "cy"]}},
        {"replay": LOG, "rankings": {**RANKINGS, "south": ["ann", "cy"]}},
    ],
)
def test_twenty_lines_of_ucb_score_exactly_as_the_built_in_one(market):
    frame = stablemate.compare([Ucb, "ucb"], **market, horizon=300, instances=2, curves=True)
    ours, built_in = (
        rows.drop(columns="algorithm").to_dict("records") for _, rows in frame.groupby("algorithm")
    )
    assert ours == built_in
    assert ours[-1]["unstable_rounds"] > 0


def test_the_runs_are_those_of_experiment():
    frame = stablemate.compare(family="paper", players=4, horizon=200, instances=3, seed=5)
    flags = ["--sizes=4", "--settings=1", "--horizon=200", "--instances=3", "--seed=5", "--out=-"]
    rows = pd.read_csv(io.BytesIO(subprocess.check_output([BINARY, "experiment", *flags])))
    assert frame["algorithm"].nunique() == 7
    shared = list(frame.columns.intersection(rows.columns))
    assert {"regret", "envy", "run_seed", "matchings"} < set(shared)
    pd.testing.assert_frame_equal(frame[shared], rows[shared], check_dtype=False, atol=1e-4)


def test_a_learner_may_propose_guess_and_stop():
    class Hasty:
        decentralized = True

        def __init__(self, market):
            self.market, self.rounds = market, 0

        def act(self, t):
            return [0, 0, 1]

        def observe(self, met):
            assert list(met.matching) == [0, -1, 1]
            self.rounds += 1

        def guess(self):
            return [1, 0, -1] if self.rounds < 3 else self.market.deferred_acceptance(np.eye(3, 2))

        def done(self):
            return self.rounds == 3

    options = {"horizon": 10, "checkpoints": [2], "instances": 1, "curves": True}
    frame = stablemate.compare([Hasty, "etc"], MEANS, RANKINGS, **options)[:2]
    assert list(frame["share_right"]) == [0, 1]
    assert frame.loc[1, ["matchings", "stopped", "correct"]].tolist() == [3, True, True]


@pytest.mark.parametrize(
    ("learners", "options", "cause"),
    [
        ("ubc", {}, "choose from"),
        ([Ucb, Ucb], {}, "the same name"),
        ([object()], {}, "your class itself"),
        ([lambda market: market], {}, "has no act"),
        ("ca-ts", {"two_sided": True}, "needs the arms' rankings"),
        ("ucb", {"capacities": [1]}, "does not go with a family"),
        ("ucb", {"horizon": None}, "give the number of rounds"),
    ],
)
def test_a_mistake_is_named(learners, options, cause):
    options = {"family": "global", "players": 2, "horizon": 3, "instances": 1} | options
    with pytest.raises(stablemate.StablemateError, match=cause):
        stablemate.compare(learners, **options)


@pytest.mark.parametrize("action", ["proposals", "scores"])
@pytest.mark.parametrize(
    "market", [{"family": "two-sided", "players": 3}, {"means": MEANS, "rankings": RANKINGS}]
)
def test_gymnasiums_checker_has_nothing_to_say(action, market):
    with gymnasium.make("stablemate/Matching-v0", **market, horizon=4, action=action) as env:
        with warnings.catch_warnings(action="error"):
            check_env(env.unwrapped)
        env.reset(seed=1)
        steps = [env.step(env.action_space.sample()) for _ in range(4)]
    assert [truncated for *_, truncated, _ in steps] == [False, False, False, True]
    assert steps[-1][-1]["score"].matchings == 4


def test_the_page_runs_and_shows_the_example_as_it_is():
    names = {}
    for block in (blocks := manual_blocks("benchmark.md")):
        exec(block, names)
    assert names["score"].matchings > 0
    assert blocks[0][blocks[0].index("class Ucb") :] in UCB_FILE.read_text()


def test_a_two_sided_market_of_your_own_gives_no_order_away():
    means = np.array([[0.9, 0.5, 0.1]] * 3)
    arm_means = means.T[::-1]
    with stablemate.Environment(
        means, [[2, 1, 0]] * 3, arm_means=arm_means, two_sided=True, horizon=5
    ) as environment:
        ties = np.zeros((3, 3))
        assert list(environment.reset().deferred_acceptance(ties, ties)) == [0, 1, 2]
        assert environment.declare().optimal == [2, 1, 0]


def test_a_reset_without_a_seed_gives_a_new_run():
    with stablemate.Environment(family="fixed-gap", players=3, horizon=3) as environment:
        seeds = [environment.reset() and environment.declare().run_seed for _ in range(3)]
    assert seeds == [0, 1, 2]


def test_a_problem_has_as_many_runs_as_in_the_suite():
    assert len(stablemate.compare("ucb", problem="budget-global")) == 100


def test_etc_is_scored_on_the_matching_that_it_keeps():
    runs = stablemate.compare(
        "etc:h=1", family="global", players=3, gap=0.2, noise_sd=1, horizon=300
    )
    kept_a_wrong_one = runs["rounds_not_optimal"] > 3
    assert kept_a_wrong_one.any()
    assert list(runs["correct"]) == list(~kept_a_wrong_one)


@pytest.mark.parametrize(
    ("traits", "cause"),
    [
        ({"decentralised": True}, "with a z"),
        ({"decentralized": True}, "hides the arms' rankings"),
        ({"done": lambda self: [False] * 3}, "True or False"),
    ],
)
def test_a_learners_slip_is_refused(traits, cause):
    with pytest.raises(stablemate.InputError, match=cause):
        stablemate.compare(
            [type("Slip", (Ucb,), traits), "ucb"], family="two-sided", players=3, horizon=5
        )
