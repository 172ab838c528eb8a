"""One learning run on a server."""

import contextlib
import threading
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from stablemate import _callbacks, _feedback
from stablemate._connection import Backoff, Connection
from stablemate._description import Description
from stablemate._history import History, history_parts
from stablemate._market import market_parts, name_list
from stablemate._oracle import Oracle, Source
from stablemate._prior import Prior
from stablemate._upload import upload_requests
from stablemate.changes import Change
from stablemate.errors import StablemateWarning, UnavailableError, warn
from stablemate.info import Progress, StudyInfo
from stablemate.result import Result
from stablemate.trials import Lease, Receipt, Reward, Trial
from stablemate.v1 import market_pb2, service_pb2, study_pb2, trials_pb2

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
        self,
        connection: Connection,
        study_id: str,
        *,
        order_is_implied: bool = False,
        order: Sequence[market_pb2.Market] = (),
    ) -> None:
        self.id = study_id
        self._connection = connection
        self._oracle = Oracle(connection, study_id)
        self._order_is_implied = order_is_implied
        # The market in an order that the caller chose, and that an update may not have kept.
        self._order = order
        self._description: Description | None = None

    def __repr__(self) -> str:
        return f"<Study {self.id!r} at {self._connection.address}>"

    def run(
        self,
        callback: _callbacks.PairCallback,
        *,
        players: Iterable[str] | None = None,
        progress: bool = False,
        lease: Lease | None = None,
    ) -> Result:
        """Calls `callback(player, arm)` for the reward of each trial.

        `players` serves only those, and leaves the rest to other oracles. `progress` shows a bar.
        With a `lease`, this object is one worker of a pool that shares out the matchings.
        """
        return self._run(partial(_callbacks.measure_pairs, callback), players, progress, lease)

    def run_matchings(
        self,
        callback: _callbacks.MatchingCallback,
        *,
        players: Iterable[str] | None = None,
        progress: bool = False,
        lease: Lease | None = None,
    ) -> Result:
        """As `run`, but `callback({player: arm, ...})` returns `{player: reward, ...}`."""
        return self._run(partial(_callbacks.measure_matchings, callback), players, progress, lease)

    def run_arrays(
        self,
        callback: "ArrayCallback",
        *,
        players: Iterable[str] | None = None,
        progress: bool = False,
        lease: Lease | None = None,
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
        if self._order and not self._describe().begins_with(self._order):
            warnings.warn(
                "trials.players and trials.arms do not count in the order that you gave: in an "
                "update, those who leave keep their indices, and newcomers come last; go by "
                "trials.player_names and trials.arm_names",
                StablemateWarning,
                stacklevel=2,
            )
        return self._run(partial(measure_arrays, callback), players, progress, lease)

    def ask(
        self,
        *,
        players: Iterable[str] | None = None,
        limit: int | None = None,
        lease: Lease | None = None,
        worker: str | None = None,
    ) -> list[list[Trial]]:
        """Returns the unanswered trials, one list for each of at most `limit` matchings.

        The answer is empty once the study has stopped. Without a `lease`, it reserves nothing.
        With one, it has the trials that this worker holds, or else takes more, and is also empty
        while others hold them all. The worker is this object, unless `worker` names one.
        """
        description = self._describe()
        request = service_pb2.AskRequest(
            study_id=self.id, players=_served(players), worker_id=worker
        )
        if lease is not None:
            description.require("leases")
            request.lease.CopyFrom(lease.to_proto())
            request.worker_id = self._oracle.id if worker is None else worker

        def matchings(names: Description) -> Iterator[list[Trial]]:
            for page in self._connection.pages(self._connection.stub.Ask, request):
                names = self._with_newcomers(names, page.batch.matchings)
                yield from _feedback.asked_matchings(names, page.batch)

        return list(islice(matchings(description), limit))

    def tell(self, rewards: Mapping[Trial, Reward], *, correct: bool = False) -> Receipt:
        """Stores the rewards of any asked trials. Telling the same twice is safe.

        With `correct`, a reward replaces its trial's answer, in any batch, and None withdraws it.
        """
        description = self._describe()
        if correct:
            description.require("corrections")
        reports = _feedback.reports_of(description, rewards)

        def send(report: trials_pb2.Report, validate_only: bool) -> service_pb2.TellResponse:
            request = service_pb2.TellRequest(
                study_id=self.id, report=report, validate_only=validate_only, correct=correct
            )
            response: service_pb2.TellResponse = self._connection.call(
                self._connection.stub.Tell, request
            )
            return response

        # So that a bad trial in a late report does not leave the early ones taken.
        if len(reports) > 1:
            for report in reports:
                send(report, validate_only=True)
        responses = [send(report, validate_only=False) for report in reports]
        changes = [_heed(response.change) for response in responses]
        return _feedback.receipt_of([response.receipt for response in responses], changes)

    def observe(self, history: History, *, name: str) -> Change:
        """Adds rewards that no batch asked for, in place of any set of that name.

        `history` has rows of (player, arm, reward[, arm_reward]), is a DataFrame with those
        columns, or comes from `export`. Rows without a reward are skipped.
        """
        first = service_pb2.ObserveRequest(study_id=self.id)
        requests = upload_requests(first, history=history_parts(history, name))
        return _heed(self._connection.upload(self._connection.stub.Observe, requests).change)

    def remove_history(self, name: str) -> Change:
        """Removes the history set of that name."""
        first = service_pb2.ObserveRequest(study_id=self.id, remove=True)
        requests = upload_requests(first, history=[trials_pb2.History(name=name)])
        return _heed(self._connection.upload(self._connection.stub.Observe, requests).change)

    def update(
        self,
        rankings: Mapping[str, Iterable[str]] | None = None,
        *,
        capacities: Mapping[str, int] | None = None,
        players: Iterable[str] | None = None,
        prior: Prior | None = None,
        tolerance: float | None = None,
        dry_run: bool = False,
    ) -> Change:
        """Changes the market, the tolerance or both, and withdraws the open batch.

        Give the whole market as it is now, with its capacities, as to `Client.create_study`:
        whoever it lacks has left. Without a `prior`, the study keeps its own. `dry_run` only says
        what would change.
        """
        if rankings is None and (capacities is not None or players is not None):
            raise ValueError("capacities and players need rankings too: give the whole market")
        if rankings is None and prior is not None:
            raise ValueError("prior needs rankings too: give the whole market")
        market = [] if rankings is None else market_parts(rankings, capacities, players, prior)
        first = service_pb2.UpdateStudyRequest(
            study_id=self.id, tolerance=tolerance, validate_only=dry_run
        )
        requests = upload_requests(first, market)
        response = self._connection.upload(self._connection.stub.UpdateStudy, requests)
        if players is not None and not dry_run:
            self._order = market
        return _heed(response.change)

    def advance(self, batch: int | None = None) -> Change:
        """Closes `batch`, by default the open one, without its unanswered trials.

        Nothing changes if it has closed already. Rewards that still come count as history.
        """
        if batch is None:
            batch = self._get().progress.batches + 1
        request = service_pb2.AdvanceStudyRequest(study_id=self.id, batch_id=batch)
        return _heed(self._connection.call(self._connection.stub.AdvanceStudy, request).change)

    def changes(self) -> list[Change]:
        """Returns what history, corrections, updates and early closes did, the oldest first."""
        request = service_pb2.ListChangesRequest(study_id=self.id)
        pages = self._connection.pages(self._connection.stub.ListChanges, request)
        return [Change.from_proto(change) for page in pages for change in page.changes]

    def result(
        self, *, reasons: bool = True, estimates: bool = False, forecast: bool = False
    ) -> Result:
        """Returns the answer or the best guess; with `estimates`, every allowed pair's too.

        `forecast` adds a model's estimate of the matchings still to come, which can take seconds.
        """
        request = service_pb2.ReadResultRequest(
            study_id=self.id,
            include_comparisons=reasons,
            include_estimates=estimates,
            include_forecast=forecast,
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

    def export(
        self, *, history: bool = False
    ) -> Iterator[tuple[Trial, float | tuple[float, float] | None]]:
        """Yields every answered trial with its reward. Raises if the server goes away midway.

        With `history`, the rewards of the history sets come first, as trials of batch 0.
        """
        description = self._describe()
        if self._get().replayed:
            caveat = "these rewards were drawn again from a log, so they are no valid history"
            warnings.warn(caveat, StablemateWarning, stacklevel=2)
        counts: Counter[tuple[str, str]] = Counter()
        request = service_pb2.ExportRewardsRequest(study_id=self.id, include_history=history)
        for message in self._connection.stream(self._connection.stub.ExportRewards, request):
            yield from _feedback.history_trials(message.history, counts)
            matchings = (outcome.matching for outcome in message.report.outcomes)
            description = self._with_newcomers(description, matchings)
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
        """Downloads the names again only if some have joined, or the id names another study."""
        # A download is checked too, since an update between its pages would shift the names.
        while True:
            if (known := self._description) and known.describes(study := self._get()):
                # They change with the noise scale.
                known.set_accepted_rewards(study)
                return known
            request = service_pb2.DescribeStudyRequest(study_id=self.id)
            pages = self._connection.pages(self._connection.stub.DescribeStudy, request)
            self._description = Description(page.description for page in pages)

    def _with_newcomers(
        self, known: Description, matchings: Iterable[trials_pb2.Matching]
    ) -> Description:
        """An update may come between reading the names and reading the trials."""
        return known if known.has_names_for(matchings) else self._describe()

    def _run(
        self,
        source: Source,
        players: Iterable[str] | None,
        progress: bool,
        lease: Lease | None,
        stop: threading.Event | None = None,
    ) -> Result:
        with contextlib.ExitStack() as stack:
            if progress:
                from stablemate._progress_bar import progress_bar

                stack.enter_context(progress_bar(self._connection, self.id))
            self._oracle.run(source, _served(players), lease, stop)
        result = self.result()
        if conflict := result.progress.noise_conflict:
            message = f"study {self.id!r} is not certified: {conflict.message}"
            warnings.warn(message, StablemateWarning, stacklevel=3)
        return result


def _heed(change: study_pb2.Change) -> Change:
    """Warns the caller of the method that made the change."""
    converted = Change.from_proto(change)
    for warning in converted.warning_messages or converted.warnings:
        warn(warning)
    return converted


def _served(players: Iterable[str] | None) -> list[str]:
    if players is None:
        return []
    # The server would take an empty list to mean everyone.
    if not (names := name_list(players, "players")):
        raise ValueError("players is empty; pass None for all of them")
    return names
