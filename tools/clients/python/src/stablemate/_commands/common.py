"""What the commands share: flags and exit codes."""

import argparse
import sys
from collections.abc import Callable

from stablemate.errors import StablemateError


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise ValueError(text)
    return number


def add_access_flags(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    group.add_argument("--tls", action="store_true", help="use TLS with the default authorities")
    group.add_argument("--tls-ca", metavar="FILE", help="use TLS, trusting this PEM file")
    group.add_argument(
        "--token-file", metavar="FILE", help="the bearer token (default $STABLEMATE_TOKEN)"
    )
    group.add_argument(
        "--allow-insecure", action="store_true", help="send the token beyond loopback without TLS"
    )


def exit_code(parser: argparse.ArgumentParser, command: Callable[[], None]) -> int:
    """Runs the command. Returns 2 for bad input and 1 for a failure, as `stablemate` does."""
    try:
        command()
    except KeyboardInterrupt:
        return 130
    except (ValueError, OSError, ModuleNotFoundError, StablemateError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError | FileNotFoundError) else 1
    return 0
