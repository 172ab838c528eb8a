import contextlib
import os
import subprocess

import pytest

import stablemate
from dask_cluster import Cluster
from proxy import Proxy
from support import PLAYERS, RANKINGS, Server

os.environ.pop("STABLEMATE_TOKEN", None)


@pytest.fixture
def start_server():
    servers = []

    def start(*flags, command="serve"):
        servers.append(Server(*flags, command=command))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture
def server(start_server, tmp_path):
    return start_server("--data-dir", tmp_path / "data")


@pytest.fixture
def client(server):
    with stablemate.Client(server.address, reconnect_timeout=30) as client:
        yield client


@pytest.fixture
def proxy(server):
    with Proxy(server.address) as proxy:
        yield proxy


@pytest.fixture
def study(client):
    """Its batches soon hold many repeats."""
    return client.create_study("demo", RANKINGS, players=PLAYERS, batch_growth=1, delta=1e-6)


@pytest.fixture
def tls_flags(tmp_path):
    """Leaves the certificate in ca.pem, and the token in `token`."""
    certificate, key, token = (tmp_path / name for name in ("ca.pem", "key.pem", "token"))
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-out", certificate, "-keyout", key]
    subprocess.run(["openssl", *request.split(), *names, *files], check=True, capture_output=True)
    token.write_text("a-token-for-this-test\n")
    return "--tls-cert", certificate, "--tls-key", key, "--token-file", token


@pytest.fixture
def tls_server(start_server, tls_flags):
    return start_server("--in-memory", *tls_flags)


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory.mktemp("dask"))
