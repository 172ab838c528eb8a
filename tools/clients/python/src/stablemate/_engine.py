"""Finds the `stablemate` program, and runs its commands."""

import importlib.util
import inspect
import logging
import os
import re
import shutil
import subprocess
import warnings
from collections.abc import Sequence
from pathlib import Path

from stablemate.errors import InputError, StablemateError, StablemateWarning

READING_FLAGS = ("layout", "header", "better", "columns", "unacceptable", "sheet")
# The flags whose keywords have other words.
KEYWORDS = {"market": "rankings", "max-batch": "max_batch_matchings"}

_NOT_CERTIFIED, _BAD_INPUT = 3, 2
_PACKAGE = str(Path(__file__).parent)

_log = logging.getLogger("stablemate")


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
    """Without the token, which is meant for another server."""
    return {key: value for key, value in os.environ.items() if key != "STABLEMATE_TOKEN"}


def run(words: Sequence[str], folder: Path) -> bytes:
    """Returns the output of a command in `folder`. Its warnings and errors become Python's."""
    done = subprocess.run(
        [find_binary(), *words],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env={**private_environment(), "STABLEMATE_END_WITH_PARENT": "1"},
    )
    report(done.stderr.decode(errors="replace"), done.returncode)
    return done.stdout


def report(errors: str, status: int) -> None:
    """Passes on what a command wrote to standard error, and raises if its status is a failure."""
    succeeded = status in (0, _NOT_CERTIFIED)
    said = []
    for line in errors.split("\n"):
        text = line.removeprefix("stablemate: ")
        if text.startswith("warning: "):
            # Those before an error may be about a reading that was then refused.
            (_warn if succeeded else _log.info)(_in_keywords(text.removeprefix("warning: ")))
        elif text.startswith("read "):
            _log.info("%s", text)
        elif text:
            said.append(_in_keywords(re.sub(r"; see `.* --help`$", "", text)))
    if not succeeded:
        why = "\n".join(said) or f"the engine ended with status {status}"
        raise InputError(why) if status == _BAD_INPUT else StablemateError(why)


def _warn(message: str) -> None:
    """Blames the first caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE + os.sep):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, StablemateWarning, stacklevel=level)


def _in_keywords(message: str) -> str:
    """Rewords the flags in a message as the keywords that stand for them."""

    def keyword(match: re.Match[str]) -> str:
        if match["reading"]:
            return f'{match["reading"]}="{re.sub("^market:", "rankings:", match["value"])}"'
        if match["flag"]:
            return KEYWORDS.get(match["flag"], match["flag"].replace("-", "_"))
        return match[0]

    # What stands in quotes is the user's own text.
    quoted = r'"(?:[^"\\]|\\.)*"'
    reading = rf"--(?P<reading>{'|'.join(READING_FLAGS)})[ =](?!chooses)(?P<value>[^\s)]*[^\s);,.])"
    return re.sub(rf"{quoted}|{reading}|(?<!\w)--(?P<flag>[a-z][a-z-]*)", keyword, message)
