"""A real server with a web page, and the ways in which tests reach it."""

import base64
import http.client
import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
BINARY = os.environ["STABLEMATE_BIN"]
PROGRAMME = ROOT / "docs/example/programme"
TOKEN = "a-token-for-this-test"
# The tests' pages are on loopback, and no other name resolves.
CHROMIUM = {
    "executable_path": "/usr/bin/chromium",
    "args": ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
}
PHONE = {"width": 360, "height": 740}


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        return json.loads(self.text)

    @property
    def lines(self):
        return [json.loads(line) for line in self.text.splitlines() if line]

    @property
    def cause(self):
        return self.status, self.json["error"]["message"]


class Server:
    def __init__(self, folder, *flags, token=TOKEN, tls=None):
        self.folder, self.token, self.tls = folder, token, tls
        self.flags = flags if "--in-memory" in flags else (*flags, "--data-dir", folder / "data")
        self.log = folder / "server.log"
        self.environment = {**os.environ, "STABLEMATE_TOKEN": token}
        self.start()

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [BINARY, "serve", "--listen=127.0.0.1:0", "--http=127.0.0.1:0", *self.flags],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=self.environment,
            )
        self.address = self.process.stdout.readline().removeprefix("listening on ").strip()
        announced = self.process.stdout.readline()
        assert announced.startswith("web page on http"), self.log.read_text()
        self.url = announced.split()[-1]
        self.host = self.url.split("/")[-1]

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection(self.host, timeout=60, context=self.tls)
        return http.client.HTTPConnection(self.host, timeout=60)

    def request(self, method, path, body=None, *, token=None, headers=()):
        """Sends the server's token, unless another is given. An empty one is left out."""
        token = self.token if token is None else token
        headers = ({"Authorization": f"Bearer {token}"} if token else {}) | dict(headers)
        connection = self.connect()
        try:
            connection.request(
                method, path, json.dumps(body) if isinstance(body, dict) else body, headers
            )
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def call(self, path, body=None, **options):
        """A GET, or with a body a POST, that must succeed."""
        reply = self.request("GET" if body is None else "POST", f"/v1/{path}", body, **options)
        assert reply.status == 200, reply.text
        return reply.json

    def create(self, study, rankings, **settings):
        arms = [{"name": arm, "ranking": players} for arm, players in rankings.items()]
        settings = {"rewardRange": {"low": 1, "high": 5}, **settings}
        self.call("studies", {"studyId": study, "market": {"arms": arms}, "settings": settings})

    def trials(self, study, query=""):
        return self.call(f"studies/{study}/trials?rows.limit=1000&{query}")["trials"]

    def links(self, study):
        return {
            each["name"]: each["secret"] for each in self.call(f"studies/{study}/links")["links"]
        }

    def download(self, study, table):
        reply = self.request("GET", f"/v1/studies/{study}:download?table=TABLE_{table}")
        return b"".join(base64.b64decode(part["content"]) for part in reply.lines).decode()

    def cli(self, *words, text=None):
        done = subprocess.run(
            [BINARY, *map(str, words), "--server", self.address],
            input=text,
            capture_output=True,
            text=True,
            env=self.environment,
            check=False,
        )
        assert done.returncode in (0, 3), done.stderr
        return done.stdout


def file_part(role, name, text, **options):
    return {
        "role": role,
        "name": name,
        "content": base64.b64encode(text.encode()).decode(),
    } | options
