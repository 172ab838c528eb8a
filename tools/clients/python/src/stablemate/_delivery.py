"""Hands in the measured rewards that the server still lacks when a stream is over."""

from collections.abc import Iterable, Sequence
from functools import partial

from stablemate._connection import Connection
from stablemate._reports import Block, Measured, pack
from stablemate._reward_cache import RewardCache
from stablemate.errors import AlreadyExistsError, InvalidArgumentError
from stablemate.v1 import service_pb2, trials_pb2

_CALL_SECONDS = 10.0


def deliver(
    connection: Connection,
    study_id: str,
    created: int | None,
    unconfirmed: Iterable[trials_pb2.Report],
    cache: RewardCache,
) -> None:
    """Makes one attempt. If it returns, the server has all of the rewards that it will take."""
    call = partial(connection.call_once, timeout=_CALL_SECONDS)
    stub = connection.stub

    def tell(answers: Sequence[Measured]) -> None:
        try:
            for report in pack(cache.batch, answers):
                call(stub.Tell, service_pb2.TellRequest(study_id=study_id, report=report))
        except (AlreadyExistsError, InvalidArgumentError):
            # A report is refused whole, so halve it until the refused reward is alone.
            trials = [trial for measured in answers for trial in measured.one_by_one()]
            if middle := len(trials) // 2:
                tell(trials[:middle])
                tell(trials[middle:])

    study = call(stub.GetStudy, service_pb2.GetStudyRequest(study_id=study_id)).study
    if study.create_time.ToNanoseconds() != created:
        return
    # Ask no longer lists the trials of a batch that has closed early, but they still count.
    for report in unconfirmed:
        try:
            call(stub.Tell, service_pb2.TellRequest(study_id=study_id, report=report))
        except (AlreadyExistsError, InvalidArgumentError):
            if report.batch_id == cache.batch:
                blocks = map(Block.from_proto, (outcome.matching for outcome in report.outcomes))
                tell([known for block in blocks for known in cache.divide(block)[0]])
    ask = service_pb2.AskRequest(study_id=study_id)
    while (page := call(stub.Ask, ask)).batch.id == cache.batch:
        blocks = map(Block.from_proto, page.batch.matchings)
        tell([known for block in blocks for known in cache.divide(block)[0]])
        if not page.next_page_token:
            return
        ask.page_token = page.next_page_token
