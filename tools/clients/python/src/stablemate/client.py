"""The connection to a server, and the studies on it."""

import logging
import os
from collections.abc import Iterable, Mapping
from typing import Literal, Self, Unpack

from stablemate._connection import Connection
from stablemate._history import History, history_parts
from stablemate._keywords import AssessSettings, PlanSettings, check_keywords
from stablemate._market import market_parts
from stablemate._plan import Plan
from stablemate._prior import Prior
from stablemate._releases import is_first_release, is_from_first_release
from stablemate._upload import upload_requests
from stablemate.errors import InvalidArgumentError, too_old
from stablemate.info import Algorithm, Settings, StudyInfo
from stablemate.result import Result
from stablemate.study import Study
from stablemate.v1 import service_pb2

_log = logging.getLogger("stablemate")


class Client:
    """Connects on first use. Safe to share between threads.

    Args:
        address: HOST:PORT or unix:PATH.
        tls: Whether to use TLS, trusting gRPC's default roots.
        ca_file: The certificates to trust instead, in PEM. Implies `tls`.
        token: The bearer token; $STABLEMATE_TOKEN by default, and none if empty.
        allow_insecure: Whether the token may go beyond loopback without TLS.
        reconnect_timeout: Seconds to wait for a server that has gone away; may be `math.inf`.
            A server that was never reached is an error at once.
    """

    def __init__(
        self,
        address: str = "127.0.0.1:7450",
        *,
        tls: bool = False,
        ca_file: str | os.PathLike[str] | None = None,
        token: str | None = None,
        allow_insecure: bool = False,
        reconnect_timeout: float = 600.0,
    ) -> None:
        self.address = address
        self._connection = Connection(
            address,
            tls=tls,
            ca_file=ca_file,
            token=token,
            allow_insecure=allow_insecure,
            reconnect_timeout=reconnect_timeout,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the calls that are under way. Studies stay on the server."""
        self._connection.close()

    def create_study(
        self,
        study_id: str,
        rankings: Mapping[str, Iterable[str]],
        *,
        capacities: Mapping[str, int] | None = None,
        players: Iterable[str] | None = None,
        algorithm: Algorithm = "certified",
        delta: float | None = None,
        tolerance: float = 0.0,
        reward_range: tuple[float, float] | None = None,
        noise_sd: float | Literal["auto"] | None = None,
        two_sided: bool = False,
        min_gap: float | None = None,
        max_matchings: int | None = None,
        max_batch_matchings: int = 0,
        batch_growth: float | None = None,
        minimize: bool = False,
        history: History | None = None,
        history_name: str = "history",
        prior: Prior | None = None,
        seat_everyone: bool = False,
        study_seed: int = 0,
        stay_close: float | None = None,
    ) -> Study:
        """Creates a study, or opens it if the id has, or began with, this market and settings.

        A study that stopped with a `NoiseConflict` also takes a new `noise_sd`, and goes on.
        Any `StudyInfo.budget_warning` is logged.

        Args:
            study_id: Up to 128 letters, digits, '.', '_' or '-'.
            rankings: For each arm, the players that it would accept, best first.
            capacities: How many players an arm holds; 1 if it is left out.
            players: All players, in index order; by default, as they first appear in `rankings`.
            algorithm: The learner. "budgeted" spends `max_matchings` on the best answer.
            delta: The allowed probability of a wrong answer; 0.1 by default.
            tolerance: If positive, the answer is exact for means within this of the true ones.
            reward_range: The least and greatest possible reward; (0, 1) by default.
            noise_sd: Instead of a range, the sub-Gaussian scale of unbounded rewards; or "auto"
                for Gaussian rewards of unknown spread.
            two_sided: Whether arms report rewards too. `rankings` then only allows pairs.
            min_gap: For "naive": the least difference between two means of one agent.
            max_matchings: The budget; 10,000,000 by default.
            max_batch_matchings: The most matchings in one batch; 0 for no cap.
            batch_growth: Each batch's size as a fraction of all before it; 0.02 by default.
            minimize: Whether rewards are costs, so that lower is better, on both sides.
            history: Rewards to begin with, as for `Study.observe`.
            history_name: The name of that set.
            prior: Wishes as {player: [arm, ...]}, best first, or predicted means as
                {player: {arm: mean}}. It steers the trials and the best guess, never the guarantee.
            seat_everyone: For "certified": whether idle players get their best free arm.
            study_seed: The seed of the model's random draws.
            stay_close: For "certified": the share of matchings, such as 0.5, that are the best
                guess. The others stay near it. It lowers regret, for more matchings.
        """
        settings = Settings(
            algorithm=algorithm,
            delta=delta,
            tolerance=tolerance,
            reward_range=reward_range,
            noise_sd=noise_sd,
            two_sided=two_sided,
            min_gap=min_gap,
            max_matchings=max_matchings,
            max_batch_matchings=max_batch_matchings,
            batch_growth=batch_growth,
            minimize=minimize,
            seat_everyone=seat_everyone,
            study_seed=study_seed,
            stay_close=stay_close,
        )
        first = service_pb2.UploadStudyRequest(study_id=study_id, settings=settings.to_proto())
        market = market_parts(rankings, capacities, players, prior)
        rewards = [] if history is None else history_parts(history, history_name)
        connection = self._connection
        requests = upload_requests(first, market, rewards)
        try:
            study = connection.upload(connection.stub.UploadStudy, requests).study
        except InvalidArgumentError as error:
            if error.details is None:
                is_unknown = algorithm == "budgeted" and is_first_release(connection)
            else:
                is_unknown = error.details.code == "unknown_algorithm_number"
            if is_unknown:
                raise too_old(f'algorithm="{algorithm}"') from None
            raise
        if (
            ((rewards or prior or seat_everyone) and is_from_first_release(study))
            or (stay_close is not None and not study.settings.HasField("stay_close"))
            or (minimize and not study.settings.minimize)
            or (noise_sd == "auto" and not study.settings.noise_sd_auto)
        ):
            raise too_old(
                'history, prior, seat_everyone, stay_close, minimize and noise_sd="auto"',
                f"it has the study {study_id!r} without them, so upgrade it, and use another id",
            )
        if study.budget_warning:
            _log.warning("study %s: %s", study_id, study.budget_warning)
        # Only after an update can the study's indices differ from those of the market given.
        order = market if players is not None and study.update_count else ()
        return Study(connection, study_id, order_is_implied=players is None, order=order)

    def assess(
        self,
        rankings: Mapping[str, Iterable[str]],
        history: History,
        *,
        capacities: Mapping[str, int] | None = None,
        players: Iterable[str] | None = None,
        prior: Prior | None = None,
        reasons: bool = True,
        estimates: bool = False,
        **settings: Unpack[AssessSettings],
    ) -> Result:
        """Returns the result that a history alone supports, and creates no study.

        The arguments are those of `create_study` and `Study.result`. The status is
        "budget_exhausted" unless the history certifies the matching.
        """
        check_keywords(settings, AssessSettings)
        first = service_pb2.AssessRequest(
            settings=Settings(**settings).to_proto(),
            include_comparisons=reasons,
            include_estimates=estimates,
        )
        market = market_parts(rankings, capacities, players, prior)
        requests = upload_requests(first, market, history_parts(history))

        def attempt() -> Result:
            responses = self._connection.stream(self._connection.stub.Assess, iter(requests))
            return Result.from_proto((each.result for each in responses), is_assessment=True)

        return self._connection.retry(attempt)

    def plan(
        self,
        rankings: Mapping[str, Iterable[str]],
        *,
        capacities: Mapping[str, int] | None = None,
        players: Iterable[str] | None = None,
        history: History | None = None,
        prior: Prior | None = None,
        **settings: Unpack[PlanSettings],
    ) -> Plan:
        """Estimates, by simulation, what budgets would buy and what certifying would cost.

        The arguments are those of `create_study`. It can take minutes, and creates no study.
        """
        check_keywords(settings, PlanSettings)
        first = service_pb2.PlanRequest(settings=Settings(**settings).to_proto())
        market = market_parts(rankings, capacities, players, prior)
        requests = upload_requests(first, market, [] if history is None else history_parts(history))

        def attempt() -> Plan:
            # No deadline, since a busy server may take long. Keepalive notices a dead one.
            method = self._connection.stub.Plan
            return Plan.from_proto(self._connection.call_once(method, iter(requests), timeout=None))

        return self._connection.retry(attempt)

    def study(self, study_id: str) -> Study:
        """Opens a study that exists, or raises `NotFoundError`."""
        study = Study(self._connection, study_id)
        study.info()
        return study

    def list_studies(self) -> list[StudyInfo]:
        """Returns every study on the server, in order of id."""
        request = service_pb2.ListStudiesRequest(page_size=1000)
        pages = self._connection.pages(self._connection.stub.ListStudies, request)
        return [StudyInfo.from_proto(study) for page in pages for study in page.studies]
