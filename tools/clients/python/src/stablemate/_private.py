"""A private server, as a child process that cannot outlive this one."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from stablemate._engine import failure, find_binary, private_environment, report
from stablemate.errors import StablemateError, with_details

_STOP_SECONDS = 10
# Its input closes when this process dies, even by SIGKILL, when no Python code can clean up.
_WATCHDOG = 'read -r _; kill -KILL "$1"; sleep 0.1; rm -rf -- "$2"'


def start(
    command: Callable[[Path], Sequence[str]], cwd: Path | None = None
) -> tuple[str, contextlib.ExitStack]:
    """Returns the server's address, and what ends it. `command` is given its temporary folder."""
    binary = find_binary()
    # A socket's path is short, and gRPC reads it as a URI.
    parent = None if re.fullmatch(r"/\w[\w./-]{0,68}", tempfile.gettempdir(), re.ASCII) else "/tmp"
    with contextlib.ExitStack() as stack:
        folder = Path(tempfile.mkdtemp("", "stablemate-", parent))
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        address = f"unix:{folder}/socket"
        with (folder / "log").open("w") as log:
            server = subprocess.Popen(
                [binary, *command(folder), "--listen", address, "--log-level", "error"],
                cwd=cwd,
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

        started = server.stdout and server.stdout.readline().startswith(b"listening on ")
        try:
            status = 0 if started else server.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            why = 'its first line of output was not "listening on ADDRESS"'
            raise StablemateError(f"{binary} did not start a server: {why}") from None
        said = (folder / "log").read_text(errors="replace")
        # With files to read, a failure is most often about those.
        if cwd is not None:
            report(said, status)
        if not started:
            cause = failure(said, status)
            error = StablemateError(f"{binary} did not start a server: {cause}")
            raise with_details(error, cause.details)
        return address, stack.pop_all()


def end(server: contextlib.ExitStack, owner: int) -> None:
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
