"""Checks the package that this interpreter has installed. See tools/packaging/python_test."""

import importlib.metadata
import subprocess
import sys
from pathlib import Path

import stablemate
from support import BINARY, MATCHING, manual_blocks

package = Path(stablemate.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists()
release = subprocess.check_output([BINARY, "--version"], text=True).split()[-1]
assert importlib.metadata.version("stablemate") == release

with stablemate.local() as private:
    names = {}
    exec(manual_blocks()[0].replace("127.0.0.1:7450", private.address), names)
assert names["result"].matching == MATCHING
print(names["result"].matching)
