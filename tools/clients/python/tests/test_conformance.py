import subprocess
import sys
from pathlib import Path

import pytest

from support import BINARY

ORACLE = Path(__file__).with_name("conformance_oracle.py")


@pytest.mark.parametrize("method", ["run", "run_matchings", "run_arrays"])
def test_conformance(method):
    # The three share the stream's code, and differ in how they lay out rewards.
    cases = [] if method == "run" else ["--case", "repeats,resend,missing,two-sided"]
    oracle = [sys.executable, ORACLE, method]
    subprocess.run([BINARY, "conformance", *cases, "--", *oracle], check=True)
