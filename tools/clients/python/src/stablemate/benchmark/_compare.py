"""Runs learners on the same markets and rewards."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from stablemate._extras import needs_extra
from stablemate._tables import Table
from stablemate.benchmark._environment import Environment, ProblemOptions
from stablemate.benchmark._records import Market, Outcome, Score
from stablemate.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Learner(Protocol):
    """Your class, which is made anew from the `Market` of each run. It need not inherit this.

    It may also have `guess()`, its best guess at the answer; `done()`, true once it would stop;
    and `decentralized = True`, if its moves are proposals.
    """

    def act(self, t: int, /) -> ArrayLike:
        """Returns the move of round `t`, from 1, as `Environment.step` takes it."""
        ...

    def observe(self, outcome: Outcome, /) -> None: ...


Maker: TypeAlias = Callable[[Market], Learner]


def play(environment: Environment, make: Maker, market: Market) -> Score:
    """Plays the open episode, whose market it is given, with a new learner."""
    learner = make(market)
    for method in ("act", "observe"):
        if not callable(getattr(learner, method, None)):
            raise InputError(f"{type(learner).__name__} has no {method}(); see docs/benchmark.md")
    if hasattr(learner, "decentralised") and not hasattr(learner, "decentralized"):
        raise InputError("spell the attribute `decentralized`, with a z")
    decentralized = getattr(learner, "decentralized", False)
    if decentralized and market.two_sided and not getattr(learner, "two_sided", False):
        raise InputError(
            f"a two-sided market hides the arms' rankings; if {type(learner).__name__} does "
            "without them, give it two_sided = True"
        )
    guess, done = getattr(learner, "guess", None), getattr(learner, "done", None)
    if not all(method is None or callable(method) for method in (guess, done)):
        raise InputError("a learner's `guess` and `done` must be methods, so rename your attribute")
    checkpoints = set(market.checkpoints)
    for t in range(1, market.horizon + 1):
        has_stopped = done() if done else False
        if np.ndim(has_stopped) > 0:
            raise InputError(f"done() must return True or False, not {has_stopped!r}")
        if has_stopped:
            break
        guessed = guess() if guess and t - 1 in checkpoints else None
        learner.observe(
            environment.step(learner.act(t), decentralized=decentralized, guess=guessed)
        )
    return environment.declare(guess() if guess else None)


def compare(
    learners: Maker | str | Iterable[Maker | str] | Mapping[str, Maker | str] = (),
    means: Table = None,
    rankings: Table = None,
    *,
    instances: int | None = None,
    seed: int = 0,
    curves: bool = False,
    **options: Unpack[ProblemOptions],
) -> "pd.DataFrame":
    """Plays each learner on the same instances, and returns a row for each run.

    Args:
        learners: Your classes, and the names of built-in ones; a dictionary names the rows. If no
            built-in one is among them, `certified` and the baselines are added.
        means: With `rankings`, a market of your own, as `stablemate.learn` takes it.
        instances: The runs of each learner: by default 20, or as many as the suite has of a
            `problem`. They are those of `stablemate experiment`.
        seed: Chooses the markets and the rewards.
        curves: Whether to return a row for each checkpoint, and not only for the horizon.
        **options: The `horizon`, and a family or more about your market; see `ProblemOptions`.
    """
    with needs_extra("benchmark"):
        import pandas as pd

    named = _named(learners)
    if instances is not None and instances < 1:
        raise InputError(f"instances must be at least 1, not {instances}")
    # The environment closes first, which ends the runs that the threads wait for.
    with (
        ThreadPoolExecutor(os.cpu_count()) as pool,
        Environment(means, rankings, **options) as environment,
    ):
        environment.reset(seed, instance=0)
        instances = instances or environment.suite_instances or 20
        if not any(isinstance(learner, str) for learner in named.values()):
            named |= {name: name for name in environment.default_learners if name not in named}
        built_in = {
            name: [pool.submit(environment.run, each, seed, instance=i) for i in range(instances)]
            for name, each in named.items()
            if isinstance(each, str)
        }
        # These come first, so that a misspelt name is found before a long wait.
        scores = {name: [run.result() for run in runs] for name, runs in built_in.items()}
        for name, make in named.items():
            for instance in range(instances):
                if isinstance(make, str):
                    break
                try:
                    score = play(environment, make, environment.reset(seed, instance=instance))
                except Exception as error:
                    error.add_note(f"This was {name}, on instance {instance} of seed {seed}.")
                    raise
                scores.setdefault(name, []).append(score)
    return pd.DataFrame(
        {"algorithm": name, "instance": instance, **row}
        for name in named
        for instance, score in enumerate(scores[name])
        for row in score.rows(curves=curves)
    )


def _named(learners: Any) -> dict[str, Maker | str]:
    if not isinstance(learners, Iterable) or isinstance(learners, str):
        learners = [learners]
    pairs = (
        list(learners.items())
        if isinstance(learners, Mapping)
        else [(getattr(getattr(each, "func", each), "__name__", each), each) for each in learners]
    )
    for _, learner in pairs:
        if not (isinstance(learner, str) or callable(learner)):
            raise InputError(
                "a learner is a built-in one's name, or your class itself, of which each run makes "
                f"its own instance; not {learner!r}"
            )
    if len(named := dict(pairs)) < len(pairs):
        raise InputError("two learners have the same name; give a dictionary of names to learners")
    return named
