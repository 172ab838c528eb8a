"""One Exchange call, read on a thread of its own so that slow trials never hold it up."""

import queue
import threading
import time
from collections import deque
from collections.abc import Iterator

from grpc import StatusCode

from stablemate._connection import Connection
from stablemate.errors import AlreadyExistsError, UnavailableError, details_of, server_error
from stablemate.v1 import service_pb2, trials_pb2

_STATUS_CODES = {code.value[0]: code for code in StatusCode}
_SETTLED_SECONDS = 10.0
_POLL_SECONDS = 0.1


class StoppedError(Exception):
    """Another thread has asked the run to end."""


def _is_reset(error: Exception) -> bool:
    """Whether the stream was cut off with no word from the server, as proxies end an idle one."""
    codes = StatusCode.INTERNAL, StatusCode.CANCELLED
    return isinstance(error, UnavailableError) and error.code in codes and error.details is None


class Stream:
    """Each receipt removes the oldest report of `unconfirmed`, which `send` must follow."""

    def __init__(
        self,
        connection: Connection,
        attach: service_pb2.Attach,
        unconfirmed: deque[trials_pb2.Report],
    ) -> None:
        self._connection = connection
        self._unconfirmed = unconfirmed
        self._requests: queue.SimpleQueue[service_pb2.ExchangeRequest | None] = queue.SimpleQueue()
        self._responses: queue.SimpleQueue[service_pb2.ExchangeResponse | Exception] = (
            queue.SimpleQueue()
        )
        self._opened: float | None = None
        self.has_refusal = False
        self._has_receipt = False
        self._was_reset_while_idle = False
        self._newest_batch = 0
        self._ended = False
        self._requests.put(service_pb2.ExchangeRequest(attach=attach))
        self._call = connection.stub.Exchange(
            iter(self._requests.get, None), metadata=connection.metadata
        )
        self._reader = threading.Thread(target=self._read, name="stablemate-stream", daemon=True)
        self._reader.start()

    def responses(self, stop: threading.Event | None) -> Iterator[service_pb2.ExchangeResponse]:
        """Yields responses, and raises when the call ends, even with OK, or `stop` is set."""
        while stop is None or not stop.is_set():
            try:
                response = self._responses.get(timeout=None if stop is None else _POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(response, Exception):
                raise response
            yield response
        raise StoppedError

    def send(self, report: trials_pb2.Report) -> None:
        self._requests.put(service_pb2.ExchangeRequest(report=report))

    def wants(self, batch: int) -> bool:
        return not self._ended and batch >= self._newest_batch

    def was_healthy(self) -> bool:
        """False for a server that fails every stream soon after it opens, as with a full disk."""
        lasted = 0.0 if self._opened is None else time.monotonic() - self._opened
        return self._has_receipt or self._was_reset_while_idle or lasted > _SETTLED_SECONDS

    def close(self) -> None:
        self._call.cancel()
        self._requests.put(None)
        self._reader.join()

    def _read(self) -> None:
        end: Exception = server_error("the server ended the stream", StatusCode.UNAVAILABLE)
        try:
            for response in self._connection.responses(self._call):
                self._opened = self._opened or time.monotonic()
                if response.HasField("receipt"):
                    self._confirm(response.receipt)
                    response.ClearField("receipt")
                self._newest_batch = max(self._newest_batch, response.batch.id)
                if response.ListFields():
                    self._responses.put(response)
        except Exception as error:
            end = error
        is_idle = self._opened is not None and not self._unconfirmed
        self._was_reset_while_idle = is_idle and _is_reset(end)
        self._ended = True
        self._responses.put(end)

    def _confirm(self, receipt: trials_pb2.Receipt) -> None:
        self._unconfirmed.popleft()
        self._has_receipt = True
        if receipt.HasField("refusal"):
            self.has_refusal = True
            code = _STATUS_CODES.get(receipt.refusal.code, StatusCode.INTERNAL)
            error = server_error(receipt.refusal.message, code, details_of(receipt.refusal))
            # Another oracle was quicker. The server asks again for whatever it still lacks.
            if not isinstance(error, AlreadyExistsError):
                raise error
