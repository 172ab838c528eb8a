"""Names the extra to install when an optional dependency is absent."""

import contextlib
from collections.abc import Iterator


@contextlib.contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this needs {error.name}: install it, or stablemate with its [{extra}] extra",
            name=error.name,
        ) from None
