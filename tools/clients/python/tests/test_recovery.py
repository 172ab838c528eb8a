"""Whatever fails, each measured reward is stored once and no trial is repeated."""

import math
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import stablemate
from stablemate._description import Description
from support import MATCHING, PLAYERS, RANKINGS, Source, stored


def run_pairs(study, source):
    return study.run(source)


def run_matchings(study, source):
    return study.run_matchings(lambda matching: {p: source(p, a) for p, a in matching.items()})


def run_arrays(study, source):
    def callback(trials):
        pairs = zip(trials.players, trials.arms, strict=True)
        return np.array([source(trials.player_names[p], trials.arm_names[a]) for p, a in pairs])

    return study.run_arrays(callback)


every_callback = pytest.mark.parametrize("run", [run_pairs, run_matchings, run_arrays])


def raising(error):
    def event():
        raise error

    return event


@every_callback
def test_killing_the_server_repeats_no_trial(server, study, run):
    def restart_and_let_the_stream_notice():
        server.restart()
        time.sleep(0.1)

    source = Source({1: server.restart, 20: restart_and_let_the_stream_notice, 55: server.restart})
    result = run(study, source)
    assert result.matching == MATCHING
    assert result.progress.rewards == source.calls > 55
    assert stored(study) == source.given


@pytest.mark.parametrize(
    "error",
    [
        KeyError("mine"),
        KeyboardInterrupt(),
        stablemate.UnavailableError("from another server", None),
    ],
    ids=lambda error: type(error).__name__,
)
def test_an_exception_arrives_after_the_rewards_before_it(study, error):
    source = Source({42: raising(error)})
    with pytest.raises(type(error)) as caught:
        study.run(source)
    assert caught.value is error
    assert stored(study) == source.given
    assert source.given.total() == 41
    assert study.run(source).progress.rewards == source.calls - 1


def test_rewards_are_kept_while_the_server_is_away(server, study):
    def fail():
        server.kill()
        raise KeyError

    source = Source({42: fail})
    with pytest.raises(KeyError, match="keeps them"):
        study.run(source)
    server.start()
    assert study.run(source).certified
    assert stored(study) == source.given


def test_a_long_outage_is_an_error_that_loses_nothing(server):
    with stablemate.Client(server.address, reconnect_timeout=1) as client:
        study = client.create_study("demo", RANKINGS)
        source = Source({9: server.kill})
        with pytest.raises(stablemate.UnavailableError, match=server.address):
            study.run(source)
        server.start()
        # gRPC's own pause between attempts can outlast so short a timeout.
        for _ in range(10):
            try:
                study.run(source)
                break
            except stablemate.UnavailableError:
                continue
        assert stored(study) == source.given


@every_callback
@pytest.mark.parametrize(("bad", "cause"), [(math.nan, "not a finite"), (1.5, r"range \[0, 1\]")])
def test_a_bad_reward_keeps_the_good_ones(study, run, bad, cause):
    source = Source()
    pending = [bad]

    def spoiled(player, arm):
        return pending.pop() if source.calls == 40 and pending else source(player, arm)

    with pytest.raises(stablemate.RewardError, match=f"'(ann|bo)' with '(north|south)'.*{cause}"):
        run(study, spoiled)
    assert stored(study) == source.given
    assert run(study, source).progress.rewards == source.calls


@every_callback
@pytest.mark.parametrize("error", [stablemate.RewardError, stablemate.InvalidArgumentError])
def test_a_reward_too_large_for_the_noise_keeps_the_others(client, monkeypatch, run, error):
    if error is stablemate.InvalidArgumentError:
        # As with a server that does not say what it accepts, and refuses the report.
        monkeypatch.setattr(Description, "set_accepted_rewards", accept_everything)
    study = client.create_study(
        "demo", RANKINGS, players=PLAYERS, algorithm="naive", min_gap=0.5, noise_sd=1
    )
    source = Source()
    pending = [1e12]

    def spoiled(player, arm):
        return pending.pop() if source.calls == 40 and pending else source(player, arm)

    with pytest.raises(error, match=r"(ann|bo).* with .*(north|south)"):
        run(study, spoiled)
    assert stored(study) == source.given
    assert run(study, source).progress.rewards == source.calls


def accept_everything(description, study):
    description.low, description.high = -math.inf, math.inf


@pytest.mark.parametrize("pause", [0, 0.1], ids=["on leaving", "before"])
def test_a_trial_told_by_another_costs_an_interrupted_run_no_other(client, pause):
    study = client.create_study("demo", RANKINGS, algorithm="naive", min_gap=0.5)
    source = Source(
        {
            1: lambda: study.tell({study.ask()[0][0]._replace(number=5): 0.5}),
            29: lambda: time.sleep(pause),
            30: lambda: time.sleep(pause),
            31: raising(KeyboardInterrupt()),
        }
    )
    with pytest.raises(KeyboardInterrupt):
        study.run(source)
    assert (source.given - stored(study)).total() == 1


def test_a_proxy_that_resets_the_stream_repeats_no_trial(proxy):
    with stablemate.Client(proxy.address, reconnect_timeout=30) as client:
        study = client.create_study("demo", RANKINGS)
        source = Source(dict.fromkeys([1, 5, 9], proxy.reset_stream))
        assert study.run(source).progress.rewards == source.calls > 9
        assert stored(study) == source.given


def test_resets_of_a_waiting_oracle_do_not_add_up_to_an_outage(proxy, client):
    other = client.create_study("demo", RANKINGS, algorithm="uniform")
    other.tell({trial: 0.5 for matching in other.ask(players=["ann"]) for trial in matching})
    with (
        ThreadPoolExecutor() as pool,
        stablemate.Client(proxy.address, reconnect_timeout=1e-3) as c,
    ):
        study = c.study("demo")
        proxy.resets_left = 3
        waiting = pool.submit(study.run, Source(), players=["ann"])
        while proxy.resets_left and not waiting.done():
            time.sleep(0.01)
        assert not waiting.done()
        served = pool.submit(other.run, Source(), players=["bo"])
        assert waiting.result().matching == served.result().matching


def test_a_slow_trial_is_reported_before_the_next_ends(client):
    study = client.create_study("demo", RANKINGS, algorithm="uniform")

    def await_the_first_reward():
        for _ in range(500):
            if stored(study):
                raise EOFError
            time.sleep(0.01)

    assert len(study.ask()[0]) == 2
    with pytest.raises(EOFError):
        study.run(Source({1: lambda: time.sleep(0.06), 2: await_the_first_reward}))
    assert stored(study).total() == 1


def test_losing_a_trial_to_another_oracle_is_ordinary(study):
    source = Source({1: lambda: study.tell({study.ask()[0][0]: 0.5})})
    assert study.run(source).progress.rewards == source.calls
    assert (source.given - stored(study)).total() == 1


def test_two_oracles_share_the_players(client, study):
    sources = {player: Source() for player in MATCHING}

    def serve(player):
        return client.study(study.id).run(sources[player], players=[player]).matching

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(serve, sources)) == [MATCHING, MATCHING]
    assert {player for player, _, _ in sources["ann"].given} == {"ann"}
    assert stored(study) == sources["ann"].given + sources["bo"].given


def test_kept_rewards_never_reach_another_study_of_the_same_id(client, study):
    def replace_and_fail():
        # Studies are told apart by the server's clock, which may be coarse.
        created = study.info().created
        while study.info().created == created:
            time.sleep(0.1)
            study.delete()
            client.create_study(study.id, RANKINGS)
        raise KeyError

    with pytest.raises(KeyError):
        study.run(Source({2: replace_and_fail}))
    assert not stored(study)
    source = Source()
    assert study.run(source).progress.rewards == source.calls


def test_deleting_the_study_ends_the_run(study):
    with pytest.raises(stablemate.NotFoundError):
        study.run(Source({5: study.delete}))


def test_closing_the_client_ends_the_run(client, study):
    with pytest.raises(stablemate.StablemateError, match="client is closed"):
        study.run(Source({5: client.close}))


def test_one_study_object_runs_once_at_a_time(study):
    with pytest.raises(stablemate.StablemateError, match="running already"):
        study.run(Source({1: lambda: study.run(Source())}))


def test_watching_outlives_a_restart(server, study):
    updates = study.watch()
    assert next(updates).status == "running"
    server.restart()
    result = study.run(Source())
    assert list(updates)[-1] == result.progress


def test_the_oracle_command_outlasts_a_proxy_that_resets_its_stream(proxy, client, tmp_path):
    study = client.create_study("demo", {"north": ["ann"], "south": ["ann"]})
    means = tmp_path / "means.csv"
    means.write_text("player,arm,mean\nann,north,0.9\nann,south,0.1\n")
    proxy.resets_left = 3
    command = [os.environ["STABLEMATE_BIN"], "oracle", "--study=demo", f"--means={means}"]
    subprocess.run([*command, f"--server={proxy.address}"], check=True, timeout=60)
    assert proxy.resets_left == 0
    assert study.result().certified
