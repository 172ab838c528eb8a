"""The exceptions and the warning of this package."""

from grpc import StatusCode


class StablemateError(Exception):
    """The base of the others."""


class StablemateWarning(UserWarning):
    """A result may not mean what it seems to."""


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


def too_old(feature: str, advice: str = "upgrade it") -> ServerError:
    """For what an older server would ignore in silence."""
    return ServerError(f"the server is too old for {feature}; {advice}", StatusCode.UNIMPLEMENTED)


def server_error(message: str, code: StatusCode) -> ServerError:
    """Returns the most specific exception for a status."""
    return _BY_CODE.get(code, ServerError)(message, code)
