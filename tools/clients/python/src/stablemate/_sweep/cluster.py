"""Hands a sweep's tasks to Dask, and collects the rows. Needs the `dask` extra."""

import contextlib
import logging
import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from itertools import islice
from typing import Any

from stablemate._extras import needs_extra
from stablemate._sweep import engine
from stablemate._sweep.grid import Grid
from stablemate._sweep.results import Results
from stablemate._sweep.servers import Servers, learn
from stablemate.errors import StablemateError

with needs_extra("dask"):
    import distributed
    from tqdm import tqdm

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
            engine.kill_calls()


async def _close_http_ports(cluster: Any) -> None:
    """Dask listens for HTTP even when it is told to have no dashboard."""
    for node in (cluster.scheduler, *cluster.workers.values()):
        node.http_server.stop()


def sweep(
    scheduler: str, grid: Grid, servers: Servers | None, out: str, *, overwrite: bool, chunk: int
) -> None:
    with contextlib.ExitStack() as stack:
        client = stack.enter_context(distributed.Client(scheduler, set_as_default=False))
        _check_installed(client)
        if not client.nthreads():
            print(f"Waiting for a worker to join {scheduler}.", file=sys.stderr)
        samples = _result(client.submit(engine.sample_rows, grid, pure=False))
        results = Results(out, grid, samples, stack)
        if not overwrite:
            results.resume()
        done, total = len(results.lines), grid.run_count()
        if done:
            print(f"Resuming: {done:,} of {total:,} runs are in the file already.", file=sys.stderr)

        task = partial(learn, servers, samples) if servers else engine.simulate
        # Dask would take a list of runs apart, looking for other tasks in it.
        futures = (
            client.submit(partial(task, grid, runs), pure=False, retries=_RETRIES)
            for runs in grid.chunks(results.lines, chunk)
        )
        finished = distributed.as_completed(islice(futures, _MOST_TASKS), loop=client.loop)
        with tqdm(total=total, initial=done, unit=" runs", disable=None) as bar:
            for future in finished:
                rows = _result(future)
                results.add(rows)
                future.release()
                bar.update(len(rows))
                finished.update(list(islice(futures, 1)))
        results.finish()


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


def _result(future: Any) -> Any:
    try:
        return future.result()
    except (distributed.KilledWorker, distributed.CancelledError) as error:
        raise StablemateError(f"Dask gave up a task; run again to resume: {error}") from None
