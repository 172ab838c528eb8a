"""Run `stablemate experiment` on a Dask cluster, with the same flags and the same file."""

import argparse
import contextlib
import os
import socket
import sys
import uuid

from stablemate._access import Access
from stablemate._commands.common import access_of, add_access_flags, exit_code
from stablemate._sweep.grid import ALGORITHMS, Grid
from stablemate._sweep.servers import Servers

_STUDY_FLAGS = {
    "--delta": "P",
    "--max-matchings": "N",
    "--max-batch": "N",
    "--tolerance": "E",
    "--batch-growth": "F",
}
_CHUNK = 10


def names(text: str) -> frozenset[str]:
    if "" in (words := text.split(",")):
        raise ValueError(text)
    return frozenset(words)


def integers(text: str) -> frozenset[int]:
    return frozenset(map(int, names(text)))


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise ValueError(text)
    return number


def port(text: str) -> int:
    if not 0 <= (number := int(text)) <= 65535:
        raise ValueError(text)
    return number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("stablemate-sweep", description=__doc__, allow_abbrev=False)
    add = parser.add_argument_group("as for `stablemate experiment`").add_argument
    add("--out", metavar="FILE", required=True, help="one CSV row for each run; - to print them")
    add("--overwrite", action="store_true", help="start afresh instead of resuming from the file")
    add("--anytime", action="store_true", help="record the paper's three anytime measures")
    add("--sizes", metavar="N,...", type=integers, default="3,5,10,15,20")
    add("--settings", metavar="S,...", type=integers, default="1,2")
    add("--algorithms", metavar="A,...", type=names, default=",".join(ALGORITHMS[1:]))
    add("--instances", metavar="N", type=positive, default=100)
    add("--first-instance", metavar="N", type=int, default=0)
    add("--seed", metavar="N", type=int, default=0)
    for flag, value in _STUDY_FLAGS.items():
        add(flag, metavar=value, dest=flag)

    add = parser.add_argument_group("cluster").add_argument
    add("--scheduler", metavar="ADDR", help="a running Dask scheduler (default a local cluster)")
    add("--threads", metavar="N", type=positive, help="of the local cluster (default all cores)")
    add("--dashboard", metavar="PORT", type=port, help="of the local cluster; needs bokeh")
    add("--chunk", metavar="N", type=positive, help=f"runs a task (default {_CHUNK}; servers, 1)")
    add("--servers", metavar="ADDR,...", type=names, help="hold the studies on these servers")
    add_access_flags(parser, "with --servers; each worker reads its own files and environment")
    return parser


def _servers(flags: argparse.Namespace) -> Servers | None:
    access = access_of(flags)
    if not flags.servers:
        if access != Access():
            raise ValueError("the flags for TLS and tokens need --servers")
        return None
    if flags.anytime:
        raise ValueError(
            "--anytime cannot be used with --servers, which do not know the true means"
        )
    out = uuid.uuid4().hex if flags.out == "-" else os.path.realpath(flags.out)
    return Servers(tuple(flags.servers), access, owner=f"{socket.gethostname()}:{out}")


def _run(flags: argparse.Namespace) -> None:
    if flags.scheduler and (flags.threads or flags.dashboard is not None):
        raise ValueError("--threads and --dashboard are for the local cluster, not --scheduler")
    given = vars(flags)
    grid = Grid(
        flags.sizes,
        flags.settings,
        flags.algorithms,
        range(flags.first_instance, flags.first_instance + flags.instances),
        flags.seed,
        flags.anytime,
        tuple(f"{flag}={given[flag]}" for flag in _STUDY_FLAGS if given[flag] is not None),
    )
    servers = _servers(flags)

    from stablemate._sweep.cluster import local_cluster, sweep

    with contextlib.ExitStack() as stack:
        scheduler = flags.scheduler or stack.enter_context(
            local_cluster(flags.threads or os.cpu_count() or 1, flags.dashboard)
        )
        chunk = flags.chunk or (1 if servers else _CHUNK)
        sweep(scheduler, grid, servers, flags.out, overwrite=flags.overwrite, chunk=chunk)


def main() -> int:
    return exit_code(_parser(), _run)


if __name__ == "__main__":
    sys.exit(main())
