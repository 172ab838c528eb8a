"""One learning run on a server."""

import contextlib
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

from stablemate import _callbacks, _feedback
from stablemate._connection import Backoff, Connection
from stablemate._description import Description
from stablemate._market import name_list
from stablemate._oracle import Oracle, Source
from stablemate.errors import StablemateWarning, UnavailableError
from stablemate.info import Progress, StudyInfo
from stablemate.result import Result
from stablemate.trials import Receipt, Reward, Trial
from stablemate.v1 import service_pb2, study_pb2

if TYPE_CHECKING:
    from stablemate.arrays import ArrayCallback


class Study:
    """A handle from `Client.create_study` or `Client.study`.

    The `run` methods answer trials until the study stops, and warn of a `NoiseConflict`. They call
    back on the caller's thread, reconnect by themselves, and never repeat a trial that gave a
    reward. An exception from the callback is raised once the rewards before it have been
    delivered; if the server is away, this object keeps them for its next run.
    """

    def __init__(
        self, connection: Connection, study_id: str, *, order_is_implied: bool = False
    ) -> None:
        self.id = study_id
        self._connection = connection
        self._oracle = Oracle(connection, study_id)
        self._order_is_implied = order_is_implied
        self._description: Description | None = None

    def __repr__(self) -> str:
        return f"<Study {self.id!r} at {self._connection.address}>"

    def run(
        self,
        callback: _callbacks.PairCallback,
        *,
        players: Iterable[str] | None = None,
        progress: bool = False,
    ) -> Result:
        """Calls `callback(player, arm)` for the reward of each trial.

        `players` serves only those, and leaves the rest to other oracles. `progress` shows a bar.
        """
        return self._run(partial(_callbacks.measure_pairs, callback), players, progress)

    def run_matchings(
        self,
        callback: _callbacks.MatchingCallback,
        *,
        players: Iterable[str] | None = None,
        progress: bool = False,
    ) -> Result:
        """As `run`, but `callback({player: arm, ...})` returns `{player: reward, ...}`."""
        return self._run(partial(_callbacks.measure_matchings, callback), players, progress)

    def run_arrays(
        self,
        callback: "ArrayCallback",
        *,
        players: Iterable[str] | None = None,
        progress: bool = False,
    ) -> Result:
        """As `run`, but the callback takes `arrays.TrialArrays` and returns an array of rewards.

        A two-sided study needs two arrays. A masked entry is a missing reward.
        """
        from stablemate.arrays import measure_arrays

        if self._order_is_implied:
            warnings.warn(
                "trials.players counts the players as they first appear in the rankings, which "
                "need not be the order of your arrays' rows; pass players=[...], in the order of "
                "those rows, to create_study (not to run_arrays), under a new study id",
                StablemateWarning,
                stacklevel=2,
            )
        return self._run(partial(measure_arrays, callback), players, progress)

    def ask(
        self, *, players: Iterable[str] | None = None, limit: int | None = None
    ) -> list[list[Trial]]:
        """Returns the unanswered trials, one list for each of at most `limit` matchings.

        It reserves nothing. The answer is empty once the study has stopped.
        """
        description = self._describe()
        request = service_pb2.AskRequest(study_id=self.id, players=_served(players))
        pages = self._connection.pages(self._connection.stub.Ask, request)
        matchings = (_feedback.asked_matchings(description, page.batch) for page in pages)
        return list(islice(chain.from_iterable(matchings), limit))

    def tell(self, rewards: Mapping[Trial, Reward]) -> Receipt:
        """Stores the rewards of any asked trials. Telling the same twice is safe."""
        reports = _feedback.reports_of(self._describe(), rewards)

        def send(validate_only: bool) -> Receipt:
            accepted = duplicates = 0
            for report in reports:
                request = service_pb2.TellRequest(
                    study_id=self.id, report=report, validate_only=validate_only
                )
                receipt = self._connection.call(self._connection.stub.Tell, request).receipt
                accepted += receipt.accepted
                duplicates += receipt.duplicates
            return Receipt(accepted, duplicates)

        # So that a bad trial in a late report does not leave the early ones taken.
        if len(reports) > 1:
            send(validate_only=True)
        return send(validate_only=False)

    def result(self, *, reasons: bool = True, estimates: bool = False) -> Result:
        """Returns the answer or the best guess; with `estimates`, every allowed pair's too."""
        request = service_pb2.ReadResultRequest(
            study_id=self.id, include_comparisons=reasons, include_estimates=estimates
        )
        read = partial(self._connection.stream, self._connection.stub.ReadResult, request)
        return self._connection.retry(lambda: Result.from_proto(read()))

    def info(self) -> StudyInfo:
        """Returns the settings, sizes and progress."""
        return StudyInfo.from_proto(self._get())

    def watch(self) -> Iterator[Progress]:
        """Yields the progress now and as it changes, until the study stops."""
        request = service_pb2.WatchStudyRequest(study_id=self.id)
        backoff = Backoff(self._connection)
        while True:
            try:
                for message in self._connection.stream(self._connection.stub.WatchStudy, request):
                    backoff = Backoff(self._connection)
                    yield Progress.from_proto(message.progress)
                return
            except UnavailableError as error:
                backoff.wait_or_raise(error)

    def export(self) -> Iterator[tuple[Trial, float | tuple[float, float] | None]]:
        """Yields every answered trial with its reward. Raises if the server goes away midway."""
        description = self._describe()
        request = service_pb2.ExportRewardsRequest(study_id=self.id)
        for message in self._connection.stream(self._connection.stub.ExportRewards, request):
            yield from _feedback.answered_trials(description, message.report)

    def raise_budget(self, max_matchings: int) -> StudyInfo:
        """Sets the budget, counted from the study's start. A study that ran out can run again."""
        request = service_pb2.RaiseBudgetRequest(study_id=self.id, max_matchings=max_matchings)
        response = self._connection.call(self._connection.stub.RaiseBudget, request)
        return StudyInfo.from_proto(response.study)

    def delete(self) -> None:
        """Deletes the study and its rewards for good."""
        request = service_pb2.DeleteStudyRequest(study_id=self.id)
        self._connection.call(self._connection.stub.DeleteStudy, request)

    def _get(self) -> study_pb2.Study:
        request = service_pb2.GetStudyRequest(study_id=self.id)
        study: study_pb2.Study = self._connection.call(
            self._connection.stub.GetStudy, request
        ).study
        return study

    def _describe(self) -> Description:
        """Downloads the names only once, unless the id has come to name another study."""
        if known := self._description:
            study = self._get()
            if study.create_time.ToNanoseconds() == known.created:
                # They change with the noise scale.
                known.set_accepted_rewards(study)
                return known
        request = service_pb2.DescribeStudyRequest(study_id=self.id)
        pages = self._connection.pages(self._connection.stub.DescribeStudy, request)
        self._description = Description(page.description for page in pages)
        return self._description

    def _run(self, source: Source, players: Iterable[str] | None, progress: bool) -> Result:
        with contextlib.ExitStack() as stack:
            if progress:
                from stablemate._progress_bar import progress_bar

                stack.enter_context(progress_bar(self._connection, self.id))
            self._oracle.run(source, _served(players))
        result = self.result()
        if conflict := result.progress.noise_conflict:
            message = f"study {self.id!r} is not certified: {conflict.message}"
            warnings.warn(message, StablemateWarning, stacklevel=3)
        return result


def _served(players: Iterable[str] | None) -> list[str]:
    if players is None:
        return []
    # The server would take an empty list to mean everyone.
    if not (names := name_list(players, "players")):
        raise ValueError("players is empty; pass None for all of them")
    return names
