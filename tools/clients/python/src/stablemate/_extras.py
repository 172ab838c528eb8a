"""Names the extra to install when an optional dependency is absent."""

import contextlib
from collections.abc import Iterator


@contextlib.contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or extra).partition(".")[0]
        raise ModuleNotFoundError(
            f"this needs {package}, of the [{extra}] extra: pip install {package}", name=error.name
        ) from None
