"""Checks the package that this interpreter has installed. See tools/packaging/python_test."""

import importlib.metadata
import re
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

stubs = "".join(file.read_text() for file in package.glob("v1/service_pb2*.py"))
required = " ".join(importlib.metadata.requires("stablemate"))
for library, pattern in {
    "grpcio": r"GRPC_GENERATED_VERSION = '(.+)'",
    "protobuf": r"Protobuf Python Version: (.+)",
}.items():
    least = re.search(rf"{library}\S*>=([\d.]+)", required)[1]
    assert least == re.search(pattern, stubs)[1], f"{library}>={least} does not match the stubs"

with stablemate.local() as private:
    names = {}
    exec(manual_blocks()[0].replace("127.0.0.1:7450", private.address), names)
assert names["result"].matching == MATCHING
print(names["result"].matching)
