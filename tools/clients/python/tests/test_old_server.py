"""A server of release 0.1 ignores new fields, so what depends on them is refused."""

import pytest

import stablemate
from stablemate.v1 import service_pb2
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
