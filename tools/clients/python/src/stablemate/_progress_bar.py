"""A progress bar on standard error. Needs the `progress` extra."""

import contextlib
import threading
from collections.abc import Iterator

from stablemate._connection import Connection
from stablemate._extras import needs_extra
from stablemate.errors import StablemateError
from stablemate.info import Progress
from stablemate.v1 import service_pb2

with needs_extra("progress"):
    from tqdm.auto import tqdm

_REFRESH_SECONDS = 0.25


@contextlib.contextmanager
def progress_bar(connection: Connection, study_id: str) -> Iterator[None]:
    """Polls from a thread, so that the bar moves during slow trials and costs fast ones little."""
    request = service_pb2.GetStudyRequest(study_id=study_id)
    spent = connection.call(connection.stub.GetStudy, request).study.progress.matchings
    done = threading.Event()

    def refresh() -> None:
        with contextlib.suppress(StablemateError):
            response = connection.call_once(connection.stub.GetStudy, request, timeout=2)
            progress = Progress.from_proto(response.study.progress)
            left = progress.estimated_matchings_left
            bar.n = progress.matchings
            if progress.status == "running":
                bar.total = None if left is None else progress.matchings + left
                bar.set_postfix_str(f"{progress.pending_rewards} trials pending")
            else:
                bar.total = progress.matchings
                bar.set_postfix_str(
                    "noise conflict" if progress.noise_conflict else progress.status
                )

    def poll() -> None:
        while not done.wait(_REFRESH_SECONDS):
            refresh()
        refresh()

    with tqdm(desc=study_id, unit=" matchings", initial=spent) as bar:
        poller = threading.Thread(target=poll, name="stablemate-progress", daemon=True)
        poller.start()
        try:
            yield
        finally:
            done.set()
            poller.join()
