"""Writes Python's data as the files that the engine reads, and maps its names back."""

import csv
import json
import math
import numbers
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, TypeAlias

from stablemate._history import history_rows
from stablemate.errors import InputError

Table: TypeAlias = Any
"""Nested lists, a NumPy array, a dictionary, a DataFrame, or the path of a file."""

_NO_PAIR = "x"


class Names(dict[str, Any]):
    """One side's names, by the text that stands for each in a file."""

    def __missing__(self, text: str) -> str:
        return text

    def add(self, name: Any) -> str:
        name = _plain(name)
        text = str(name)
        # The engine shows the name "1.0" as "1".
        key = re.sub(r"^(-?(?:0|[1-9]\d*))\.0+$", r"\1", text)
        if self.setdefault(key, name) != name:
            raise InputError(f"{self[key]!r} and {name!r} would be the same name")
        return text


class Tables:
    """The files of one call. `flags` name them to the engine, which runs in `folder`."""

    def __init__(self, folder: Path, players: Iterable[Any] | None, arms: Iterable[Any] | None):
        self.folder = folder
        self.flags: list[str] = []
        self.options: Mapping[str, Any] = {}  # The call's keywords that are not tables.
        self.players, self.arms = Names(), Names()
        self._row_names = None if players is None else _listed(players, "players")
        self._column_names = None if arms is None else _listed(arms, "arms")
        self._frame_names: dict[str, int | str] = {}
        self._has_file = False
        self.has_layouts = False  # Whether any table is a file or a DataFrame.

    def finish(self) -> None:
        """Any whole number in a DataFrame may be a name, unless a file or a string says not."""
        for text, name in () if self._has_file else self._frame_names.items():
            self.players.setdefault(text, name)
            self.arms.setdefault(text, name)

    def add_rankings(self, rankings: Table) -> None:
        if self._pass_on("market", rankings, "rankings"):
            return
        by_arm = _entries(rankings, self._column_names, "rankings", "arms")
        if self._column_names is None:
            self._column_names = [arm for arm, _ in by_arm]
            # Arm 0 is column 0, in whatever order the dictionary was filled.
            if all(isinstance(arm, numbers.Integral) for arm in self._column_names):
                self._column_names.sort()
        if any(_has_scores(ranking, f"rankings[{arm!r}]") for arm, ranking in by_arm):
            rows = (
                (self.players.add(player), self.arms.add(arm), _cell(score))
                for arm, scores in by_arm
                for player, score in _entries(scores, None, f"the scores of {arm!r}", "players")
            )
            # Under a silent heading, the engine refuses numbers that may be ranks.
            self._write_pairs("market", ["player", "arm", "x"], rows, "rankings")
            return
        arms = [
            {
                "name": self.arms.add(arm),
                "ranking": [self.players.add(p) for p in _ranking(ranking, f"rankings[{arm!r}]")],
            }
            for arm, ranking in by_arm
        ]
        (self.folder / "rankings").write_text(json.dumps({"arms": arms}))
        self.flags.append("--market=rankings")

    def add_capacities(self, capacities: Table) -> None:
        if self._pass_on("capacities", capacities):
            return
        if isinstance(capacities, numbers.Number):
            if self._column_names is None:
                raise InputError("one number for capacities needs arms=[...] to name the arms")
            capacities = [capacities] * len(self._column_names)
        seats = _entries(capacities, self._column_names, "capacities", "arms")
        seats = list({**dict.fromkeys(self._column_names or [], 1), **dict(seats)}.items())
        if seats:
            rows = ((self.arms.add(arm), _cell(count)) for arm, count in seats)
            self._write("capacities", ["arm", "capacity"], rows)

    def add_means(self, flag: str, means: Table, arm_means: Table = None) -> None:
        if arm_means is not None and (_has_layout(means) or _has_layout(arm_means)):
            raise InputError("give a file or DataFrame a column arm_mean, in place of arm_means")
        if self._row_names is not None and _has_layout(means):
            raise InputError(f"players names the rows of a list or array, but {flag} has its own")
        if self._pass_on(flag, means):
            return
        pairs = self._pairs(means, flag)
        header = ["player", "arm", "mean"]
        if arm_means is not None:
            theirs = {(p, arm): mean for p, arm, mean in self._pairs(arm_means, "arm_means")}
            pairs = [(p, arm, (mean, theirs.get((p, arm)))) for p, arm, mean in pairs]
        if any(isinstance(mean, tuple) for _, _, mean in pairs):
            header.append("arm_mean")
        rows = (
            (player, arm, *map(_cell, mean if isinstance(mean, tuple) else [mean]))
            for player, arm, mean in pairs
        )
        self._write_pairs(flag, header, rows)

    def add_choices(self, flag: str, choices: Table) -> None:
        if self._pass_on(flag, choices):
            return
        by_player = _entries(choices, self._row_names, flag, "players")
        if any(_has_scores(row, f"{flag}[{player!r}]") for player, row in by_player):
            rows = ((p, arm, _cell(rank)) for p, arm, rank in self._pairs(choices, flag))
            self._write_pairs(flag, ["player", "arm", "rank"], rows)
            return
        lists = (
            [self.players.add(player), *map(self.arms.add, _ranking(row, f"{flag}[{player!r}]"))]
            for player, row in by_player
        )
        self._write(flag, ["player", "choice 1"], lists)
        self.flags.append(f"--unacceptable={flag}:none")

    def add_prior(self, prior: Table) -> None:
        """A dictionary of lists holds wishes, as for a `Client`. Any other numbers are means."""
        wishes = isinstance(prior, Mapping) and all(
            isinstance(row, Iterable) and not hasattr(row, "items") for row in prior.values()
        )
        (self.add_choices if wishes else self.add_means)("prior", prior)

    def add_log(self, flag: str, log: Table) -> None:
        if self._pass_on(flag, log):
            return
        try:
            rows = [
                [self.players.add(player), self.arms.add(arm), *(_cell(r, "") for r in rewards)]
                for _, player, arm, _, rewards in history_rows(_plain(log))
            ]
        except TypeError as error:
            raise InputError(str(error)) from None
        if not rows and flag == "history":
            return
        header = ["player", "arm", "reward", "arm_reward"]
        self._write(flag, header[: max(map(len, rows), default=3)], rows)

    def _pairs(self, table: Table, what: str) -> list[tuple[str, str, Any]]:
        if hasattr(table, "items") and all(_is_pair(*item) for item in table.items()):
            return [(self.players.add(p), self.arms.add(a), v) for (p, a), v in table.items()]
        by_player = _entries(table, self._row_names, what, "players")
        if self._row_names is None and not hasattr(table, "items"):
            self._check_positions(len(by_player), what)
        if self._column_names is None and by_player and not hasattr(by_player[0][1], "items"):
            self._column_names = list(range(len(_listed(by_player[0][1], f"a row of {what}"))))
        pairs = []
        arms = [self.arms.add(arm) for arm in self._column_names or []]
        for name, row in by_player:
            player = self.players.add(name)
            if hasattr(row, "items"):
                pairs += [(player, self.arms.add(arm), value) for arm, value in row.items()]
            else:
                cells = _entries(row, arms, f"{what}[{name!r}]", "arms")
                pairs += [(player, arm, value) for arm, value in cells]
        return pairs

    def _check_positions(self, count: int, what: str) -> None:
        for player in self.players.values():
            if player not in range(count):
                raise InputError(
                    f"{what} has a row for each of the players 0 to {count - 1}, but not for "
                    f"{player!r}, whom rankings has. If the tables are not swapped, transposed or "
                    "numbered from 1, name the rows with players=[...]"
                )

    def _pass_on(self, flag: str, table: Table, name: str | None = None) -> bool:
        """Leaves it to the engine to work out the layout of a file or a DataFrame."""
        self.has_layouts |= _has_layout(table)
        if isinstance(table, str | os.PathLike):
            self._has_file = True
            self.flags.append(f"--{flag}={os.path.abspath(os.path.expanduser(table))}")
            return True
        if not _has_layout(table):
            return False
        if getattr(getattr(table, "index", None), "nlevels", 1) > 1:
            table = table.reset_index()
        # After a pivot, the headings have a level that only names the values.
        header = [name[-1] if isinstance(name, tuple) else name for name in table.columns]
        is_pandas = hasattr(table, "iloc")
        columns = [table.iloc[:, i] if is_pandas else table[c] for i, c in enumerate(header)]
        if is_pandas:
            header.insert(0, table.index.name)
            columns.insert(0, table.index)
        rows = ([self._frame_cell(cell) for cell in row] for row in zip(*columns, strict=True))
        self._write(flag, [self._frame_cell(cell) for cell in header], rows, name)
        return True

    def _frame_cell(self, cell: Any) -> Any:
        cell = _plain(cell)
        if isinstance(cell, list | tuple):
            return json.dumps([self._frame_cell(item) for item in cell], ensure_ascii=False)
        if isinstance(cell, bool):
            return int(cell)
        if isinstance(cell, int):
            self._frame_names.setdefault(str(cell), cell)
        elif isinstance(cell, str) and cell.lstrip("-").isdecimal():
            self._frame_names[cell] = cell
        return "" if _is_blank(cell) else cell

    def _write_pairs(
        self, flag: str, header: list[str], rows: Iterable[Sequence[Any]], name: str | None = None
    ) -> None:
        # A row without a number still gives its names their places on the reward tape.
        self._write(flag, header, rows, name)
        self.flags.append(f"--unacceptable={flag}:{_NO_PAIR}")

    def _write(
        self, flag: str, header: list[Any], rows: Iterable[Sequence[Any]], name: str | None = None
    ) -> None:
        with (self.folder / (name or flag)).open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
            writer.writerow(_guarded(header))
            writer.writerows(map(_guarded, rows))
        self.flags.append(f"--{flag}={name or flag}")


def _is_pair(key: Any, value: Any) -> bool:
    """Whether the key is (player, arm), and not a player whose name is a tuple."""
    return isinstance(key, tuple) and (isinstance(value, tuple) or not hasattr(value, "__len__"))


def _has_layout(table: Table) -> bool:
    return isinstance(table, str | os.PathLike) or hasattr(table, "columns")


def _guarded(row: Sequence[Any]) -> Iterator[Any]:
    """The engine takes an apostrophe off the front of a cell that has two."""
    return (f"'{cell}" if isinstance(cell, str) and cell[:1] == "'" else cell for cell in row)


def _plain(value: Any) -> Any:
    """Without NumPy's types, and without the fraction that pandas gives a column with blanks."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _is_blank(value: Any) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _cell(value: Any, blank: str = _NO_PAIR) -> float | str:
    if _is_blank(value):
        return blank
    if isinstance(value, str) or not hasattr(value, "__float__"):
        raise InputError(f"expected a number, not {value!r}; ranking lists go in choices=")
    number = float(value)
    return blank if math.isnan(number) else number


def _listed(values: Any, what: str) -> list[Any]:
    if isinstance(values, str | Set | Mapping) and not hasattr(values, "mapping"):
        raise InputError(f"{what} must be a list, in order, not {values!r}")
    if not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {values!r}")
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _ranking(names: Any, what: str) -> list[Any]:
    """Without the blanks that pad an array."""
    return [name for name in _listed(names, what) if not _is_blank(name)]


def _has_scores(row: Any, what: str) -> bool:
    if hasattr(row, "items") and not isinstance(row, Mapping):
        raise InputError(f"{what} is a Series: give .tolist() for names, or .to_dict() for numbers")
    return isinstance(row, Mapping)


def _entries(
    table: Table, names: Sequence[Hashable] | None, what: str, side: str
) -> list[tuple[Any, Any]]:
    """A dictionary's items, or a list's with `names`, which are their positions by default."""
    if hasattr(table, "items"):
        return list(table.items())
    values = _listed(table, what)
    if names is not None and len(names) != len(values):
        raise InputError(f"{what} has {len(values)} entries, but there are {len(names)} {side}")
    return list(zip(range(len(values)) if names is None else names, values, strict=True))
