"""Tells what an older server cannot do. It would ignore a newer field in silence."""

from collections.abc import Iterable

from grpc import StatusCode

from stablemate._connection import Connection
from stablemate.errors import InvalidArgumentError, NotFoundError, ServerError, too_old
from stablemate.v1 import market_pb2, service_pb2, study_pb2


def is_from_first_release(study: study_pb2.Study) -> bool:
    """Whether a server of release 0.1 sent this."""
    return not study.HasField("accepted_rewards")


def server_release(connection: Connection) -> int:
    """Returns 1 for release 0.1, 2 for 0.2, and 3 for any later one.

    `Study.api_level` needs a study, so this asks for the changes of no study. Release 0.1 lacks
    that call, and 0.2 refuses it without details.
    """
    try:
        connection.call(connection.stub.ListChanges, service_pb2.ListChangesRequest())
    except (InvalidArgumentError, NotFoundError) as refusal:
        if refusal.details is None:
            return 2
    except ServerError as error:
        if error.code != StatusCode.UNIMPLEMENTED:
            raise
        return 1
    return 3


def check_prior_is_read(connection: Connection, market: Iterable[market_pb2.Market]) -> None:
    if any(part.prior_entries for part in market) and server_release(connection) < 3:
        raise too_old("a prior")
