"""Runs the Python code of the manual, and the worked example."""

import runpy
import statistics
import subprocess
import sys

from support import MATCHING, ROOT, manual_blocks

EXAMPLE = ROOT / "tools/clients/python/examples/compressors.py"


def test_the_blocks_run_in_order(server, tls_server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in manual_blocks() + manual_blocks("operations.md"):
        block = block.replace("127.0.0.1:7450", server.address)
        exec(block.replace("localhost:7451", tls_server.address), names)
        assert names["result"].matching == MATCHING
    assert names["rewards"]


def test_the_jobs_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in manual_blocks("python.md"):
        exec(block, names)
    assert names["result"].certified


def test_the_example_is_stable_for_the_means_over_all_chunks():
    output = subprocess.check_output([sys.executable, EXAMPLE, "--seed", "1"], text=True)
    *lines, summary = output.splitlines()
    assert summary.startswith("certified")
    matching = dict(line.split()[:2] for line in lines)
    holders = {arm: kind for kind, arm in matching.items()}

    example = runpy.run_path(str(EXAMPLE))
    chunks = example["load_chunks"]()
    assert holders.keys() == example["COMPRESSORS"].keys()

    def mean(kind, arm):
        return statistics.fmean(example["space_saved"](chunk, arm) for chunk in chunks[kind])

    gains = [
        mean(kind, arm) - mean(kind, matching[kind])
        for arm, kinds in example["PRIORITIES"].items()
        for kind in kinds[: kinds.index(holders[arm])]
    ]
    assert max(gains) < example["TOLERANCE"]
