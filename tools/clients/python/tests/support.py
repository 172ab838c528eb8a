"""A real server, a small market, and the code of the manual."""

import os
import re
import subprocess
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[4]
BINARY = os.environ["STABLEMATE_BIN"]

RANKINGS = {"north": ["ann", "bo"], "south": ["bo", "ann"]}
PLAYERS = ["ann", "bo"]
MATCHING = {"ann": "south", "bo": "north"}


class Server:
    def __init__(self, *flags, command="serve"):
        self.words = [BINARY, command, "--log-level", "error", *flags]
        self.address = "127.0.0.1:0"
        self.start()

    def start(self):
        command = [*self.words, "--listen", self.address]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        with self.process.stdout as output:
            self.address = output.readline().split()[2]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.kill()
        self.start()


class Source:
    """A callback that counts its calls, and never gives the same reward twice."""

    def __init__(self, events=None):
        self.events = events or {}
        self.calls = 0
        self.given = Counter()

    def __call__(self, player, arm):
        self.calls += 1
        if self.calls in self.events:
            self.events[self.calls]()
        reward = (0.7 if MATCHING[player] == arm else 0.3) + self.calls * 1e-7
        self.given[player, arm, reward] += 1
        return reward


def stored(study):
    """The server's rewards, in the form of `Source.given`."""
    return Counter((trial.player, trial.arm, reward) for trial, reward in study.export())


def manual_blocks(name="python-client.md"):
    page = (ROOT / "docs" / name).read_text()
    return re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
