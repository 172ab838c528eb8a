"""Run `stablemate experiment` on a Dask cluster, with the same flags and the same file."""

import argparse
import contextlib
import os
import socket
import sys
import uuid

from stablemate._commands.common import access_of, add_access_flags, exit_code
from stablemate._sweep import engine

_CHUNK = 10


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise ValueError(text)
    return number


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


def _run(flags: argparse.Namespace, of_sweep: list[str]) -> None:
    if flags.scheduler and (flags.threads or flags.dashboard is not None):
        raise ValueError("--threads and --dashboard are for the local cluster, not --scheduler")
    of_sweep = [*of_sweep, f"--out={flags.out}"]
    of_worker = ["--out=-", "--threads=1", *(access := access_of(flags).flags())]
    if flags.servers:
        out = uuid.uuid4().hex if flags.out == "-" else os.path.realpath(flags.out)
        of_sweep.append(f"--servers={flags.servers}")
        of_worker += [of_sweep[-1], f"--owner={socket.gethostname()}:{out}"]
    elif access:
        raise ValueError("the flags for TLS and tokens need --servers")

    from stablemate._sweep.cluster import local_cluster, outputs

    plan = engine.run([*of_sweep, f"--plan={flags.chunk or (1 if flags.servers else _CHUNK)}"])
    tasks = ([*line.split(), *of_worker] for line in plan.splitlines())
    with contextlib.ExitStack() as stack:
        scheduler = flags.scheduler or stack.enter_context(
            local_cluster(flags.threads or os.cpu_count() or 1, flags.dashboard)
        )
        engine.merge(of_sweep, stack.enter_context(contextlib.closing(outputs(scheduler, tasks))))


def main() -> int:
    parser = _parser()
    flags, of_sweep = parser.parse_known_args()
    return exit_code(parser, lambda: _run(flags, of_sweep))


if __name__ == "__main__":
    sys.exit(main())
