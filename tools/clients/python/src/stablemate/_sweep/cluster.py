"""Hands the tasks of a sweep or a suite to Dask. Needs the `dask` extra."""

import contextlib
import logging
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from importlib.util import find_spec
from itertools import islice
from typing import Any, TypeVar

from stablemate._engine import kill_runs
from stablemate._extras import needs_extra
from stablemate.errors import StablemateError

with needs_extra("dask"):
    import distributed

T = TypeVar("T")

# The scheduler keeps a record of each task, so a long sweep is submitted as it goes.
_MOST_TASKS = 4096
_RETRIES = 2


@contextlib.contextmanager
def local_cluster(threads: int, dashboard_port: int | None) -> Iterator[str]:
    """Yields a scheduler's address. Its worker is in this process, as tasks only await children."""
    with distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        processes=False,
        n_workers=1,
        threads_per_worker=threads,
        dashboard_address=f"127.0.0.1:{dashboard_port or 0}",
        scheduler_kwargs={"dashboard": dashboard_port is not None},
        worker_dashboard_address=None,
        silence_logs=logging.CRITICAL,
    ) as cluster:
        if dashboard_port is None:
            cluster.sync(_close_http_ports, cluster)
        else:
            print(f"Dashboard: {cluster.dashboard_link}", file=sys.stderr)
        try:
            yield cluster.scheduler_address
        finally:
            # Dask cannot cancel a task that has started.
            kill_runs()


async def _close_http_ports(cluster: Any) -> None:
    """Dask listens for HTTP even when it is told to have no dashboard."""
    for node in (cluster.scheduler, *cluster.workers.values()):
        node.http_server.stop()


def outputs(scheduler: str, tasks: Iterable[Callable[[], T]]) -> Generator[T, None, None]:
    """Runs the tasks on the cluster, and yields their results as they come."""
    with distributed.Client(scheduler, set_as_default=False) as client:
        _check_installed(client)
        if not client.nthreads():
            print(f"Waiting for a worker to join {scheduler}.", file=sys.stderr)
        futures = (client.submit(task, pure=False, retries=_RETRIES) for task in tasks)
        finished = distributed.as_completed(islice(futures, _MOST_TASKS), loop=client.loop)
        for future in finished:
            try:
                yield future.result()
            except (distributed.KilledWorker, distributed.CancelledError) as error:
                raise StablemateError(
                    f"Dask gave up a task; run the command again: {error}"
                ) from None
            future.release()
            finished.update(list(islice(futures, 1)))


def _check_installed(client: Any) -> None:
    """The scheduler unpickles tasks too, so it needs this package as the workers do."""
    found = {"scheduler": client.run_on_scheduler(find_spec, "stablemate")}
    workers = client.run(find_spec, "stablemate", on_error="ignore")
    found |= {f"worker {address}": spec for address, spec in workers.items()}
    for node, spec in found.items():
        if spec is None:
            raise StablemateError(
                f"the Dask {node} cannot import stablemate; "
                "install the package for the scheduler and for every worker"
            )
