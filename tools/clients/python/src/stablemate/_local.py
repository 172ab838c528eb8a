"""The client of a private study server."""

import contextlib
import os
import weakref
from pathlib import Path
from typing import Self

from stablemate import _private
from stablemate.client import Client


class LocalClient(Client):
    """The client of a private server, which ends with its `with` block or on `close()`.

    Otherwise it ends once neither this client nor any of its studies is in use, or Python exits.
    """

    def __init__(self, address: str, server: contextlib.ExitStack) -> None:
        super().__init__(address, token="", reconnect_timeout=5)
        self._end_server = weakref.finalize(self._connection, _private.end, server, os.getpid())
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

    def command(folder: Path) -> list[str]:
        store = os.path.abspath(folder / "data" if data_dir is None else data_dir)
        return ["serve", *(["--in-memory"] if in_memory else ["--data-dir", store])]

    return LocalClient(*_private.start(command))
