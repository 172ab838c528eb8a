"""The connection to a server, and the studies on it."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, Self

from grpc import StatusCode

from stablemate._connection import Connection
from stablemate._market import upload_requests
from stablemate.errors import ServerError
from stablemate.info import Algorithm, Settings, StudyInfo
from stablemate.study import Study
from stablemate.v1 import service_pb2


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
    ) -> Study:
        """Creates a study, or opens it if the id has the same market and settings.

        A study that stopped with a `NoiseConflict` also takes a new `noise_sd`, and goes on.

        Args:
            study_id: Up to 128 letters, digits, '.', '_' or '-'.
            rankings: For each arm, the players that it would accept, best first.
            capacities: How many players an arm holds; 1 if it is left out.
            players: All players, in index order; by default, as they first appear in `rankings`.
            algorithm: The learner.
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
        )
        parts = upload_requests(study_id, settings.to_proto(), rankings, capacities or {}, players)
        connection = self._connection
        in_force = connection.retry(
            lambda: connection.call_once(connection.stub.UploadStudy, iter(parts))
        ).study.settings
        if (minimize and not in_force.minimize) or (
            noise_sd == "auto" and not in_force.noise_sd_auto
        ):
            raise ServerError(
                f'the server is too old for minimize and noise_sd="auto", and has the study '
                f"{study_id!r} without them; upgrade it, and use another id",
                StatusCode.UNIMPLEMENTED,
            )
        return Study(connection, study_id, order_is_implied=players is None)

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
