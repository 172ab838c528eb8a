"""The channel to a server: security, keepalive, errors and retries."""

import ipaddress
import os
import random
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf.message import DecodeError

from stablemate.errors import (
    ServerError,
    StablemateError,
    UnavailableError,
    details_of,
    server_error,
)
from stablemate.v1 import trials_pb2
from stablemate.v1.service_pb2_grpc import StudyServiceStub

T = TypeVar("T")

# Long enough for a round of the largest market on a slow disk.
_CALL_SECONDS = 300.0
_CHANNEL_OPTIONS = {
    "grpc.keepalive_time_ms": 20_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.http2.ping_timeout_ms": 20_000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 2000,
    # Despite its name, this is how long one attempt to connect may take.
    "grpc.min_reconnect_backoff_ms": 5000,
    # Otherwise a new channel would inherit an old one's connection and backoff.
    "grpc.use_local_subchannel_pool": 1,
}


def is_local(address: str) -> bool:
    """Whether the address is a Unix socket or on loopback, going by its text alone."""
    if address.startswith(("unix:", "unix-abstract:")):
        return True
    host, _, port = address.rpartition(":")
    if not port.isdecimal():
        return False
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def _refusal_of(error: grpc.RpcError) -> trials_pb2.Refusal | None:
    """Only the server's own errors have one. Before release 0.3, only its UNAVAILABLE does."""
    trailers: Any = error.trailing_metadata() or ()
    try:
        return trials_pb2.Refusal.FromString(dict(trailers)["grpc-status-details-bin"])
    except (KeyError, DecodeError):
        return None


class Connection:
    """One channel. Safe to share between threads."""

    def __init__(
        self,
        address: str,
        *,
        tls: bool,
        ca_file: str | os.PathLike[str] | None,
        token: str | None,
        allow_insecure: bool,
        reconnect_timeout: float,
    ) -> None:
        self.address = address
        self.reconnect_timeout = reconnect_timeout
        self.was_reached = False
        self.closed = threading.Event()
        self._tls = tls or ca_file is not None

        token = (os.environ.get("STABLEMATE_TOKEN", "") if token is None else token).strip()
        if not (token.isascii() and token.isprintable()):
            raise ValueError("the token must be printable ASCII, on one line")
        if token and not (self._tls or allow_insecure or is_local(address)):
            raise ValueError(
                f"the token would reach {address} in plain text; "
                "pass tls=True, token='' to send none, or allow_insecure=True"
            )
        self.metadata = (("authorization", f"Bearer {token}"),) if token else ()

        options = list(_CHANNEL_OPTIONS.items())
        if is_local(address):
            options.append(("grpc.enable_http_proxy", 0))
        if self._tls:
            roots = None if ca_file is None else Path(ca_file).read_bytes()
            if roots is not None and b"-----BEGIN CERTIFICATE-----" not in roots:
                raise ValueError(f"{ca_file} holds no certificate in PEM format")
            credentials = grpc.ssl_channel_credentials(roots)
            self.channel = grpc.secure_channel(address, credentials, options)
        else:
            self.channel = grpc.insecure_channel(address, options)
        self._stub = StudyServiceStub(self.channel)

    @property
    def stub(self) -> StudyServiceStub:
        if self.closed.is_set():
            raise StablemateError("the client is closed")
        return self._stub

    def close(self) -> None:
        self.closed.set()
        self.channel.close()

    def call(self, method: Callable[..., Any], request: object) -> Any:
        """Makes a unary call, and repeats it while the server is away."""
        return self.retry(lambda: self.call_once(method, request))

    def call_once(
        self, method: Callable[..., Any], request: object, timeout: float | None = _CALL_SECONDS
    ) -> Any:
        try:
            response = method(request, metadata=self.metadata, timeout=timeout)
        except grpc.RpcError as error:
            failure = self._explain(error)
        else:
            self.was_reached = True
            return response
        # Outside the handler: Dask pickles an error with its context, and gRPC's cannot be.
        raise failure

    def upload(self, method: Callable[..., Any], requests: Sequence[object]) -> Any:
        """As `call`, for a request in several messages."""
        return self.retry(lambda: self.call_once(method, iter(requests)))

    def pages(self, method: Callable[..., Any], request: Any) -> Iterator[Any]:
        while True:
            page = self.call(method, request)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def stream(self, method: Callable[..., Any], request: object) -> Iterator[Any]:
        """Yields the responses of one call, with no retry."""
        return self.responses(method(request, metadata=self.metadata))

    def responses(self, call: Any) -> Iterator[Any]:
        try:
            for response in call:
                self.was_reached = True
                yield response
            return
        except grpc.RpcError as error:
            failure = self._explain(error)
        finally:
            call.cancel()
        raise failure

    def retry(self, attempt: Callable[[], T]) -> T:
        backoff = Backoff(self)
        while True:
            try:
                return attempt()
            except UnavailableError as error:
                backoff.wait_or_raise(error)

    def _explain(self, error: grpc.RpcError) -> ServerError:
        code, message = error.code(), error.details() or ""
        if (refusal := _refusal_of(error)) is not None:
            return server_error(message, code, details_of(refusal))
        # This is how gRPC reports a stream that a proxy has reset.
        if code == grpc.StatusCode.INTERNAL:
            return UnavailableError(f"the call to {self.address} was cut off ({message})", code)
        if code == grpc.StatusCode.DEADLINE_EXCEEDED:
            message = f"the server at {self.address} did not answer in time"
        elif code == grpc.StatusCode.UNIMPLEMENTED:
            message = f"the server at {self.address} is too old for this call ({message})"
        elif code == grpc.StatusCode.UNAVAILABLE:
            how = "with a certificate that this client trusts" if self._tls else "and without TLS"
            message = (
                f"cannot reach the server at {self.address} ({message}); is it running, {how}?"
            )
        return server_error(message, code)


class Backoff:
    """Spaces out the attempts during one outage."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._delay = 0.05
        self._deadline: float | None = None

    def wait_or_raise(self, error: ServerError) -> None:
        """Raises if the server was never reached, or has been away for too long."""
        now = time.monotonic()
        if self._deadline is None:
            self._deadline = now + self._connection.reconnect_timeout
        if not self._connection.was_reached or now >= self._deadline:
            raise error
        # Not the global generator, which the user may have seeded for their trials.
        delay = self._delay * random.SystemRandom().uniform(0.5, 1)
        if self._connection.closed.wait(min(delay, self._deadline - now)):
            raise StablemateError("the client is closed")
        self._delay = min(2 * self._delay, 2.0)
