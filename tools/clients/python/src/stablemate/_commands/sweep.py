"""Run `stablemate experiment` on a Dask cluster, with the same flags and the same file."""

import argparse
import contextlib
import os
import socket
import subprocess
import sys
import uuid
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from stablemate._commands.common import add_access_flags, exit_code, positive
from stablemate._engine import find_binary, run_experiment
from stablemate._keywords import READING_KEYWORDS
from stablemate.errors import StablemateError

_CHUNK = 10
_LARGEST_CHUNK = 2**31 - 1


def port(text: str) -> int:
    if not 0 <= (number := int(text)) <= 65535:
        raise ValueError(text)
    return number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "stablemate-sweep",
        description=__doc__,
        epilog="All other flags are those of `stablemate experiment --help`.",
        allow_abbrev=False,
    )
    parser.add_argument("--out", metavar="FILE", required=True, help="the CSV; - to print it")
    add = parser.add_argument_group("cluster").add_argument
    add("--scheduler", metavar="ADDR", help="a running Dask scheduler (default a local cluster)")
    add("--threads", metavar="N", type=positive, help="of the local cluster (default all cores)")
    add("--dashboard", metavar="PORT", type=port, help="of the local cluster; needs bokeh")
    add("--chunk", metavar="N", type=positive, help=f"runs a task (default {_CHUNK}; servers, 1)")
    add("--servers", metavar="ADDR,...", help="hold the studies on these servers")
    add_access_flags(parser, "with --servers; each worker reads its own files and environment")
    return parser


def _access_flags(flags: argparse.Namespace) -> list[str]:
    """How a worker's binary reaches the servers. The token itself never passes through Dask."""
    chosen = {
        "--tls": flags.tls,
        f"--tls-ca={flags.tls_ca}": flags.tls_ca,
        f"--token-file={flags.token_file}": flags.token_file,
        "--allow-insecure": flags.allow_insecure,
    }
    return [flag for flag, value in chosen.items() if value]


def _last_of_each(words: list[str]) -> list[str]:
    """Of a repeated flag the last counts, as with argparse. The binary would refuse it."""
    by_flag: dict[str, list[str]] = {}
    flag = ""
    for word in words:
        if word.startswith("--") and (flag := word.partition("=")[0])[2:] not in READING_KEYWORDS:
            by_flag[flag] = []
        by_flag.setdefault(flag, []).append(word)
    return [word for group in by_flag.values() for word in group]


def _merge(flags: list[str], outputs: Iterable[str]) -> None:
    """Has the command write the sweep's file. It prints its own progress and errors."""
    words = [find_binary(), "experiment", *flags, "--merge"]
    with (
        contextlib.suppress(BrokenPipeError),
        subprocess.Popen(words, stdin=subprocess.PIPE, text=True) as process,
    ):
        for output in outputs:
            print(output, end="", file=process.stdin, flush=True)
    if process.wait() != 0:
        raise StablemateError("the sweep is not complete; run it again to resume")


def _run(flags: argparse.Namespace, given: list[str]) -> None:
    if flags.scheduler and (flags.threads or flags.dashboard is not None):
        raise ValueError("--threads and --dashboard are for the local cluster, not --scheduler")
    if not (folder := Path(flags.out).parent).exists():
        raise ValueError(f"cannot write {flags.out}: there is no folder {folder}")
    of_sweep = [f"--out={flags.out}", *_last_of_each(given)]
    of_worker = ["--out=-", "--threads=1", *(access := _access_flags(flags))]
    if flags.servers is not None:
        out = uuid.uuid4().hex if flags.out == "-" else os.path.realpath(flags.out)
        of_sweep += ["--servers", flags.servers]
        of_worker += ["--servers", flags.servers, f"--owner={socket.gethostname()}:{out}"]
    elif access:
        raise ValueError("the flags for TLS and tokens need --servers")
    try:
        find_binary()
    except StablemateError as error:
        raise StablemateError(f"this machine needs the binary to plan the sweep: {error}") from None

    from stablemate._sweep.cluster import local_cluster, outputs

    chunk = min(flags.chunk or (1 if flags.servers else _CHUNK), _LARGEST_CHUNK)
    plan = run_experiment([f"--plan={chunk}", *of_sweep])
    # In a partial, since Dask would take a list of flags apart, looking for other tasks in it.
    tasks = (
        partial(run_experiment, _last_of_each([*given, *line.split(), *of_worker]))
        for line in plan.splitlines()
    )
    with contextlib.ExitStack() as stack:
        scheduler = flags.scheduler or stack.enter_context(
            local_cluster(flags.threads or os.cpu_count() or 1, flags.dashboard)
        )
        _merge(of_sweep, stack.enter_context(contextlib.closing(outputs(scheduler, tasks))))


def main() -> int:
    parser = _parser()
    flags, of_sweep = parser.parse_known_args()
    return exit_code(parser, lambda: _run(flags, of_sweep))


if __name__ == "__main__":
    sys.exit(main())
