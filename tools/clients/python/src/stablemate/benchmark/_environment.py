"""The client of `stablemate environment`."""

import contextlib
import itertools
import operator
import os
import weakref
from collections.abc import Iterable
from functools import partial
from typing import Any, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from stablemate import _private
from stablemate._arguments import add_source, open_tables, table_flags
from stablemate._connection import Connection
from stablemate._keywords import check_keywords
from stablemate._tables import Names, Table
from stablemate.benchmark._records import Indices, Market, Outcome, Score, indices, numbers
from stablemate.errors import InputError, NotFoundError, StablemateError
from stablemate.jobs import MarketOptions
from stablemate.v1 import environment_pb2 as messages
from stablemate.v1.environment_pb2_grpc import EnvironmentServiceStub


class _TableOptions(MarketOptions, total=False):
    noise_sd: float | None
    reward_range: tuple[float, float] | None


class ProblemOptions(TypedDict, total=False):
    """A family with its shape, or else what `stablemate.learn` takes to describe a market."""

    family: str
    players: Any
    arms: Any
    noise_sd: float | None
    two_sided: bool

    capacity: int
    setting: int
    gap: float
    worst_mean: float
    correlation: float

    arm_means: Table
    choices: Table
    replay: Table
    capacities: Table
    reward_range: tuple[float, float] | None
    minimize: bool
    layout: Any
    header: Any
    better: Any
    columns: Any
    unacceptable: Any
    sheet: Any

    problem: str
    """One of a `suite`, in place of a market and a horizon. Seed 0 gives the suite's own runs."""
    suite: str

    horizon: int
    checkpoints: Iterable[int]
    server: str
    """A running environment, in place of a private one. The rest are as for `Client`."""
    tls: bool
    ca_file: str | os.PathLike[str] | None
    token: str | None
    allow_insecure: bool


class Environment:
    """A simulated market, to be played one episode at a time. Not thread-safe, except `run`.

    It starts a private server, which ends with its `with` block or on `close()`.
    """

    def __init__(
        self,
        means: Table = None,
        rankings: Table = None,
        **options: Unpack[ProblemOptions],
    ) -> None:
        check_keywords(options, ProblemOptions)
        given: dict[str, Any] = {"means": means, "rankings": rankings, **options}
        given = {keyword: value for keyword, value in given.items() if value is not None}
        named = given.pop("problem", None)
        suite = given.pop("suite", "") if named else ""
        if not named and "horizon" not in given:
            raise InputError("give the number of rounds, as in horizon=2000")
        self._problem = messages.Problem(
            horizon=0 if named else _whole(given.pop("horizon"), "horizon"),
            checkpoints=[_whole(each, "a checkpoint") for each in given.pop("checkpoints", ())],
        )
        self._players, self._arms = Names(), Names()
        self._episode = ""
        self._shape = (0, 0)
        self._seeds = itertools.count()
        self.default_learners: list[str] = []
        self.suite_instances: int | None = None

        access: dict[str, Any] = {"tls": False, "ca_file": None, "allow_insecure": False}
        server = contextlib.ExitStack()
        if address := given.pop("server", None):
            access = {key: given.pop(key, by_default) for key, by_default in access.items()}
        token = given.pop("token", None) if address else ""
        if named and given:
            raise InputError(f"{min(given)} does not go with problem, which fixes it")
        if named or "family" in given:
            if not named:
                self._take_family(given)
            if not address:
                address, server = _private.start(lambda _: ["environment"])
        elif not address:
            address, server = self._start_with_tables(given)
        elif given:
            raise InputError(f"{min(given)} needs a family, since the server has its own market")
        self._connection = Connection(address, token=token, reconnect_timeout=0, **access)
        self._stub = EnvironmentServiceStub(self._connection.channel)
        self._end_server = weakref.finalize(self, _private.end, server, os.getpid())
        if named:
            self._take_problem(named, suite)

    def _take_problem(self, name: str, suite: str) -> None:
        problems = {each.name: each for each in self.suite(suite).problems}
        if name not in problems:
            self.close()
            raise InputError(f"there is no problem {name!r}; choose from {', '.join(problems)}")
        self._problem.MergeFrom(problems[name].problem)
        self.suite_instances = problems[name].instances

    def _take_family(self, given: dict[str, Any]) -> None:
        name = given.pop("family")
        if stray := given.keys() - messages.Family.DESCRIPTOR.fields_by_name.keys():
            raise InputError(f"{min(stray)} does not go with a family")
        if "players" not in given:
            raise InputError("a family needs a size, such as players=5")
        for keyword in given.keys() & {"players", "arms", "capacity", "setting"}:
            given[keyword] = _whole(given[keyword], keyword)
        self._problem.family.CopyFrom(messages.Family(name=name, **given))

    def _start_with_tables(self, given: dict[str, Any]) -> tuple[str, contextlib.ExitStack]:
        sources = [given.pop(key, None) for key in ("means", "arm_means", "choices", "replay")]
        rankings = given.pop("rankings", None)
        stray = given.keys() - _TableOptions.__annotations__.keys()
        if stray or (rankings is None and not given.get("two_sided")):
            raise InputError(
                f"{min(stray)} does not go with a market of your own"
                if stray
                else 'give a family, as in family="global", players=5, or else means and rankings'
            )
        with open_tables(rankings, given, _TableOptions) as tables:
            add_source(tables, *sources)
            words = ["environment", *table_flags(tables)]
            self._players, self._arms = tables.players, tables.arms
            return _private.start(lambda _: words, tables.folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        # A shared server would otherwise keep the episode until it needs the room.
        with contextlib.suppress(StablemateError):
            request = messages.DeclareRequest(episode_id=self._open_episode())
            self._call(self._stub.Declare, request, timeout=1)
        self._connection.close()
        self._end_server()

    def reset(
        self,
        seed: int | None = None,
        *,
        instance: int | None = None,
        market_seed: int | None = None,
    ) -> Market:
        """Starts an episode, and drops the last.

        Args:
            seed: Chooses the family's market and the rewards. By default 0 with an `instance`,
                and otherwise 0, 1, 2, ... in turn.
            instance: Makes it that instance of `compare` or `stablemate experiment` with `seed`.
            market_seed: Chooses the market, so that `seed` changes only the rewards.
        """
        if seed is None:
            seed = next(self._seeds) if instance is None else 0
        request = messages.ResetRequest(
            problem=self._seeded(seed, instance, market_seed), previous_episode_id=self._episode
        )
        start = self._call(self._stub.Reset, request)
        self._episode, self.default_learners = start.episode_id, list(start.default_learners)
        players = [self._players[name] for name in start.market.players]
        arms = [self._arms[arm.name] for arm in start.market.arms]
        self._shape = (len(players), len(arms))
        return Market.from_proto(start, (players, arms), partial(self._solve, self._episode))

    def step(
        self, move: ArrayLike, *, decentralized: bool = False, guess: ArrayLike | None = None
    ) -> Outcome:
        """Plays a round. An impossible matching raises, and takes none.

        Args:
            move: Each player's arm, or -1. Or a table of scores, to play their deferred
                acceptance; in a two-sided market, the players' and the arms' tables.
            decentralized: Whether the arms are only proposed to, and each takes its favourites.
            guess: The best guess at the answer, before this round. It stands until the next.
        """
        request = messages.StepRequest(episode_id=self._open_episode())
        played = request.moves.add()
        array = _array(move)
        if array.ndim < 2:
            _write_arms(array, played.proposals if decentralized else played.matching)
        elif decentralized:
            raise InputError("a decentralized move has an arm for each player, not a table")
        else:
            self._write_scores(list(array) if array.ndim == 3 else [array], played.scores)
        if guess is not None:
            _write_arms(_array(guess), request.guess)
        return Outcome.from_proto(self._call(self._stub.Step, request).outcomes[0])

    def declare(self, answer: ArrayLike | None = None) -> Score:
        """Ends the episode, and keeps the answer for the rounds that are left.

        By default that is the last guess, or else deferred acceptance on the average rewards.
        """
        request = messages.DeclareRequest(episode_id=self._open_episode())
        if answer is not None:
            _write_arms(_array(answer), request.answer)
        ending = self._call(self._stub.Declare, request)
        self._episode = ""
        means = numbers(ending.means).reshape(self._shape)
        return Score.from_proto(ending.score, means, list(ending.optimal.arms))

    def run(
        self,
        learner: str,
        seed: int = 0,
        *,
        instance: int | None = None,
        market_seed: int | None = None,
    ) -> Score:
        """Plays a built-in learner, such as "ucb:c=4", on what `reset` would give."""
        problem = self._seeded(seed, instance, market_seed)
        request = messages.RunLearnerRequest(problem=problem, learner=learner)
        return Score.from_proto(self._call(self._stub.RunLearner, request).score)

    def suite(self, name: str = "") -> messages.GetSuiteResponse:
        """Lists the problems of a named suite; by default, of the newest."""
        request = messages.GetSuiteRequest(name=name)
        suite: messages.GetSuiteResponse = self._call(self._stub.GetSuite, request)
        return suite

    def _call(self, method: Any, request: object, timeout: float | None = None) -> Any:
        if self._connection.closed.is_set():
            raise StablemateError("the environment is closed")
        return self._connection.call_once(method, request, timeout)

    def _open_episode(self) -> str:
        if not self._episode:
            raise StablemateError("no episode is open; call reset() first")
        return self._episode

    def _seeded(self, seed: int, instance: int | None, market_seed: int | None) -> messages.Problem:
        problem = messages.Problem(
            instance=None if instance is None else _whole(instance, "instance"),
            market_seed=None if market_seed is None else _whole(market_seed, "market_seed", 64),
        )
        problem.MergeFrom(self._problem)
        problem.seed ^= _whole(seed, "seed", 64)
        return problem

    def _solve(
        self, episode: str, scores: ArrayLike, arm_scores: ArrayLike | None, for_arms: bool
    ) -> Indices:
        request = messages.SolveRequest(episode_id=episode, optimal_for_arms=for_arms)
        tables = [scores] if arm_scores is None else [scores, arm_scores]
        self._write_scores([_array(table) for table in tables], request.scores)
        try:
            return indices(self._call(self._stub.Solve, request).matching.arms)
        except NotFoundError:
            raise StablemateError("this market's episode has ended") from None

    def _write_scores(self, tables: list[Any], message: messages.ScoreTables) -> None:
        if len(tables) > 2:
            raise InputError(f"expected at most two tables of scores, not {len(tables)}")
        for table, field in zip(tables, (message.players, message.arms), strict=False):
            if table.shape != self._shape:
                raise InputError(
                    f"scores have players down and arms across, {self._shape}, not {table.shape}"
                )
            field.extend(table.astype(float, copy=False).ravel().tolist())


def _whole(value: Any, what: str, bits: int = 31) -> int:
    """Also takes 1e4, which is how people write a horizon."""
    with contextlib.suppress(TypeError):
        is_whole = isinstance(value, float) and value.is_integer()
        if 0 <= (number := int(value) if is_whole else operator.index(value)) < 2**bits:
            return number
    raise InputError(f"{what} must be a whole number from 0 to 2**{bits} - 1, not {value!r}")


def _array(move: Any) -> Any:
    with contextlib.suppress(ValueError):
        if (array := np.asarray(move)).dtype.kind in "iuf" and array.ndim > 0:
            return array
    raise InputError(
        f"expected each player's arm as an index, with -1 for none, or a table of numbers, "
        f"not {move!r}"
    )


def _write_arms(array: Any, message: messages.Assignment) -> None:
    # NumPy's zeros() and full() give floats.
    is_whole = array.dtype.kind != "f" or np.all((array == array.round()) & (abs(array) < 2**31))
    if array.ndim != 1 or not is_whole:
        raise InputError(f"expected each player's arm as an index, with -1 for none, not {array}")
    message.SetInParent()
    message.arms.extend(array.astype(np.int64, copy=False).tolist())
