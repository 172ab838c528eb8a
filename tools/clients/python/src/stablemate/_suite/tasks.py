"""Cuts a suite into tasks, each of which any process can run."""

import functools
import importlib
import random
import sys
import threading
import traceback
import types
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from stablemate.benchmark._compare import Maker, play
from stablemate.benchmark._environment import Environment
from stablemate.benchmark._records import Score
from stablemate.errors import InputError
from stablemate.v1 import environment_pb2 as messages

_RUNS_IN_A_TASK = 25
# A learner may draw from the global generators, so a process seeds and plays one at a time.
_global_random = threading.Lock()


@dataclass(frozen=True)
class Entrant:
    """A user's class. A file's text travels with it, so workers need no copy."""

    name: str
    module: str
    source: str | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        module, _, name = text.rpartition(":")
        if not module or not name.isidentifier():
            raise InputError(f"--learner is FILE.py:CLASS or MODULE:CLASS, not {text!r}")
        if not module.endswith(".py"):
            return cls(name, module)
        return cls(name, str(Path(module).resolve()), Path(module).read_text(encoding="utf-8"))

    def load(self) -> Maker:
        make: Maker | None = getattr(_import(self.module, self.source), self.name, None)
        if not callable(make):
            raise InputError(f"{self.module} has no class {self.name}")
        return make

    def why_not(self, problem: messages.SuiteProblem) -> str | None:
        """Why it sits the problem out, if it does."""
        family = problem.problem.family
        if problem.question == messages.QUESTION_CERTIFY and not hasattr(self.load(), "done"):
            return "it has no done(), so it never stops"
        is_two_sided = family.two_sided or family.name == "two-sided"
        if is_two_sided and not getattr(self.load(), "two_sided", False):
            return "it does not set two_sided = True"
        return None


@functools.cache
def _import(name: str, source: str | None) -> types.ModuleType:
    # As for a script, the modules beside it can be imported.
    sys.path.append(str(Path.cwd() if source is None else Path(name).parent))
    if source is None:
        return importlib.import_module(name)
    module = types.ModuleType(f"_stablemate_learner_{Path(name).stem}")
    module.__file__ = name
    sys.modules[module.__name__] = module
    exec(compile(source, name, "exec"), module.__dict__)
    return module


@dataclass(frozen=True)
class Task:
    suite: str
    problem: str
    learner: str | Entrant
    instances: range

    @property
    def algorithm(self) -> str:
        return self.learner if isinstance(self.learner, str) else self.learner.name

    def __call__(self) -> "tuple[Task, list[dict[str, Any]] | str]":
        """Returns a row for each checkpoint of each run, or else what the user's class raised."""
        rows = []
        with Environment(suite=self.suite, problem=self.problem) as environment:
            for instance in self.instances:
                if isinstance(self.learner, str):
                    score = environment.run(self.learner, instance=instance)
                else:
                    try:
                        score = _play_seeded(environment, self.learner.load(), instance)
                    except Exception:
                        return self, f"On instance {instance}:\n{traceback.format_exc()}"
                run = {"problem": self.problem, "algorithm": self.algorithm, "instance": instance}
                rows += [run | row for row in score.rows(curves=True)]
        return self, rows


def _play_seeded(environment: Environment, make: Maker, instance: int) -> Score:
    market = environment.reset(instance=instance)
    with _global_random:
        random.seed(instance)
        np.random.seed(instance)
        return play(environment, make, market)


def tasks_of(
    suite: str, problem: messages.SuiteProblem, learners: Sequence[str | Entrant]
) -> Iterator[Task]:
    for learner in learners:
        for first in range(0, problem.instances, _RUNS_IN_A_TASK):
            last = min(first + _RUNS_IN_A_TASK, problem.instances)
            yield Task(suite, problem.name, learner, range(first, last))
