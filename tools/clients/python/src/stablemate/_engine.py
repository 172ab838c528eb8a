"""Finds the `stablemate` program, and runs its commands."""

import importlib.util
import json
import logging
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from google.protobuf import json_format

from stablemate.errors import InputError, StablemateError, warn, with_details
from stablemate.messages import Message
from stablemate.v1 import study_pb2

_NOT_CERTIFIED, _BAD_INPUT = 3, 2
_PREFIX, _WARNING_PREFIX = "stablemate: ", "stablemate: warning: "

_log = logging.getLogger("stablemate")
_running: set["subprocess.Popen[bytes]"] = set()


def find_binary() -> str:
    """Returns $STABLEMATE_BIN, or else the wheel's own engine, or else the one on the PATH."""
    if chosen := os.environ.get("STABLEMATE_BIN"):
        if found := shutil.which(chosen):
            return os.path.abspath(found)
        raise StablemateError(f"$STABLEMATE_BIN is {chosen!r}, which is not an executable file")
    if (engine := importlib.util.find_spec("stablemate_engine")) and engine.origin:
        return str(Path(engine.origin).with_name("stablemate"))
    if found := shutil.which("stablemate"):
        return os.path.abspath(found)
    raise StablemateError(
        "this install has only the client, and there is no `stablemate` on the PATH; install the "
        "wheel that has the engine (see docs/install.md), or set $STABLEMATE_BIN"
    )


def private_environment() -> dict[str, str]:
    """The environment for a child `stablemate`, which makes it print its messages as JSON.

    $STABLEMATE_TOKEN is removed, because that token is meant for another server.
    """
    inherited = {key: value for key, value in os.environ.items() if key != "STABLEMATE_TOKEN"}
    return {**inherited, "STABLEMATE_MESSAGES": "json"}


def run(words: Sequence[str], folder: Path) -> bytes:
    """Returns the output of a command in `folder`. Its warnings and errors become Python's."""
    done = _execute(words, folder, {**private_environment(), "STABLEMATE_END_WITH_PARENT": "1"})
    report(done.stderr.decode(errors="replace"), done.returncode)
    return done.stdout


def run_experiment(flags: Sequence[str]) -> str:
    """Returns the output of `stablemate experiment`. Its errors name flags, as a sweep's do."""
    done = _execute(["experiment", *flags])
    if done.returncode != 0:
        raise failure(done.stderr.decode(errors="replace"), done.returncode)
    return done.stdout.decode()


def kill_runs() -> None:
    """Ends the commands that this process's other threads are waiting for."""
    for process in _running.copy():
        process.kill()


def report(errors: str, status: int) -> None:
    """Passes on what a command wrote to standard error, and raises if its status is a failure."""
    succeeded = status in (0, _NOT_CERTIFIED)
    for severity, message in _messages(errors, status):
        if severity == "warning" and succeeded:
            warn(message)
        # A warning before an error may be about a reading that was then refused.
        elif severity != "error" or succeeded:
            _log.info("%s", message)
    if not succeeded:
        raise failure(errors, status)


def failure(errors: str, status: int) -> StablemateError:
    """Returns the exception for a command that failed, from its standard error."""
    causes = [message for severity, message in _messages(errors, status) if severity == "error"]
    why = "\n".join(map(str, causes)) or f"the engine ended with status {status}"
    error = InputError(why) if status == _BAD_INPUT else StablemateError(why)
    return with_details(error, next((each for each in causes if isinstance(each, Message)), None))


def _execute(
    words: Sequence[str], folder: Path | None = None, environment: Mapping[str, str] | None = None
) -> "subprocess.CompletedProcess[bytes]":
    with subprocess.Popen(
        [find_binary(), *words],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=environment,
    ) as process:
        _running.add(process)
        try:
            output, errors = process.communicate()
        finally:
            _running.discard(process)
            process.kill()
    return subprocess.CompletedProcess(words, process.returncode, output, errors)


def _messages(errors: str, status: int) -> list[tuple[str, Message | str]]:
    """Returns each line with its severity: "note", "warning" or "error".

    A program older than release 0.3 prints plain lines. If it fails, the last one that is not a
    warning is the error. If that line has no prefix, the program crashed, and every line that is
    not a warning is part of the error.
    """
    lines = [_parse(line) for line in errors.split("\n") if line]
    rest = [index for index, (kind, _) in enumerate(lines) if kind != "warning"]
    last = lines[rest[-1]][0] if rest else None
    causes = set()
    if last == "unprefixed":
        causes = set(rest)
    # A program that a signal ended did not print an error.
    elif last == "prefixed" and status > 0:
        causes = {rest[-1]}
    for index, (kind, message) in enumerate(lines):
        if kind in ("prefixed", "unprefixed"):
            lines[index] = "error" if index in causes else "note", message
    return lines


def _parse(line: str) -> tuple[str, Message | str]:
    """Returns the line's severity, or "prefixed" or "unprefixed" if it states none."""
    try:
        record, message = json.loads(line), study_pb2.UserMessage()
        json_format.ParseDict(record["message"], message, ignore_unknown_fields=True)
        return record["severity"], Message.from_proto(message)
    except (ValueError, TypeError, KeyError, json_format.ParseError):
        if line.startswith(_WARNING_PREFIX):
            return "warning", line.removeprefix(_WARNING_PREFIX)
        return "prefixed" if line.startswith(_PREFIX) else "unprefixed", line.removeprefix(_PREFIX)
