"""A private server, as a child process."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from stablemate.client import Client
from stablemate.errors import StablemateError

_STOP_SECONDS = 10
# Its input closes when this process dies, even by SIGKILL, when no Python code can clean up.
_WATCHDOG = 'read -r _; kill -KILL "$1"; sleep 0.1; rm -rf -- "$2"'


def find_binary() -> str:
    """Returns $STABLEMATE_BIN, or else `stablemate` on the PATH."""
    chosen = os.environ.get("STABLEMATE_BIN")
    if found := shutil.which(chosen or "stablemate"):
        return found
    if chosen:
        raise StablemateError(f"$STABLEMATE_BIN is {chosen!r}, which is not an executable file")
    raise StablemateError("no `stablemate` on the PATH; install it, or set $STABLEMATE_BIN")


@contextlib.contextmanager
def local(
    *, data_dir: str | os.PathLike[str] | None = None, in_memory: bool = False
) -> Iterator[Client]:
    """Starts a server that only this user can reach, for a `with` block, and yields its client.

    Studies are deleted afterwards unless `data_dir` is given. `in_memory` is faster, but such a
    server cannot export rewards.
    """
    if in_memory and data_dir is not None:
        raise ValueError("give data_dir or in_memory, not both")
    binary = find_binary()
    # A socket's path is short, and gRPC reads it as a URI.
    parent = None if re.fullmatch(r"/\w[\w./-]{0,68}", tempfile.gettempdir(), re.ASCII) else "/tmp"
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory("", "stablemate-", parent)))
        address = f"unix:{folder}/socket"
        store = os.path.abspath(folder / "data" if data_dir is None else data_dir)
        storage = ["--in-memory"] if in_memory else ["--data-dir", store]
        with (folder / "log").open("w") as log:
            server = subprocess.Popen(
                [binary, "serve", "--listen", address, "--log-level", "error", *storage],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                env={key: value for key, value in os.environ.items() if key != "STABLEMATE_TOKEN"},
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
        yield stack.enter_context(Client(address, token="", reconnect_timeout=5))


def _stop(server: "subprocess.Popen[bytes]") -> None:
    with server:
        try:
            server.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                server.wait(_STOP_SECONDS)
        finally:
            server.kill()
