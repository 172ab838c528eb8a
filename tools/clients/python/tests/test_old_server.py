"""A server of release 0.1 ignores new fields, so what depends on them is refused."""

import pytest

import stablemate
from stablemate.v1 import service_pb2, study_pb2
from support import RANKINGS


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
