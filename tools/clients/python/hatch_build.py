"""Generates `stablemate.v1` from the .proto files, in a build or when run as a script."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HERE = Path(__file__).resolve().parent
# An sdist carries its own copy.
PROTO_ROOT = HERE / "proto" if (HERE / "proto").is_dir() else HERE / "../../../proto"


def proto_files() -> list[str]:
    files = sorted(PROTO_ROOT.glob("stablemate/v1/*.proto"))
    if not files:
        raise FileNotFoundError(f"no .proto files in {PROTO_ROOT}; build from a checkout or sdist")
    return [file.relative_to(PROTO_ROOT).as_posix() for file in files]


def generate_stubs() -> None:
    outputs = [f"--{kind}_out={HERE / 'src'}" for kind in ("python", "pyi", "grpc_python")]
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "--proto_path=."]
    subprocess.run([*protoc, *outputs, *proto_files()], cwd=PROTO_ROOT, check=True)
    (HERE / "src/stablemate/v1/__init__.py").touch()


class StubsHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            for name in proto_files():
                build_data["force_include"][str((PROTO_ROOT / name).resolve())] = f"proto/{name}"
        else:
            generate_stubs()


if __name__ == "__main__":
    generate_stubs()
