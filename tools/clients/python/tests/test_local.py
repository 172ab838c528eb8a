import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import stablemate
from support import BINARY, RANKINGS


def is_gone(address):
    """Whether the socket's folder, and every process that was told of it, has gone."""
    folder = Path(address.removeprefix("unix:")).parent
    processes = subprocess.check_output(["ps", "-eww", "-o", "args"], errors="replace")
    return not folder.exists() and str(folder) not in processes


def test_cleans_up_after_an_exception(monkeypatch):
    monkeypatch.setenv("STABLEMATE_TOKEN", "meant-for-another-server")
    with pytest.raises(stablemate.NotFoundError), stablemate.local() as client:
        client.study("absent")
    assert is_gone(client.address)


def test_cleans_up_when_python_is_killed():
    script = (
        "import stablemate\nwith stablemate.local() as c: print(c.address, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as child:
        address = child.stdout.readline().strip()
        assert not is_gone(address)
        child.kill()
    for _ in range(200):
        if is_gone(address):
            break
        time.sleep(0.05)
    assert is_gone(address)


def test_a_data_dir_keeps_the_studies(tmp_path):
    with stablemate.local(data_dir=tmp_path) as client:
        created = client.create_study("demo", RANKINGS).info()
        with (
            pytest.raises(stablemate.StablemateError, match=f"did not start.*{tmp_path}"),
            stablemate.local(data_dir=tmp_path),
        ):
            pass
    with stablemate.local(data_dir=tmp_path) as client:
        assert client.list_studies() == [created]


def test_a_program_that_prints_something_else_and_keeps_running(tmp_path, monkeypatch):
    program = tmp_path / "other"
    program.write_text("#!/bin/sh\necho hello\nexec sleep 60\n")
    program.chmod(0o755)
    monkeypatch.setenv("STABLEMATE_BIN", str(program))
    monkeypatch.setattr("stablemate._private._STOP_SECONDS", 0.1)
    with pytest.raises(stablemate.StablemateError, match="did not start"), stablemate.local():
        pass


def test_finds_the_binary_on_the_path(tmp_path, monkeypatch):
    monkeypatch.delenv("STABLEMATE_BIN")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(stablemate.StablemateError, match="on the PATH"), stablemate.local():
        pass
    os.symlink(BINARY, tmp_path / "stablemate")
    with stablemate.local() as client:
        assert client.list_studies() == []


def test_names_a_wrong_binary(tmp_path, monkeypatch):
    monkeypatch.setenv("STABLEMATE_BIN", str(tmp_path / "absent"))
    with pytest.raises(stablemate.StablemateError, match="absent"), stablemate.local():
        pass
