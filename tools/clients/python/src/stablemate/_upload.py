"""Divides a market and a history among the messages of one call."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from stablemate.v1 import market_pb2, trials_pb2

T = TypeVar("T")

_PART_BYTES = 1 << 20


def in_parts(items: Iterable[T], size: Callable[[T], int]) -> Iterator[list[T]]:
    """Yields lists that each fit in a message, if every item takes less than half of one."""
    part, used = [], 0
    for item in items:
        part.append(item)
        used += size(item) + 8
        if used >= _PART_BYTES:
            yield part
            part, used = [], 0
    if part:
        yield part


def upload_requests(
    first: Any,
    market: Iterable[market_pb2.Market] = (),
    history: Iterable[trials_pb2.History] = (),
) -> list[Any]:
    """Returns a list, since a retry must not read the caller's iterators again."""
    request = type(first)
    requests = [first]
    requests += (request(market=part) for part in market)
    requests += (request(history=part) for part in history)
    requests[-1].complete = True
    return requests
