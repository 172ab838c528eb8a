"""Workers that share out a study's matchings."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import stablemate
from stablemate import Lease
from support import MATCHING, RANKINGS, Source, stored

HANGING_WORKER = """
import signal, sys, stablemate

def hang(player, arm):
    print("working", flush=True)
    signal.pause()

stablemate.Client(sys.argv[1]).study("demo").run(hang, lease=stablemate.Lease())
"""


@pytest.fixture
def study(client):
    """Its one batch has many matchings."""
    return client.create_study("demo", RANKINGS, algorithm="naive", min_gap=0.5)


def test_workers_take_trials_at_once_and_repeat_none(client, study):
    all_working = threading.Barrier(3)
    sources = [Source({1: lambda: all_working.wait(60)}) for _ in range(3)]

    def work(source):
        return client.study(study.id).run(source, lease=Lease(matchings=4)).matching

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(work, sources)) == [MATCHING] * 3
    assert stored(study) == sources[0].given + sources[1].given + sources[2].given


def test_a_killed_workers_matching_goes_to_another(server, study):
    command = [sys.executable, "-c", HANGING_WORKER, server.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as worker:
        try:
            assert worker.stdout.readline() == b"working\n"
            source = Source({5: worker.kill})
            result = study.run(source, lease=Lease())
        finally:
            worker.kill()
    assert worker.returncode == -signal.SIGKILL
    assert (result.matching, result.progress.missing_rewards) == (MATCHING, 0)
    assert stored(study) == source.given


def test_a_worker_lives_through_updates_and_early_closes(client):
    study = client.create_study("living", RANKINGS, batch_growth=1, delta=1e-6)
    source = Source({3: lambda: study.update(tolerance=0.01), 20: study.advance})
    assert study.run(source, lease=Lease(matchings=2)).matching == MATCHING
    assert stored(study) == source.given


def test_each_object_process_and_name_is_a_worker(client, study, monkeypatch):
    lease = Lease(matchings=2)
    held = [
        study.ask(lease=lease),
        client.study(study.id).ask(lease=lease),
        study.ask(lease=lease, worker="desk"),
    ]
    assert study.ask(lease=lease) == held[0]
    assert client.study(study.id).ask(lease=lease, worker="desk") == held[2]
    monkeypatch.setattr("os.getpid", lambda: 1)  # As after a fork.
    held.append(study.ask(lease=lease))
    assert [matching for part in held for matching in part] == study.ask(limit=8)


def test_a_lease_that_runs_out_frees_its_matchings(client, study):
    study.ask(lease=Lease(seconds=0.01))
    assert client.study(study.id).run(Source(), lease=Lease(matchings=1000)).certified


def test_the_server_refuses_bad_terms(study):
    with pytest.raises(stablemate.InvalidArgumentError, match="whole matchings"):
        study.run(Source(), players=["ann"], lease=Lease())
    with pytest.raises(stablemate.InvalidArgumentError, match="go together"):
        study.ask(worker="desk")
    with pytest.raises(stablemate.InvalidArgumentError, match="seconds"):
        study.ask(lease=Lease(seconds=-1))
