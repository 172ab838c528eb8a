"""The token, foreign sites, TLS and the limits."""

import contextlib
import socket
import ssl
import subprocess

import pytest

from web_server import BINARY, ROOT, TOKEN, file_part

RANKINGS = {"north": ["ann"], "south": ["ann"]}


def test_every_route_refuses_a_missing_or_wrong_token(server):
    server.create("s", RANKINGS)
    secret = server.links("s")["ann"]
    paths = server.call("openapi.json")["paths"]
    routes = [(verb.upper(), path) for path in paths for verb in paths[path]]
    assert len(routes) == 31
    for verb, path in [*routes, ("GET", "/v1/openapi.json"), ("GET", "/v1/none"), ("PUT", "/")]:
        # Neither kind of token opens the other's routes.
        for token in ("", "wrong", TOKEN if "/own/" in path else secret):
            reply = server.request(verb, path.replace("{studyId}", "s"), token=token)
            assert (reply.status, reply.headers["WWW-Authenticate"]) == (401, "Bearer"), path
    assert server.call("studies/s")["study"]["id"] == "s"


def test_the_files_that_need_no_token_are_the_pages_sources(server):
    for source in (ROOT / "tools/web/page/src").iterdir():
        reply = server.request("GET", f"/{source.name}", token="")
        assert reply.text == source.read_text()
        policy = reply.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy
        assert reply.headers["Referrer-Policy"] == "no-referrer"
    for path in ("/descriptors.bin", "/../../etc/passwd", "/%2e%2e/data/studies.sqlite"):
        assert server.request("GET", path).status == 404


def test_a_foreign_host_or_origin_is_refused(start_server):
    server = start_server("--http-host", "Match.example")
    server.create("s", RANKINGS)
    port = server.host.split(":")[1]
    for headers in (
        {"Host": "evil.example"},
        {"Host": f"localhost.evil.example:{port}"},
        {"Host": "192.0.2.1"},
        {"Host": ""},
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": f"{server.url}.evil.example"},
    ):
        for verb, path in (("GET", "/"), ("DELETE", "/v1/studies/s"), ("GET", "/v1/own/trials")):
            assert server.request(verb, path, headers=headers).status == 403, headers
    from_mail = {"Sec-Fetch-Site": "cross-site"}
    assert server.request("GET", "/v1/studies", headers=from_mail).status == 403
    assert server.request("GET", "/rate", headers=from_mail).status == 200
    for headers in (
        {"Host": f"localhost:{port}"},
        {"Origin": server.url},
        {"Host": "match.example", "Origin": "https://match.example"},
    ):
        assert server.call("studies/s", headers=headers)["study"]["id"] == "s"


@pytest.mark.parametrize(
    ("flags", "token", "cause"),
    [
        (["--http=0.0.0.0:0"], "", "give both TLS and a token"),
        (["--http=0.0.0.0:0"], TOKEN, "give both TLS and a token"),
        (["--http=0", "--http-host=match.example"], "", "give a token"),
        (["--http=0", "--http-host=https://match.example"], TOKEN, "takes a name"),
        (["--http-host=match.example"], TOKEN, "needs --http"),
        (["--http=unix:page"], "", "not a Unix socket"),
        (["--http=0", "--http-rate=0"], "", "at least 1"),
    ],
)
def test_unsafe_flags_are_refused(flags, token, cause):
    command = [BINARY, "serve", "--in-memory", "--listen=0", *flags]
    done = subprocess.run(
        command, env={"STABLEMATE_TOKEN": token}, capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


def test_tls_uses_the_servers_certificate_and_its_names(start_server, tmp_path):
    certificate, key = tmp_path / "ca.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1,DNS:match.example"]
    files = ["-out", certificate, "-keyout", key]
    subprocess.run(["openssl", *request.split(), *names, *files], check=True, capture_output=True)
    trust = ssl.create_default_context(cafile=certificate)
    server = start_server("--tls-cert", certificate, "--tls-key", key, tls=trust)
    assert server.url.startswith("https://")
    market = file_part("market", "m.csv", "arm,first\nnorth,ann\n")
    server.call("studies:createFromFiles", {"studyId": "s", "files": [market]})
    assert server.call("studies/s", headers={"Host": "match.example"})["study"]["playerCount"] == 1
    assert server.request("GET", "/", headers={"Host": "other.example"}).status == 403
    server.tls = None
    with pytest.raises(OSError):  # noqa: PT011 - The kind of reset varies.
        server.request("GET", "/")


def test_a_large_body_is_refused_before_it_is_sent(server):
    for path, token, size, status in [
        ("/v1/studies", TOKEN, (48 << 20) + 1, 413),
        ("/v1/own/trials:rate", "s~0", 4097, 413),
        ("/v1/studies", "", 1000, 401),
    ]:
        reply = server.request("POST", path, b"", token=token, headers={"Content-Length": size})
        assert reply.status == status
    assert server.request("POST", "/v1/own/trials:rate", iter([b" " * 3000] * 2)).status == 413


def test_too_many_requests_are_refused(start_server):
    server = start_server("--http-rate=1")
    replies = [server.request("GET", "/v1/studies") for _ in range(12)]
    assert [reply.status for reply in replies[:5]] == [200] * 5
    assert any(reply.status == 429 and reply.headers["Retry-After"] for reply in replies)


def test_one_links_flood_leaves_the_others_alone(server):
    server.create("s", {"north": ["ann", "bo"], "south": ["ann", "bo"]})
    links = server.links("s")
    assert any(
        server.request("GET", "/v1/own/trials", token=links["ann"]).status == 429
        for _ in range(900)
    )
    assert server.call("own/trials", token=links["bo"])["name"] == "bo"


def test_stalled_browsers_hold_up_neither_an_oracle_nor_a_stop(server, tmp_path):
    server.create("s", RANKINGS)
    server.create("idle", RANKINGS)
    means = tmp_path / "means.csv"
    means.write_text("player,north,south\nann,3,3.3\n")
    head = f"HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {TOKEN}\r\n"
    stalls = [
        f"GET /v1/studies/s:watch {head}\r\n",
        f"GET /v1/studies/idle:watch {head}\r\n",
        f"POST /v1/studies/s:tell {head}Content-Length: 100\r\n\r\n{{",
        "GET / HT",
    ]
    host, port = server.host.split(":")
    with contextlib.ExitStack() as stack:
        for stall in stalls * 64:
            stack.enter_context(socket.create_connection((host, port))).sendall(stall.encode())
        # That was all that one address may have.
        with pytest.raises(OSError):  # noqa: PT011 - The kind of reset varies.
            server.request("GET", "/")
        server.cli("oracle", "--study", "s", "--means", means)
        assert "Certified" in server.cli("study", "show", "s")
        server.process.terminate()
        assert server.process.wait(20) == 0
    assert "drain_timed_out" not in server.log.read_text()
