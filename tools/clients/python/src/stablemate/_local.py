"""A private server, as a child process."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
import weakref
from pathlib import Path
from typing import Self

from stablemate._engine import find_binary, private_environment
from stablemate.client import Client
from stablemate.errors import StablemateError

_STOP_SECONDS = 10
# Its input closes when this process dies, even by SIGKILL, when no Python code can clean up.
_WATCHDOG = 'read -r _; kill -KILL "$1"; sleep 0.1; rm -rf -- "$2"'


class LocalClient(Client):
    """The client of a private server, which ends with its `with` block or on `close()`.

    Otherwise it ends once neither this client nor any of its studies is in use, or Python exits.
    """

    def __init__(self, address: str, server: contextlib.ExitStack) -> None:
        super().__init__(address, token="", reconnect_timeout=5)
        self._end_server = weakref.finalize(self._connection, _end, server, os.getpid())
        self._in_block = False

    def __enter__(self) -> Self:
        self._in_block = True
        return self

    def __exit__(self, *exception: object) -> None:
        self._in_block = False
        self.close()

    def close(self) -> None:
        super().close()
        if not self._in_block:
            self._end_server()


def local(
    *, data_dir: str | os.PathLike[str] | None = None, in_memory: bool = False
) -> LocalClient:
    """Starts a server that only this user can reach, and returns its client.

    Studies are deleted afterwards unless `data_dir` is given. `in_memory` is faster, but such a
    server cannot export rewards.
    """
    if in_memory and data_dir is not None:
        raise ValueError("give data_dir or in_memory, not both")
    binary = find_binary()
    # A socket's path is short, and gRPC reads it as a URI.
    parent = None if re.fullmatch(r"/\w[\w./-]{0,68}", tempfile.gettempdir(), re.ASCII) else "/tmp"
    with contextlib.ExitStack() as stack:
        folder = Path(tempfile.mkdtemp("", "stablemate-", parent))
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        address = f"unix:{folder}/socket"
        store = os.path.abspath(folder / "data" if data_dir is None else data_dir)
        storage = ["--in-memory"] if in_memory else ["--data-dir", store]
        with (folder / "log").open("w") as log:
            server = subprocess.Popen(
                [binary, "serve", "--listen", address, "--log-level", "error", *storage],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                env=private_environment(),
                # Ctrl-C must not stop it before the last rewards are delivered.
                start_new_session=True,
            )
        stack.callback(_stop, server)
        watchdog = subprocess.Popen(
            ["/bin/sh", "-c", _WATCHDOG, "stablemate-watchdog", str(server.pid), folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        stack.enter_context(watchdog)
        stack.callback(watchdog.kill)

        if not (server.stdout and server.stdout.readline().startswith(b"listening on ")):
            why = (folder / "log").read_text(errors="replace").strip() or "it gave no reason"
            raise StablemateError(f"{binary} did not start a server: {why}")
        return LocalClient(address, stack.pop_all())


def _end(server: contextlib.ExitStack, owner: int) -> None:
    # A forked process has a copy of the client, but the server is not its own.
    if os.getpid() == owner:
        server.close()


def _stop(server: "subprocess.Popen[bytes]") -> None:
    with server:
        try:
            server.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                server.wait(_STOP_SECONDS)
        finally:
            server.kill()
