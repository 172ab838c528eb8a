"""The client for asyncio, with `async` callbacks.

    async with stablemate.aio.local() as client:
        study = await client.create_study("demo", rankings)
        result = await study.run(measure, limit=20)

Each method is that of `stablemate.Client` or `stablemate.Study`, on another thread, so the rules
for reconnecting and for keeping rewards are the same.
"""

import asyncio
import contextlib
import functools
import os
import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterable, Mapping
from concurrent.futures import Future
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar

from stablemate import _local, client, study
from stablemate._async_trials import AsyncTrials
from stablemate.info import Progress
from stablemate.result import Result
from stablemate.trials import Lease, Reward, Trial

P = ParamSpec("P")
R = TypeVar("R")
S = TypeVar("S")
T = TypeVar("T")


class _Wrapper(Generic[T]):
    sync: T
    """The blocking object that does the work."""


def _awaitable(
    method: Callable[Concatenate[T, P], R], finish: Callable[[R], S]
) -> Callable[Concatenate[_Wrapper[T], P], Coroutine[Any, Any, S]]:
    @functools.wraps(method)
    async def call(self: _Wrapper[T], /, *args: P.args, **kwargs: P.kwargs) -> S:
        return await asyncio.to_thread(lambda: finish(method(self.sync, *args, **kwargs)))

    return call


def _same(value: R) -> R:
    return value


class Study(_Wrapper[study.Study]):
    """A handle from `Client.create_study` or `Client.study`."""

    def __init__(self, sync: study.Study) -> None:
        self.sync = sync
        self.id = sync.id

    ask = _awaitable(study.Study.ask, _same)
    tell = _awaitable(study.Study.tell, _same)
    observe = _awaitable(study.Study.observe, _same)
    remove_history = _awaitable(study.Study.remove_history, _same)
    update = _awaitable(study.Study.update, _same)
    advance = _awaitable(study.Study.advance, _same)
    changes = _awaitable(study.Study.changes, _same)
    result = _awaitable(study.Study.result, _same)
    info = _awaitable(study.Study.info, _same)
    raise_budget = _awaitable(study.Study.raise_budget, _same)
    delete = _awaitable(study.Study.delete, _same)

    async def export(self, *, history: bool = False) -> list[tuple[Trial, Reward]]:
        """Returns every answered trial with its reward."""
        return await asyncio.to_thread(lambda: list(self.sync.export(history=history)))

    async def watch(self, interval: float = 0.2) -> AsyncIterator[Progress]:
        """Yields the progress now and as it changes, until the study stops. It polls."""
        last = None
        while True:
            progress = (await self.info()).progress
            if progress != last:
                yield progress
            if progress.status != "running":
                return
            last = progress
            await asyncio.sleep(interval)

    async def run(
        self,
        callback: Callable[[str, str], Awaitable[Reward]],
        *,
        limit: int = 10,
        players: Iterable[str] | None = None,
        lease: Lease | None = None,
    ) -> Result:
        """Awaits `callback(player, arm)` for each trial, at most `limit` at once.

        Those may be of different matchings, so a player can be in two. After an error, the trials
        under way finish and count. Cancelling cancels them, and keeps the rewards before them.
        """

        async def one_pair(matching: dict[str, str]) -> dict[str, Reward]:
            [(player, arm)] = matching.items()
            return {player: await callback(player, arm)}

        return await self._run(AsyncTrials(one_pair, limit, by_pair=True), players, lease)

    async def run_matchings(
        self,
        callback: Callable[[dict[str, str]], Awaitable[Mapping[str, Reward]]],
        *,
        limit: int = 1,
        players: Iterable[str] | None = None,
        lease: Lease | None = None,
    ) -> Result:
        """As `run`, but `callback({player: arm, ...})` gives `{player: reward, ...}`."""
        return await self._run(AsyncTrials(callback, limit, by_pair=False), players, lease)

    async def _run(
        self, trials: AsyncTrials, players: Iterable[str] | None, lease: Lease | None
    ) -> Result:
        outcome: Future[Result] = Future()

        def run() -> None:
            try:
                outcome.set_result(
                    self.sync._run(trials.measure, players, False, lease, trials.stop)
                )
            except BaseException as error:
                outcome.set_exception(error)

        # A run can last for weeks, so it takes no thread from the loop's pool. Nor may it hold up
        # the exit of a program whose loop has stopped.
        threading.Thread(target=run, name="stablemate-run", daemon=True).start()
        ended = asyncio.wrap_future(outcome)
        try:
            return await asyncio.shield(ended)
        except asyncio.CancelledError:
            trials.cancel()
            # The thread needs this loop until it has delivered what was measured.
            while not ended.done():
                with contextlib.suppress(asyncio.CancelledError):
                    await asyncio.wait([ended])
            if not ended.cancelled():
                ended.exception()
            raise


class Client(_Wrapper[client.Client]):
    """Takes the arguments of `stablemate.Client`, or such a client to share."""

    def __init__(self, address: str | client.Client = "127.0.0.1:7450", **options: Any) -> None:
        self._owns = isinstance(address, str)
        self.sync = client.Client(address, **options) if isinstance(address, str) else address
        self.address = self.sync.address

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Ends the calls that are under way, unless the blocking client is a shared one."""
        if self._owns:
            await asyncio.to_thread(self.sync.close)

    create_study = _awaitable(client.Client.create_study, Study)
    assess = _awaitable(client.Client.assess, _same)
    plan = _awaitable(client.Client.plan, _same)
    list_studies = _awaitable(client.Client.list_studies, _same)
    study = _awaitable(client.Client.study, Study)


@contextlib.asynccontextmanager
async def local(
    *, data_dir: str | os.PathLike[str] | None = None, in_memory: bool = False
) -> AsyncIterator[Client]:
    """As `stablemate.local`, for an `async with` block."""
    server = await asyncio.to_thread(_local.local, data_dir=data_dir, in_memory=in_memory)
    try:
        yield Client(server)
    finally:
        await asyncio.to_thread(server.close)
