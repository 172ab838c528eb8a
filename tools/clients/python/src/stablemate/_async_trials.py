"""Carries out trials on an event loop, for an oracle that runs on another thread."""

import asyncio
import concurrent.futures
import threading
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from typing import Any

from stablemate._callbacks import names_of, record_matching
from stablemate._description import Description
from stablemate._oracle import Recorder
from stablemate._reports import Block
from stablemate._stream import StoppedError
from stablemate.trials import Reward

_Rewards = Mapping[str, Reward]
_POLL_SECONDS = 0.05


class AsyncTrials:
    """Make it, and cancel it, on the loop. `measure` is the oracle's source."""

    def __init__(
        self, callback: Callable[[dict[str, str]], Awaitable[_Rewards]], limit: int, by_pair: bool
    ) -> None:
        if limit < 1:
            raise ValueError(f"limit must be at least 1, not {limit}")
        self.stop = threading.Event()
        self._callback = callback
        self._limit = limit
        self._by_pair = by_pair
        self._loop = asyncio.get_running_loop()
        self._tasks: set[asyncio.Task[Any] | None] = set()

    def cancel(self) -> None:
        self.stop.set()
        for task in filter(None, self._tasks):
            task.cancel()

    def measure(
        self, description: Description, blocks: Sequence[Block], recorder: Recorder
    ) -> None:
        waiting = self._calls(blocks)
        running: dict[concurrent.futures.Future[_Rewards], Block] = {}
        faults: list[BaseException] = []
        unwanted: list[BaseException] = []
        while True:
            # After a fault no trial starts, but those under way are paid for, and count.
            while (
                not (faults or unwanted)
                and len(running) < self._limit
                and (block := next(waiting, None))
            ):
                call = self._call(names_of(description, block))
                running[asyncio.run_coroutine_threadsafe(call, self._loop)] = block
            if not running:
                break
            done, _ = concurrent.futures.wait(running, _POLL_SECONDS, "FIRST_COMPLETED")
            for future in done:
                try:
                    block = running.pop(future)
                    record_matching(description, block, 0, future.result(), recorder)
                except Exception as fault:
                    faults.append(fault)
            try:
                recorder.report_if_due()
            except Exception as closed:
                unwanted = [closed]
            if self._loop.is_closed():
                raise StoppedError
        if faults or unwanted:
            raise (faults or unwanted)[0]

    def _calls(self, blocks: Sequence[Block]) -> Iterator[Block]:
        for block in blocks:
            everyone = list(range(len(block.players)))
            for repeat in range(block.repeats):
                for pairs in ([i] for i in everyone) if self._by_pair else [everyone]:
                    yield block.part(pairs, repeat)

    async def _call(self, matching: dict[str, str]) -> _Rewards:
        if self.stop.is_set():
            raise StoppedError
        task = asyncio.current_task()
        self._tasks.add(task)
        try:
            return await self._callback(matching)
        finally:
            self._tasks.discard(task)
