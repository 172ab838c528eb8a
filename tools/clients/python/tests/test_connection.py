import socket

import pytest

import stablemate
from stablemate._connection import is_local
from support import MATCHING, RANKINGS, Source


@pytest.fixture
def closed_port():
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


def test_a_server_that_was_never_reached_is_not_retried(closed_port):
    with (
        stablemate.Client(closed_port, reconnect_timeout=float("inf")) as client,
        pytest.raises(stablemate.UnavailableError, match=f"{closed_port}.*is it running"),
    ):
        client.create_study("demo", RANKINGS)


def test_loopback_skips_the_proxy(server, closed_port, monkeypatch):
    monkeypatch.setenv("grpc_proxy", f"http://{closed_port}")
    monkeypatch.setenv("no_grpc_proxy", "")
    monkeypatch.setenv("no_proxy", "")
    with stablemate.Client(server.address) as client:
        assert client.list_studies() == []


def test_tls_with_the_token_from_the_environment(tls_server, tmp_path, monkeypatch):
    monkeypatch.setenv("STABLEMATE_TOKEN", (tmp_path / "token").read_text())
    with stablemate.Client(tls_server.address, ca_file=tmp_path / "ca.pem") as client:
        assert client.create_study("demo", RANKINGS).run(Source()).matching == MATCHING


@pytest.mark.parametrize("token", [None, "wrong"])
def test_a_missing_or_wrong_token_is_refused(tls_server, tmp_path, token):
    with (
        stablemate.Client(tls_server.address, ca_file=tmp_path / "ca.pem", token=token) as client,
        pytest.raises(stablemate.UnauthenticatedError, match="token"),
    ):
        client.list_studies()


@pytest.mark.parametrize(("tls", "hint"), [(False, "without TLS"), (True, "certificate")])
def test_plain_text_or_an_untrusted_certificate_fails(tls_server, tls, hint):
    with (
        stablemate.Client(tls_server.address, tls=tls) as client,
        pytest.raises(stablemate.UnavailableError, match=hint),
    ):
        client.list_studies()


def test_a_file_with_no_certificate_is_named(tmp_path):
    (tmp_path / "ca.pem").touch()
    with pytest.raises(ValueError, match=r"ca\.pem holds no certificate"):
        stablemate.Client(ca_file=tmp_path / "ca.pem")


def test_a_token_goes_in_plain_text_only_to_loopback(server, monkeypatch):
    monkeypatch.setattr("stablemate._connection.is_local", lambda address: False)
    with pytest.raises(ValueError, match="plain text"):
        stablemate.Client(server.address, token="secret")
    stablemate.Client(server.address, token="secret", allow_insecure=True).close()


def test_which_addresses_are_local():
    assert all(map(is_local, ["127.0.0.2:1", "[::1]:1", "LocalHost:1", "unix:socket"]))
    assert not any(map(is_local, ["127.0.0.1.test:1", "localhost.test:1", "192.0.2.1:1", ""]))
