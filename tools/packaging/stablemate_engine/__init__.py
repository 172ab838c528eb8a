"""The `stablemate` program with its libraries, which tools/packaging/engine puts beside this file.

It is a package of its own so that the command starts without importing the client.
"""

import os
import signal
import sys


def main() -> None:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    launcher = os.path.join(os.path.dirname(os.path.abspath(__file__)), "stablemate")
    os.execv(launcher, [launcher, *sys.argv[1:]])
