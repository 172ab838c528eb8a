"""An older server ignores new fields, so what depends on them is refused."""

import random
import warnings

import grpc
import pytest

import stablemate
from stablemate.v1 import service_pb2, study_pb2
from support import RANKINGS, Source


@pytest.fixture
def old_client(server, monkeypatch):
    """Does not see `accepted_rewards`, which such a server never sends."""

    def hide(response, find_study):
        def parse(data, original=response.FromString):
            message = original(data)
            if (study := find_study(message)).id:
                study.ClearField("accepted_rewards")
            return message

        monkeypatch.setattr(response, "FromString", parse)

    hide(service_pb2.UploadStudyResponse, lambda message: message.study)
    hide(service_pb2.DescribeStudyResponse, lambda message: message.description.study)
    hide(service_pb2.ExchangeResponse, lambda message: message.description.study)
    with stablemate.Client(server.address) as client:
        yield client


@pytest.fixture
def second_release(monkeypatch):
    """Hides details and stop reasons, which a server of release 0.2 does not send."""

    def without_reason(progress, original=stablemate.Progress.from_proto, **keywords):
        progress.ClearField("stop_reason")
        return original(progress, **keywords)

    monkeypatch.setattr("stablemate._connection._refusal_of", lambda error: None)
    monkeypatch.setattr(stablemate.Progress, "from_proto", without_reason)


def test_history_leases_and_corrections_are_refused(old_client):
    with pytest.raises(stablemate.ServerError, match="too old for history"):
        old_client.create_study("past", RANKINGS, history=[("ann", "north", 1)])
    study = old_client.create_study("demo", RANKINGS)
    with pytest.raises(stablemate.ServerError, match="too old for leases"):
        study.ask(lease=stablemate.Lease())
    with pytest.raises(stablemate.ServerError, match="too old for leases"):
        study.run(lambda player, arm: pytest.fail("no trial is due"), lease=stablemate.Lease())
    with pytest.raises(stablemate.ServerError, match="too old for corrections"):
        study.tell({study.ask()[0][0]: 0.5}, correct=True)


def test_a_prior_seat_everyone_and_budgeted_are_refused(old_client, monkeypatch):
    with pytest.raises(stablemate.ServerError, match=r"too old for .*prior"):
        old_client.create_study("prior", RANKINGS, prior={"ann": ["north"]})
    with pytest.raises(stablemate.ServerError, match=r"too old for .*seat_everyone"):
        old_client.create_study("seated", RANKINGS, seat_everyone=True)
    # As unknown to this server as "budgeted" is to that one.
    unknown = study_pb2.Settings(algorithm=99)
    monkeypatch.setattr(stablemate.Settings, "to_proto", lambda self: unknown)
    with pytest.raises(stablemate.ServerError, match=r"too old for .*budgeted"):
        old_client.create_study("few", RANKINGS, algorithm="budgeted")


@pytest.mark.usefixtures("second_release")
def test_a_refusal_of_budgeted_means_too_old_only_from_release_0_1(client):
    with pytest.raises(stablemate.InvalidArgumentError, match="delta") as caught:
        client.create_study("few", RANKINGS, algorithm="budgeted", delta=2)
    assert caught.value.details is None
    connection = client._connection
    connection.stub.ListChanges = connection.channel.unary_unary(
        "/stablemate.v1.StudyService/Absent", service_pb2.ListChangesRequest.SerializeToString
    )
    with pytest.raises(stablemate.ServerError, match=r"too old for .*budgeted") as caught:
        client.create_study("few", RANKINGS, algorithm="budgeted", delta=2)
    assert caught.value.code == grpc.StatusCode.UNIMPLEMENTED


@pytest.mark.parametrize("is_old", [False, True])
def test_each_stop_reason_is_given_even_by_an_older_server(client, request, is_old):
    if is_old:
        request.getfixturevalue("second_release")
    study = client.create_study("demo", RANKINGS, max_matchings=2)
    assert study.result().stop_reason is None
    assert study.run(Source()).stop_reason == study.info().progress.stop_reason == "budget_spent"
    study.raise_budget(10_000)
    assert study.run(Source()).stop_reason == "certified"
    noisy, generator = client.create_study("noisy", RANKINGS, noise_sd=1e-3), random.Random(1)
    with warnings.catch_warnings(action="ignore"):
        assert noisy.run(lambda *pair: generator.gauss(0, 20)).stop_reason == "noise_conflict"
    assert client.assess(RANKINGS, [("ann", "north", 1)]).stop_reason == "history_too_short"
