"""`stablemate-sweep` on real clusters gives the file of `stablemate experiment`."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import sys

import distributed
import psutil
import pytest

import stablemate
from dask_cluster import Cluster, started, wait_until
from stablemate import figures
from stablemate._commands import sweep as command
from support import BINARY

SWEEP = [sys.executable, "-m", command.__name__]
SMALL = ["--sizes=2,3", "--instances=3", "--first-instance=4", "--seed=9"]


def local_rows(*flags):
    words = [BINARY, "experiment", "--out=-", *flags]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def line_count(path):
    return path.read_text().count("\n") if path.exists() else 0


@pytest.fixture
def out(tmp_path):
    return tmp_path / "runs.csv"


@pytest.fixture
def sweep(cluster, out, monkeypatch):
    def run(*flags):
        words = ["sweep", f"--scheduler={cluster.address}", f"--out={out}", *flags]
        monkeypatch.setattr(sys, "argv", words)
        return command.main()

    return run


def stop_in_a_task(worker):
    """Freezes the worker, and says whether it holds a task. If not, it lets it go on."""
    worker.suspend()
    if not (children := worker.children()):
        worker.resume()
    return children


def test_a_worker_killed_midway_changes_no_row(cluster, out):
    flags = ["--sizes=5,8", "--instances=6", "--seed=3", "--anytime"]
    expected = local_rows(*flags)
    victim = psutil.Process(cluster.add_worker().pid)
    wait_until(lambda: len(victim.net_connections()) > 2)
    with started(
        *SWEEP, *flags, f"--scheduler={cluster.address}", "--chunk=1", f"--out={out}"
    ) as driver:
        wait_until(lambda: line_count(out) > 20 and stop_in_a_task(victim))
        assert line_count(out) < expected.count("\n")
        os.kill(victim.pid, signal.SIGKILL)
        assert driver.wait() == 0
    assert out.read_text() == expected


def test_the_local_cluster_stays_on_loopback_and_resumes_after_ctrl_c(sweep, out, capfd):
    flags = ["--sizes=6", "--instances=30", "--delta=0.05"]
    # A shell's background jobs ignore SIGINT, and their children inherit that.
    words = ["env", "--default-signal=INT", *SWEEP, *flags]
    with started(*words, "--threads=1", "--chunk=1", f"--out={out}") as driver:
        wait_until(lambda: line_count(out) > 3)
        sockets = psutil.Process(driver.pid).net_connections()
        # The scheduler and its worker, and no HTTP server.
        assert [s.laddr.ip for s in sockets if s.status == "LISTEN"] == ["127.0.0.1"] * 2
        os.killpg(driver.pid, signal.SIGINT)
        assert driver.wait() == 130
    assert sweep(*flags) == 0
    assert "Resuming" in capfd.readouterr().err
    assert out.read_text() == local_rows(*flags)


@pytest.mark.parametrize("node", ["scheduler", "worker"])
def test_a_node_without_the_package_is_named(sweep, tmp_path, monkeypatch, capfd, node):
    with contextlib.ExitStack() as stack:
        if node == "scheduler":
            monkeypatch.delenv("PYTHONPATH")
        bare = Cluster(stack, tmp_path)
        if node == "worker":
            monkeypatch.delenv("PYTHONPATH")
            bare.add_worker()
            with distributed.Client(bare.address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=90)
        assert sweep(*SMALL, f"--scheduler={bare.address}") == 1
    assert re.search(f"the Dask {node} .*cannot import stablemate", capfd.readouterr().err)


def test_budgeted_and_seat_everyone_are_swept_and_drawn(sweep, out):
    flags = [*SMALL, "--algorithms=budgeted,certified", "--seat-everyone", "--max-matchings=12"]
    assert sweep(*flags) == 0
    assert out.read_text() == local_rows(*flags)
    (legend,) = figures.complexity_figure(figures.read_runs(out)).legends
    assert [text.get_text() for text in legend.texts] == ["certified", "budgeted", "lower bound"]


def test_resuming_runs_only_what_is_missing(sweep, out):
    header, first, *rest = local_rows(*SMALL).splitlines(keepends=True)
    cells = first.split(",")
    marked = ",".join([*cells[:4], "123456", *cells[5:]])
    out.write_text("".join([header, *rest[::-2], marked, rest[1][:20]]))
    assert sweep(*SMALL) == 0
    assert out.read_text() == "".join([header, marked, *rest])


@pytest.mark.parametrize("other", ["--seed=8", "--delta=0.2", "--anytime", "--sizes=3"])
def test_the_rows_of_another_sweep_are_kept(sweep, out, capfd, other):
    out.write_text(before := local_rows(*SMALL))
    assert sweep(*SMALL, other) == 2
    assert re.search("runs.csv:2: .*this sweep", capfd.readouterr().err)
    assert out.read_text() == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--delta=2"], "delta"),
        (["--settings=3"], "setting"),
        (["--sizes=100000"], "size 100000"),
        (["--algorithms=best"], 'unknown algorithm "best"'),
        (["--servers="], "--servers"),
        (["--out=absent/runs.csv"], "no folder absent"),
        (["--anytime", "--servers=unix:absent"], "--anytime"),
    ],
)
def test_bad_flags_overwrite_nothing(sweep, out, capfd, flags, message):
    out.write_text("notes\n")
    assert sweep("--overwrite", "--instances=1", *flags) == 2
    assert message in capfd.readouterr().err
    assert out.read_text() == "notes\n"


def test_the_last_of_a_repeated_flag_counts(sweep, out):
    assert sweep("--seed", "1", "--sizes=4", *SMALL, f"--chunk={2**40}") == 0
    assert out.read_text() == local_rows(*SMALL)


def test_a_driver_without_the_binary_is_told_so(sweep, out, tmp_path, monkeypatch, capfd):
    monkeypatch.delenv("STABLEMATE_BIN")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert sweep(*SMALL) == 1
    assert re.search(r"this machine needs the binary.*\$STABLEMATE_BIN", capfd.readouterr().err)
    assert not out.exists()


def test_overwriting_and_printing(sweep, out, capfd):
    flags = ["--algorithms=certified", "--instances=1", "--tolerance=0.10", "--batch-growth=5e-1"]
    out.write_text("notes\n")
    assert sweep(*flags, "--overwrite") == sweep(*flags, "--out=-") == 0
    assert out.read_text() == capfd.readouterr().out == local_rows(*flags)


def test_two_servers_resume_their_studies_and_end_empty(sweep, out, start_server, tmp_path):
    servers = [start_server("--data-dir", tmp_path / name) for name in "ab"]
    flags = ["--sizes=3", "--settings=2", "--instances=2", "--max-matchings=3000"]
    flags += ["--algorithms=naive,adaptive,certified", "--max-batch=500"]
    addresses = f"--servers={servers[0].address},{servers[1].address}"
    with stablemate.Client(servers[0].address) as a, stablemate.Client(servers[1].address) as b:
        # A killed worker leaves its study behind, for the next attempt to continue.
        slow = ["--sizes=6", "--settings=1", "--algorithms=adaptive", "--instances=1"]
        worker = [BINARY, "experiment", "--out=-", *slow, addresses]
        with started(*worker, f"--owner={socket.gethostname()}:{out}") as process:
            wait_until(lambda: any(s.progress.batches for s in a.list_studies() + b.list_studies()))
        assert process.returncode == -signal.SIGKILL
        assert len(a.list_studies() + b.list_studies()) == 1
        assert sweep(*slow, addresses) == 0
        assert a.list_studies() == b.list_studies() == []
        assert out.read_text() == local_rows(*slow)

        flags.append("--overwrite")
        assert sweep(*flags, addresses) == 0
        assert a.list_studies() == b.list_studies() == []
    assert out.read_text() == local_rows(*flags)


def test_a_server_with_tls_and_a_token(sweep, out, tls_server, tmp_path, capfd):
    flags = ["--sizes=20", "--settings=1", "--algorithms=certified", "--instances=1"]
    # So wide that the answer is correct without being the exact one.
    flags += ["--tolerance=0.5"]
    access = [f"--servers={tls_server.address}", f"--tls-ca={tmp_path}/ca.pem"]
    assert sweep(*flags, *access) == 1
    assert "token" in capfd.readouterr().err
    assert sweep(*flags, *access, f"--token-file={tmp_path}/token") == 0
    assert out.read_text() == local_rows(*flags)


def test_a_horizon_on_a_family_gives_the_same_file(sweep, out):
    flags = ["--family=global", "--sizes=3", "--arms=4", "--noise-sd=1", "--horizon=50"]
    flags += ["--algorithms=ucb:c=4,certified:stay-close=0.5", "--instances=3"]
    assert sweep(*flags) == 0
    assert out.read_text() == local_rows(*flags)
