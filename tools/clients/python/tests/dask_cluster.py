"""A real Dask cluster on loopback."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


@contextlib.contextmanager
def started(*words, **options):
    with subprocess.Popen(words, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


class Cluster:
    def __init__(self, stack, folder):
        self.stack, self.folder = stack, folder
        file = folder / "scheduler.json"
        self.start("scheduler", "--port=0", f"--scheduler-file={file}")
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.add_worker()

    def start(self, role, *flags):
        loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        words = [sys.executable, "-m", f"distributed.cli.dask_{role}", *loopback, *flags]
        return self.stack.enter_context(started(*words, env=os.environ | {"TMPDIR": self.folder}))

    def add_worker(self):
        return self.start("worker", self.address, "--nthreads=1", "--no-nanny")
