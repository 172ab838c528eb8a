"""Builds the wheel that has the engine inside, for the pyproject.toml at the repository's root."""

import os
import platform
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

ROOT = Path(__file__).resolve().parents[2]
CLIENT_ONLY = "for the client alone, add #subdirectory=tools/clients/python to the URL"


class ClientsMetadata(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        client = tomllib.loads((ROOT / "tools/clients/python/pyproject.toml").read_text())
        metadata.update({key: client["project"][key] for key in self.config["keys"]})
        metadata["scripts"]["stablemate"] = "stablemate_engine:main"


class Engine(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            sys.exit("the engine cannot be editable; use: pip install -e tools/clients/python")
        self.work = tempfile.TemporaryDirectory(prefix="stablemate-build-")
        engine = os.environ.get("STABLEMATE_ENGINE_DIR") or self.build(Path(self.work.name))
        build_data["force_include"][engine] = "stablemate_engine"
        # The oldest tag that pip has for both architectures. The engine has its own C library.
        build_data["tag"] = f"py3-none-manylinux_2_17_{platform.machine()}"
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.work.cleanup()

    def build(self, work: Path) -> str:
        if subprocess.run([ROOT / "tools/debian/install", "--check", "build"]).returncode != 0:
            sys.exit(f"cannot build the engine here, as is said above; {CLIENT_ONLY}")
        # The checkout may be pip's own copy, which is deleted, so no server or output stays behind.
        bazel = ["bazel", "--batch", f"--output_base={work}/bazel"]
        build = ["build", f"--symlink_prefix={work}/", "--noshow_progress"]
        subprocess.run([*bazel, *build, "//tools/cli:stablemate"], cwd=ROOT, check=True)
        binary = {"STABLEMATE_BIN": f"{work}/bin/tools/cli/stablemate"}
        pack = [ROOT / "tools/packaging/engine", work / "engine"]
        subprocess.run(pack, env={**os.environ, **binary}, check=True)
        return str(work / "engine")
