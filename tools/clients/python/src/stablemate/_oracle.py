"""Serves a study over the reward stream, across updates, broken connections and failed runs."""

import contextlib
import logging
import os
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Sequence

from grpc import StatusCode

from stablemate._connection import Backoff, Connection
from stablemate._delivery import deliver
from stablemate._description import Description
from stablemate._reports import Block, Measured, pack
from stablemate._reward_cache import RewardCache
from stablemate._stream import Stream
from stablemate.errors import (
    ResourceExhaustedError,
    ServerError,
    StablemateError,
    UnavailableError,
)
from stablemate.trials import Lease
from stablemate.v1 import service_pb2, trials_pb2

# Quick trials are reported together, this often. A slower one is reported by itself.
_REPORT_SECONDS = 0.05
_CHECK_SECONDS = 5.0

_log = logging.getLogger("stablemate")


class _UnwantedError(Exception):
    """Stops the trials of a batch that has closed, or whose stream has broken."""


class _CallbackError(Exception):
    """Carries the callback's error past the retries, which must not take it for their own."""

    def __init__(self, error: ServerError) -> None:
        self.error = error


class Recorder:
    """Takes the rewards of one part of a batch."""

    def __init__(self, cache: RewardCache, send: Callable[[list[Measured]], bool]) -> None:
        self._cache = cache
        self._send = send
        self._sent_at = time.monotonic()
        self._unsent: list[Measured] = []

    def record(self, measured: Measured) -> None:
        self._cache.record(measured)
        self._unsent.append(measured)

    def is_due(self) -> bool:
        return time.monotonic() - self._sent_at >= _REPORT_SECONDS

    def report_if_due(self) -> None:
        """Call this between trials, with all rewards recorded: it raises to stop the work."""
        if self.is_due() and not self.report():
            raise _UnwantedError

    def report(self) -> bool:
        """Returns whether the batch is still wanted."""
        unsent, self._unsent = self._unsent, []
        is_wanted = self._send(unsent)
        self._sent_at = time.monotonic()
        return is_wanted


Source = Callable[[Description, Sequence[Block], Recorder], None]
"""Carries out the blocks, and records every good reward even if it then raises."""


class Oracle:
    def __init__(self, connection: Connection, study_id: str) -> None:
        self._connection = connection
        self._study_id = study_id
        self._uuid = uuid.uuid4()
        self._running = threading.Lock()
        self._stop: threading.Event | None = None
        self._created: int | None = None
        self._update_count = 0
        self._cache = RewardCache(0)
        self._unconfirmed: deque[trials_pb2.Report] = deque()
        self._was_refused = False

    @property
    def id(self) -> str:
        # A forked process has a copy of this object, and must be another worker.
        return f"python-{self._uuid}-{os.getpid()}"

    def run(
        self,
        source: Source,
        players: Sequence[str],
        lease: Lease | None,
        stop: threading.Event | None,
    ) -> None:
        """Returns when the study stops running. Setting `stop` makes it raise."""
        if not self._running.acquire(blocking=False):
            raise StablemateError("this Study is running already; open another with Client.study")
        try:
            self._stop = stop
            attach = service_pb2.Attach(
                study_id=self._study_id,
                players=players,
                oracle_id=self.id,
                lease=None if lease is None else lease.to_proto(),
            )
            self._serve_with_retries(source, attach)
        except BaseException as error:
            raised = error.error if isinstance(error, _CallbackError) else error
            try:
                if self._unconfirmed or self._was_refused:
                    self._deliver()
            except StablemateError:
                raised.add_note(
                    "Some measured rewards have not reached the server. "
                    "This Study object keeps them, and sends them when it next runs."
                )
            if raised is error:
                raise
            raise raised from raised.__cause__
        finally:
            self._running.release()

    def _serve_with_retries(self, source: Source, attach: service_pb2.Attach) -> None:
        backoff = Backoff(self._connection)
        while True:
            stream = Stream(self._connection, attach, self._unconfirmed)
            try:
                with contextlib.closing(stream):
                    self._serve(stream, source, is_pooled=attach.HasField("lease"))
                if not self._unconfirmed:
                    return self._forget_rewards()
                # The study stopped without these. They may open it again, so attach once more.
                self._deliver()
            except (UnavailableError, ResourceExhaustedError) as error:
                # A limit is worth waiting for only once the study is under way.
                if isinstance(error, ResourceExhaustedError) and self._created is None:
                    raise
                if error.code == StatusCode.UNAVAILABLE and self._notice_update():
                    backoff = Backoff(self._connection)
                    continue
                if stream.was_healthy():
                    backoff = Backoff(self._connection)
                    _log.warning("study %s: reconnecting: %s", self._study_id, error)
                backoff.wait_or_raise(error)
            finally:
                self._was_refused |= stream.has_refusal

    def _notice_update(self) -> bool:
        """An update ends a stream with the same code as an outage, so only the study can tell."""
        request = service_pb2.GetStudyRequest(study_id=self._study_id)
        connection = self._connection
        try:
            study = connection.call_once(connection.stub.GetStudy, request, _CHECK_SECONDS).study
        except ServerError:
            return False
        is_updated: bool = study.update_count != self._update_count
        self._update_count = study.update_count
        return is_updated

    def _serve(self, stream: Stream, source: Source, is_pooled: bool) -> None:
        parts: list[trials_pb2.Description] = []
        names = 0
        description = None
        for response in stream.responses(self._stop):
            if response.HasField("description"):
                parts.append(response.description)
                names += len(response.description.players) + len(response.description.arms)
                if names == parts[0].study.player_count + parts[0].study.arm_count:
                    description = Description(parts)
                    if is_pooled:
                        description.require("leases")
                    self._resume(stream, description)
            if response.HasField("batch") and stream.wants(response.batch.id):
                if description is None:
                    raise StablemateError("the server sent a batch before the study's description")
                self._answer(stream, source, description, response.batch)
            if response.HasField("finished"):
                return

    def _resume(self, stream: Stream, description: Description) -> None:
        if description.created != self._created:
            # The id now names another study.
            self._created = description.created
            self._forget_rewards()
        self._update_count = description.update_count
        for report in list(self._unconfirmed):
            stream.send(report)

    def _answer(
        self, stream: Stream, source: Source, description: Description, batch: trials_pb2.Batch
    ) -> None:
        def send(answers: list[Measured]) -> bool:
            for report in pack(batch.id, answers):
                self._unconfirmed.append(report)
                stream.send(report)
            return stream.wants(batch.id)

        # A receipt is too soon to forget a reward: a part on its way may still hold the trial.
        if batch.id != self._cache.batch:
            self._cache = RewardCache(batch.id)
        known, blocks = [], []
        for matching in batch.matchings:
            measured, rest = self._cache.divide(Block.from_proto(matching))
            known += measured
            blocks += rest
        if not send(known) or not blocks:
            return
        recorder = Recorder(self._cache, send)
        try:
            source(description, blocks, recorder)
        except _UnwantedError:
            pass
        except ServerError as error:
            raise _CallbackError(error) from None
        finally:
            recorder.report()

    def _deliver(self) -> None:
        deliver(self._connection, self._study_id, self._created, self._unconfirmed, self._cache)
        self._forget_rewards()

    def _forget_rewards(self) -> None:
        self._cache = RewardCache(0)
        self._unconfirmed.clear()
        self._was_refused = False
