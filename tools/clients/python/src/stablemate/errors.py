"""The exceptions and the warning of this package."""

import inspect
import os
import warnings
from typing import TypeVar

from grpc import StatusCode

from stablemate.messages import Message
from stablemate.v1 import study_pb2, trials_pb2

_PACKAGE = os.path.dirname(__file__) + os.sep


class StablemateError(Exception):
    """The base of the others.

    `details` has the engine's or the server's message as data. It is None if this package found
    the fault itself, or if the server is older than release 0.3.
    """

    details: Message | None = None


class StablemateWarning(UserWarning):
    """A result may not mean what it seems to. `details` is as for `StablemateError`."""

    details: Message | None = None


class InputError(StablemateError, ValueError):
    """`learn`, `solve` or their like cannot use a table or a setting."""


class RewardError(StablemateError, ValueError):
    """A reward is not a number, is out of range, or has the wrong shape."""


class ServerError(StablemateError):
    """A call failed. `message` is the server's, and `code` its gRPC status."""

    def __init__(self, message: str, code: StatusCode) -> None:
        # Both are passed on so that the error can be pickled.
        super().__init__(message, code)
        self.message = message
        self.code = code

    def __str__(self) -> str:
        return self.message


class InvalidArgumentError(ServerError):
    """The server refused a market, setting, name or report."""


class NotFoundError(ServerError):
    """There is no such study."""


class AlreadyExistsError(ServerError):
    """The id has another market or settings, a trial has another answer, or history is known."""


class UnauthenticatedError(ServerError):
    """The token is missing or wrong."""


class ResourceExhaustedError(ServerError):
    """The server is at one of its limits."""


class UnavailableError(ServerError):
    """The server cannot be reached."""


_BY_CODE: dict[StatusCode, type[ServerError]] = {
    StatusCode.INVALID_ARGUMENT: InvalidArgumentError,
    StatusCode.NOT_FOUND: NotFoundError,
    StatusCode.ALREADY_EXISTS: AlreadyExistsError,
    StatusCode.UNAUTHENTICATED: UnauthenticatedError,
    StatusCode.RESOURCE_EXHAUSTED: ResourceExhaustedError,
    StatusCode.UNAVAILABLE: UnavailableError,
    # What a connection that is cut in the middle of a call can look like.
    StatusCode.CANCELLED: UnavailableError,
    StatusCode.UNKNOWN: UnavailableError,
}


E = TypeVar("E", bound=StablemateError | StablemateWarning)


def with_details(exception: E, details: Message | None) -> E:
    exception.details = details
    return exception


def warn(message: Message | str) -> None:
    """Issues a `StablemateWarning` that points at the first caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    details = message if isinstance(message, Message) else None
    warnings.warn(with_details(StablemateWarning(str(message)), details), stacklevel=level)


def too_old(feature: str, advice: str = "upgrade it") -> ServerError:
    """For what an older server would ignore in silence."""
    return ServerError(f"the server is too old for {feature}; {advice}", StatusCode.UNIMPLEMENTED)


def details_of(refusal: trials_pb2.Refusal) -> Message | None:
    message = study_pb2.UserMessage()
    has_one = any(detail.Unpack(message) for detail in refusal.details)
    return Message.from_proto(message) if has_one else None


def server_error(message: str, code: StatusCode, details: Message | None = None) -> ServerError:
    """Returns the most specific exception for a status, worded from `details` if there are any."""
    kind = _BY_CODE.get(code, ServerError)
    return with_details(kind(str(details or message), code), details)
