"""The environment's server: what it refuses, its guards and its limits."""

import subprocess

import grpc
import numpy as np
import pytest

import stablemate
from stablemate import Environment
from stablemate.v1 import environment_pb2 as messages
from stablemate.v1.environment_pb2_grpc import EnvironmentServiceStub
from support import BINARY

SMALL = {"family": "fixed-gap", "players": 3, "horizon": 5}
PROBLEM = messages.Problem(family={"name": "fixed-gap", "players": 3}, horizon=5)
MEANS = {"ann": {"north": 0.2, "south": 0.9}, "bo": {"north": 0.6}}
RANKINGS = {"north": ["ann", "bo"], "south": ["ann"]}


@pytest.fixture
def stub(start_server):
    with grpc.insecure_channel(start_server(command="environment").address) as channel:
        yield EnvironmentServiceStub(channel)


def test_an_impossible_move_is_refused_with_its_cause_and_takes_no_round():
    with Environment(MEANS, RANKINGS, horizon=2) as environment:
        environment.reset()
        for move, cause in [
            ([0, 0], r'round 1: arm 0 \("north"\) has 1 seat, but is given 2 players'),
            ([0, 1], r'arm 1 \("south"\) does not accept player 1 \("bo"\)'),
            ([2, 0], "arms run from 0 to 1"),
            ([1], "each of 2 players"),
            ([0.5, 1], "as an index"),
            (["south", "north"], "as an index"),
            (np.zeros((2, 3)), "players down and arms across"),
            (np.full((2, 2), np.nan), "is NaN"),
        ]:
            with pytest.raises(stablemate.StablemateError, match=cause):
                environment.step(move)
        assert list(environment.step([0, 0], decentralized=True).matching) == [0, -1]
        assert list(environment.step([1, 0]).matching) == [1, 0]
        with pytest.raises(stablemate.StablemateError, match="the horizon leaves 0 rounds"):
            environment.step([1, 0])
        with pytest.raises(stablemate.StablemateError, match="the answer: arm 0"):
            environment.declare([0, 0])
        score = environment.declare([1, 0])
    assert (score.correct, score.matchings, score.rewards) == (True, 2, 3)
    assert score.final.regret == pytest.approx(0.7)
    np.testing.assert_equal(score.means, [[0.2, 0.9], [0.6, np.nan]])


def test_a_step_of_many_moves_is_played_whole_or_not_at_all(stub):
    episode = stub.Reset(messages.ResetRequest(problem=PROBLEM)).episode_id
    good, bad = ({"matching": {"arms": arms}} for arms in ([0, 1, 2], [0, 0, 2]))
    with pytest.raises(grpc.RpcError, match="round 2: arm 0"):
        stub.Step(messages.StepRequest(episode_id=episode, moves=[good, bad]))
    assert stub.Step(messages.StepRequest(episode_id=episode, moves=[good] * 3)).rounds_left == 2
    stub.Declare(messages.DeclareRequest(episode_id=episode))
    with pytest.raises(grpc.RpcError, match="it has ended"):
        stub.Step(messages.StepRequest(episode_id=episode, moves=[good]))


def test_the_start_of_a_two_sided_market_is_the_same_whatever_its_means():
    with Environment(family="two-sided", players=4, horizon=1) as environment:
        assert environment.reset(1).rankings == environment.reset(2).rankings == [[0, 1, 2, 3]] * 4
        assert len(environment.step([0, 1, -1, 2]).arm_rewards) == 3


def test_the_tape_is_that_of_an_oracle(start_server, tmp_path):
    def command(*words):
        return subprocess.check_output([BINARY, *words], cwd=tmp_path, text=True)

    command("generate", "--family=fixed-gap", "--players=3", "--seed=7", "--out=.")
    server = start_server("--data-dir", str(tmp_path / "store"))
    where = ["--server", server.address]
    command("study", "create", "s", "--market=market.csv", *where)
    command("oracle", "--study=s", "--means=means.csv", "--seed=7", *where)
    with stablemate.Client(server.address) as client:
        told = {(t.player, t.arm, t.number): reward for t, reward in client.study("s").export()}
    with Environment(family="fixed-gap", players=3, horizon=60) as environment:
        market = environment.reset(7)
        drawn = {}
        for t in range(60):
            met = environment.step(np.roll([0, 1, 2], t))
            for player, arm, reward in zip(met.players, met.arms, met.rewards, strict=True):
                drawn[market.players[player], market.arms[arm], t // 3] = reward
    both = drawn.keys() & told.keys()
    assert len(both) > 40
    assert all(drawn[trial] == told[trial] for trial in both)


def test_every_call_needs_the_token(start_server, tls_flags, tmp_path):
    address = start_server(*tls_flags, command="environment").address
    credentials = grpc.ssl_channel_credentials((tmp_path / "ca.pem").read_bytes())
    with grpc.secure_channel(address, credentials) as channel:
        service = messages.DESCRIPTOR.services_by_name["EnvironmentService"]
        for method in service.methods:
            with pytest.raises(grpc.RpcError) as refusal:
                channel.unary_unary(f"/{service.full_name}/{method.name}")(b"")
            assert refusal.value.code() == grpc.StatusCode.UNAUTHENTICATED
    access = {"ca_file": tmp_path / "ca.pem", "token": (tmp_path / "token").read_text().strip()}
    with Environment(**SMALL, server=address, **access) as environment:
        assert environment.run("ucb").matchings == 5


def test_it_refuses_an_open_address_without_tls_and_a_token():
    words = [BINARY, "environment", "--listen=0.0.0.0:0"]
    refusal = subprocess.run(words, capture_output=True, text=True, timeout=60, check=False)
    assert refusal.returncode == 2
    assert "--allow-insecure" in refusal.stderr


@pytest.mark.parametrize("patience", [0, 600])
def test_a_full_server_drops_only_idle_episodes(start_server, patience):
    flags = ["--max-episodes=1", f"--idle-timeout={patience}"]
    address = start_server(*flags, command="environment").address
    with Environment(**SMALL, server=address) as old, Environment(**SMALL, server=address) as new:
        old.reset()
        old.reset()
        if patience:
            with pytest.raises(stablemate.StablemateError, match="episodes"):
                new.reset()
            old.step([0, 1, 2])
        else:
            new.reset()
            with pytest.raises(stablemate.StablemateError, match="idle"):
                old.step([0, 1, 2])


def test_sizes_and_memory_are_bounded(start_server):
    address = start_server("--max-memory-mib=1", command="environment").address
    for options, cause in [
        ({"players": 501}, "at most 250000 players times arms"),
        ({"players": 200}, "memory"),
        ({"horizon": 2e9}, "from 1 to 1000000000"),
        ({"checkpoints": [6]}, "a checkpoint is a round"),
        ({"gap": 1}, "give a noise sd"),
    ]:
        with (
            Environment(**SMALL | options, server=address) as environment,
            pytest.raises(stablemate.StablemateError, match=cause),
        ):
            environment.reset()


def test_a_long_run_holds_up_neither_an_episode_nor_stopping(start_server):
    server = start_server(command="environment")
    endless = messages.Problem(family={"name": "global", "players": 50}, horizon=10**9)
    with grpc.insecure_channel(server.address) as channel:
        stub = EnvironmentServiceStub(channel)
        request = messages.RunLearnerRequest(problem=endless, learner="thompson")
        runs = [stub.RunLearner.future(request) for _ in range(4)]
        assert stub.Reset(messages.ResetRequest(problem=PROBLEM), timeout=60).episode_id
        server.process.terminate()
        assert server.process.wait(60) == 0
        assert all(run.exception(60).code() == grpc.StatusCode.UNAVAILABLE for run in runs)
