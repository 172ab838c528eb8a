import importlib
import math
import pickle

import numpy as np
import pytest

import stablemate
from support import MATCHING, PLAYERS, RANKINGS, Source, stored


def test_creating_again_opens_the_study(client):
    importlib.import_module("distributed")  # It changes how every error is pickled.
    first = client.create_study("demo", RANKINGS).info()
    assert client.create_study("demo", RANKINGS).info() == first == client.study("demo").info()
    with pytest.raises(stablemate.AlreadyExistsError, match="demo") as caught:
        client.create_study("demo", RANKINGS, delta=0.2)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.message) == (stablemate.AlreadyExistsError, caught.value.message)


@pytest.mark.parametrize(
    "settings",
    [
        {"algorithm": "naive", "min_gap": 0.2, "reward_range": (-1, 3), "delta": 0.2},
        {"noise_sd": 2, "tolerance": 0.1, "two_sided": True, "batch_growth": 0.5},
        {"max_matchings": 99, "max_batch_matchings": 7},
        {"noise_sd": "auto", "minimize": True},
    ],
)
def test_settings_reach_the_server(client, settings):
    in_force = client.create_study("demo", RANKINGS, **settings).info().settings
    assert {name: getattr(in_force, name) for name in settings} == settings


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"delta": 0}, stablemate.InvalidArgumentError, "delta"),
        ({"rankings": {"north": ["ann", "ann"]}}, stablemate.InvalidArgumentError, "ann"),
        ({"rankings": {"north": "ann"}}, TypeError, "'north' must be a list"),
        ({"rankings": {"north": [7]}}, TypeError, "'north': a name must be a string"),
        ({"capacities": {"west": 2}}, ValueError, "'west'"),
        ({"players": ["ann"]}, ValueError, "'north' ranks 'bo'"),
        ({"algorithm": "best"}, ValueError, "choose from"),
        ({"noise_sd": 1, "reward_range": (0, 1)}, ValueError, "not both"),
        ({"noise_sd": "auto", "reward_range": (0, 1)}, ValueError, "not both"),
        ({"noise_sd": "2"}, ValueError, "a number or \"auto\", not '2'"),
    ],
)
def test_a_bad_study_names_its_fault(client, arguments, error, cause):
    with pytest.raises(error, match=cause):
        client.create_study("demo", **{"rankings": RANKINGS, **arguments})
    assert client.list_studies() == []


def test_the_result_has_its_evidence(study):
    source = Source()
    assert study.run(source).estimates == {}
    result = study.result(estimates=True)
    assert sum(pair.estimate.samples for pair in result.estimates.values()) == source.calls
    estimate = result.matches["ann"].estimate
    assert estimate == result.estimates["ann", "south"].estimate
    assert estimate.low < estimate.mean == pytest.approx(0.7, abs=1e-3)
    assert {(r.side, r.agent, r.better, r.sure) for r in result.reasons} == {
        ("players", player, arm, True) for player, arm in MATCHING.items()
    }
    assert study.result(reasons=False).reasons == []


@pytest.mark.parametrize("arrays", [False, True])
def test_two_sides_with_capacities_and_missing_rewards(client, arrays):
    liked = {"ann": 0.1, "bo": 0.8, "cy": 0.9}
    study = client.create_study(
        "demo", {"north": liked}, players=liked, capacities={"north": 2}, two_sided=True
    )
    missing = iter([True, False, True])

    def by_array(trials):
        arms = np.array([liked[name] for name in trials.player_names])[trials.players]
        mask = [next(missing, False) for _ in arms]
        return np.full(len(trials), 0.5), np.ma.array(np.where(mask, 99, arms), mask=mask)

    def by_pair(player, arm):
        return None if next(missing, False) else (0.5, liked[player])

    result = study.run_arrays(by_array) if arrays else study.run(by_pair)
    assert result.matching == {"ann": None, "bo": "north", "cy": "north"}
    assert result.matches["ann"].unmatched_reason == "outranked"
    assert result.matches["bo"].arm_estimate.mean == pytest.approx(0.8)
    assert result.progress.missing_rewards == 2
    assert {reward for _, reward in study.export()} == {None, *((0.5, r) for r in liked.values())}


@pytest.mark.parametrize(
    ("method", "two_sided", "returned", "cause"),
    [
        ("run", False, "0.5", "'0.5', which is not a finite number"),
        ("run", False, (0.5, 0.5), "not a finite number"),
        ("run", True, 0.5, "two-sided"),
        ("run", True, (0.5, math.inf), "arm's reward"),
        ("run_matchings", False, [0.5, 0.5], "not a list"),
        ("run_matchings", False, {}, "no reward for"),
        ("run_arrays", False, 0.5, "must return an array"),
        ("run_arrays", True, None, "must return two arrays"),
    ],
)
def test_a_reward_of_the_wrong_shape_names_its_fault(client, method, two_sided, returned, cause):
    study = client.create_study("demo", RANKINGS, players=PLAYERS, two_sided=two_sided)
    with pytest.raises(stablemate.RewardError, match=cause):
        getattr(study, method)(lambda *_: returned)
    assert not stored(study)


def test_ask_and_tell(client):
    study = client.create_study("demo", RANKINGS, algorithm="uniform")
    [[trial]] = study.ask(players=["ann"], limit=1)
    assert trial.player == "ann"
    assert study.tell({trial: 0.5}) == (1, 0)
    assert study.tell({trial: 0.5}) == (0, 1)
    with pytest.raises(stablemate.AlreadyExistsError, match="ann"):
        study.tell({trial: 0.6})
    [other] = study.ask(players=["bo"])[0]
    with pytest.raises(stablemate.InvalidArgumentError):
        study.tell({other: 0.5, trial._replace(batch=9): 0.5})
    with pytest.raises(ValueError, match="'zed'"):
        study.tell({trial._replace(player="zed"): 0.5})
    with pytest.raises(ValueError, match="players is empty"):
        study.ask(players=[])
    assert dict(study.export()) == {trial: 0.5}


def test_the_names_are_downloaded_once(proxy):
    players = [f"{number:0200}" for number in range(1000)]
    with stablemate.Client(proxy.address) as client:
        study = client.create_study("demo", {"north": players, "south": players}, tolerance=0.1)
        trial = study.ask()[0][0]
        before = proxy.bytes_to_client
        assert study.tell({trial: 0.5}) == (1, 0)
    assert proxy.bytes_to_client - before < 10_000


def test_known_names_are_not_used_for_another_study_of_the_same_id(client, study):
    study.ask()
    study.delete()
    client.create_study(study.id, RANKINGS, players=PLAYERS[::-1])
    trial = study.ask(players=["ann"])[0][0]
    study.tell({trial: 0.5})
    assert stored(client.study(study.id)) == {("ann", trial.arm, 0.5): 1}


def test_arrays_in_an_order_that_nobody_chose_draw_a_warning(client):
    study = client.create_study("demo", RANKINGS)
    with pytest.warns(
        stablemate.StablemateWarning, match="pass players=.* to create_study"
    ) as seen:
        study.run_arrays(lambda trials: trials.players != trials.arms)
    assert [warning.filename for warning in seen] == [__file__]


def test_a_spent_budget_can_be_raised(client):
    study = client.create_study("demo", RANKINGS, max_matchings=4)
    assert study.run(Source()).status == "budget_exhausted"
    assert study.ask() == []
    assert study.raise_budget(10_000).progress.status == "running"
    assert study.run(Source()).certified


def test_list_and_delete(client, study):
    client.create_study("another", RANKINGS)
    assert [info.id for info in client.list_studies()] == ["another", "demo"]
    study.delete()
    with pytest.raises(stablemate.NotFoundError, match="demo"):
        client.study("demo")


def test_names_beyond_one_message(client):
    players = [f"{number:0200}" for number in range(25_000)]
    study = client.create_study(
        "large",
        {"north": players, "south": players[:1]},
        capacities={"north": len(players)},
        tolerance=0.5,
    )
    result = study.run(lambda player, arm: float(arm == "south"))
    assert result.matching == dict.fromkeys(players, "north") | {players[0]: "south"}


def test_a_batch_beyond_one_message(client):
    study = client.create_study(
        "long", RANKINGS, players=PLAYERS, algorithm="naive", min_gap=0.0075
    )
    result = study.run_arrays(lambda trials: trials.players != trials.arms)
    assert (result.matching, result.progress.batches) == (MATCHING, 1)
    assert result.progress.rewards * 8 > 4 * 2**20


def test_the_progress_bar_ends_on_the_count(study, capsys):
    matchings = study.run(Source(), progress=True).progress.matchings
    last = capsys.readouterr().err.split("\r")[-1]
    assert f"{matchings}/{matchings}" in last
    assert "certified" in last
