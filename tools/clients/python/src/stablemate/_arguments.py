"""Turns the arguments of a call into the files and flags of a command."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from stablemate._keywords import READING_KEYWORDS, check_keywords
from stablemate._tables import Table, Tables
from stablemate.errors import InputError

_OTHER_FLAGS = {"max_batch_matchings": "--max-batch"}


@contextlib.contextmanager
def open_tables(
    rankings: Table, options: Mapping[str, Any], kind: type, history: Table = None
) -> Iterator[Tables]:
    check_keywords(options, kind)
    settings = dict(options)
    with tempfile.TemporaryDirectory(prefix="stablemate-") as folder:
        tables = Tables(Path(folder), settings.pop("players", None), settings.pop("arms", None))
        if rankings is not None:
            tables.add_rankings(rankings)
        if (capacities := settings.pop("capacities", None)) is not None:
            tables.add_capacities(capacities)
        if (prior := settings.pop("prior", None)) is not None:
            tables.add_prior(prior)
        if history is not None:
            tables.add_log("history", history)
        tables.options = settings
        tables.flags += ["--strict", *as_flags(settings)]
        yield tables


def as_flags(settings: Mapping[str, Any]) -> list[str]:
    flags: list[str] = []
    for keyword, value in settings.items():
        flag = _OTHER_FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
        if keyword in READING_KEYWORDS:
            flags += (f"{flag}={text}" for text in _readings(value))
        elif isinstance(value, Iterable) and not isinstance(value, str):
            flags.append(f"{flag}={','.join(map(str, value))}")
        elif value is not None and value is not False:
            flags.append(flag if value is True else f"{flag}={value}")
    return flags


def _readings(value: Any) -> Iterator[str]:
    """Yields the flags' values for one of `READING_KEYWORDS`."""
    for one in value if isinstance(value, list | tuple) else [value]:
        text = ("yes" if one else "no") if isinstance(one, bool) else str(one)
        yield text.replace("rankings:", "market:", 1) if text.startswith("rankings:") else text


def refuse(arguments: Mapping[str, Any], why: str) -> None:
    for keyword, value in arguments.items():
        if value is not None:
            raise InputError(f"{keyword} {why}")


def add_source(
    tables: Tables, means: Table, arm_means: Table, choices: Table, replay: Table = None
) -> None:
    if sum(table is not None for table in (means, choices, replay)) != 1:
        raise InputError("give exactly one of means, choices and (to learn) replay")
    if arm_means is not None and not tables.options.get("two_sided"):
        raise InputError("arm_means needs two_sided=True")
    if means is not None:
        tables.add_means("means", means, arm_means)
        return
    refuse({"arm_means": arm_means}, "goes with means")
    if choices is not None:
        tables.add_choices("choices", choices)
    else:
        tables.add_log("replay", replay)


def table_flags(tables: Tables) -> list[str]:
    """Call it once every table has been added."""
    tables.finish()
    for keyword, value in () if tables.has_layouts else tables.options.items():
        if any(_needs_layout(keyword, text) for text in _readings(value)):
            raise InputError(
                f"{keyword} is for files and DataFrames. A list or an array has "
                "players down; for costs give minimize=True, and for ranking lists choices="
            )
    return tables.flags


def _needs_layout(keyword: str, value: str) -> bool:
    if keyword == "better":
        return ":" not in value  # With a role, it can describe a dictionary of scores.
    return keyword in ("layout", "header", "columns", "sheet")
