"""Tells what an older server cannot do. It would ignore a newer field in silence."""

from grpc import StatusCode

from stablemate._connection import Connection
from stablemate.errors import InvalidArgumentError, NotFoundError, ServerError
from stablemate.v1 import service_pb2, study_pb2


def is_from_first_release(study: study_pb2.Study) -> bool:
    """Whether a server of release 0.1 sent this."""
    return not study.HasField("accepted_rewards")


def is_first_release(connection: Connection) -> bool:
    """Whether the server is of release 0.1, which lacks ListChanges.

    Calls ListChanges with an empty study id, and looks at the error.
    """
    try:
        connection.call(connection.stub.ListChanges, service_pb2.ListChangesRequest())
    except (InvalidArgumentError, NotFoundError):
        pass
    except ServerError as error:
        if error.code != StatusCode.UNIMPLEMENTED:
            raise
        return True
    return False
