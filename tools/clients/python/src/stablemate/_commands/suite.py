"""Run a named suite of benchmark problems, with your own learners too, and write its report."""

import argparse
import contextlib
import multiprocessing
import os
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stablemate._commands.common import exit_code, positive
from stablemate._extras import needs_extra
from stablemate.errors import InputError, StablemateError
from stablemate.v1 import environment_pb2 as messages

if TYPE_CHECKING:
    from stablemate._suite.tasks import Task


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("stablemate-suite", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--out", metavar="FILE", type=Path, required=True, help="the report, in HTML")
    add("--rows", metavar="FILE", type=Path, help="a CSV with each checkpoint of each run")
    add("--suite", metavar="NAME", default="", help="default the newest")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--learner", metavar="FILE.py:CLASS", help="or MODULE:CLASS; repeatable", **repeated)
    add("--problems", metavar="NAME,...", help="only those whose names start so, such as regret")
    add("--instances", metavar="N", type=positive, help="only the first N of each problem")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", metavar="N", type=positive, help="local processes (default all cores)")
    where("--scheduler", metavar="ADDR", help="a running Dask scheduler, in place of those")
    return parser


def _chosen(suite: messages.GetSuiteResponse, flags: argparse.Namespace) -> list[Any]:
    starts = tuple(flags.problems.split(",")) if flags.problems else ("",)
    names = [problem.name for problem in suite.problems]
    for start in starts:
        if not any(name.startswith(start) for name in names):
            raise InputError(f"no problem starts with {start!r}; choose from {', '.join(names)}")
    problems = [problem for problem in suite.problems if problem.name.startswith(starts)]
    for problem in problems:
        problem.instances = min(problem.instances, flags.instances or problem.instances)
    return problems


def _finished(tasks: "Sequence[Task]", flags: argparse.Namespace) -> Generator[Any, None, None]:
    if flags.scheduler:
        from stablemate._sweep.cluster import outputs

        yield from outputs(flags.scheduler, tasks)
        return
    # gRPC does not survive a fork.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(flags.workers or len(os.sched_getaffinity(0)), context)
    try:
        yield from (each.result() for each in as_completed(map(pool.submit, tasks)))
    except BaseException:
        for child in multiprocessing.active_children():
            child.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _run(flags: argparse.Namespace) -> None:
    with needs_extra("benchmark"):
        import pandas as pd

        from stablemate._suite import report
        from stablemate._suite.tables import Results
        from stablemate._suite.tasks import Entrant, tasks_of
        from stablemate.benchmark import Environment

    for path in filter(None, (flags.out, flags.rows)):
        if path.is_dir() or not os.access(path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: it must be a file in a folder that exists")
    # Any market will do, since only the server is needed.
    with Environment(family="paper", players=1, horizon=1) as environment:
        suite = environment.suite(flags.suite)
    whole = sum(problem.instances for problem in suite.problems)
    problems = _chosen(suite, flags)
    entrants = [Entrant.parse(text) for text in flags.learner]
    for entrant in entrants:
        try:
            entrant.load()
        except (ImportError, SyntaxError) as error:
            raise InputError(f"cannot load {entrant.name}: {error}") from None
    names = [entrant.name for entrant in entrants]
    names += {name for problem in problems for name in problem.learners}
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two learners are called {twice[0]}; rename one")

    tasks: list[Task] = []
    notes = []
    for problem in problems:
        excuses = {entrant: entrant.why_not(problem) for entrant in entrants}
        notes += [f"{e.name} sat out {problem.name}: {why}." for e, why in excuses.items() if why]
        playing = [entrant for entrant, why in excuses.items() if not why]
        tasks += tasks_of(suite.name, problem, [*playing, *problem.learners])

    done: dict[Task, Any] = {}
    with contextlib.closing(_finished(tasks[::-1], flags)) as finished:
        for task, rows in finished:
            done[task] = rows
            if sys.stderr.isatty():
                end = "\n" if len(done) == len(tasks) else ""
                print(f"\r{len(done)} of {len(tasks)} tasks", end=end, file=sys.stderr)
    # A mean over only the runs that a learner survived would flatter it.
    failures = {(t.problem, t.algorithm): done[t] for t in tasks[::-1] if isinstance(done[t], str)}
    notes += [f"{name} failed on {problem}. {why}" for (problem, name), why in failures.items()]
    rows = [row for t in tasks if (t.problem, t.algorithm) not in failures for row in done[t]]

    is_whole = sum(problem.instances for problem in problems) == whole
    results = Results(suite.name, problems, pd.DataFrame(rows), notes, is_whole)
    if flags.rows:
        results.rows.to_csv(flags.rows, index=False)
    flags.out.write_text(report.html(results), encoding="utf-8")
    print(results.markdown(), end="")
    print(*notes, f"Wrote {flags.out}", sep="\n", file=sys.stderr)
    if failures:
        raise StablemateError("a learner failed, and the report leaves those problems out for it")


def main() -> int:
    parser = _parser()
    flags = parser.parse_args()
    return exit_code(parser, lambda: _run(flags))


if __name__ == "__main__":
    sys.exit(main())
