"""Gives each kind of file a compressor, from the compression measured on random chunks.

Each compressor has room for one kind, and its own order of priority among them. A kind wants the
compressor that saves it the most space, which it can learn only by trying.
"""

import argparse
import bz2
import itertools
import lzma
import math
import random
import struct
import sysconfig
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import stablemate

CHUNK_BYTES = 2048
CHUNKS = 200
TOLERANCE = 0.03

LZMA = {"id": lzma.FILTER_LZMA2, "preset": 1, "dict_size": 4096}
DELTA = {"id": lzma.FILTER_DELTA, "dist": 4}
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "zlib": zlib.compress,
    "bz2": partial(bz2.compress, compresslevel=1),
    "delta+lzma": partial(lzma.compress, format=lzma.FORMAT_RAW, filters=[DELTA, LZMA]),
}
PRIORITIES = {
    "zlib": ["timestamps", "source", "readings"],
    "bz2": ["source", "timestamps", "readings"],
    "delta+lzma": ["readings", "source", "timestamps"],
}


def load_chunks() -> dict[str, list[bytes]]:
    """Cuts up the standard library's source, and two logs that are made here."""
    generator = random.Random(0)
    size = CHUNKS * CHUNK_BYTES
    modules = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    times = itertools.accumulate(generator.randint(98, 101) for _ in range(size // 4))
    readings = (20 + 5 * math.sin(i / 500) + generator.gauss(0, 1) for i in range(size // 4))
    files = {
        "source": b"".join(module.read_bytes() for module in modules),
        "timestamps": b"".join(struct.pack(">I", time) for time in times),
        "readings": "".join(f"{reading:.2f}\n" for reading in readings).encode(),
    }
    return {
        kind: [
            data[start : start + CHUNK_BYTES]
            for start in generator.sample(range(len(data) - CHUNK_BYTES), CHUNKS)
        ]
        for kind, data in files.items()
    }


def space_saved(chunk: bytes, compressor: str) -> float:
    """A chunk that would grow is stored as it is, which keeps the reward in [0, 1]."""
    return max(0.0, 1 - len(COMPRESSORS[compressor](chunk)) / len(chunk))


def learn(client: stablemate.Client, seed: int | None = None) -> stablemate.Result:
    chunks = load_chunks()
    generator = random.Random(seed)
    study = client.create_study("compressors", PRIORITIES, delta=0.05, tolerance=TOLERANCE)
    return study.run(lambda kind, arm: space_saved(generator.choice(chunks[kind]), arm))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, help="fixes which chunks are tried")
    arguments = parser.parse_args()
    with stablemate.local() as client:
        result = learn(client, arguments.seed)
    for kind, match in result.matches.items():
        if match.estimate and match.estimate.mean is not None:
            print(f"{kind:<11} {match.arm:<11} saves {match.estimate.mean:.0%}")
        else:
            print(f"{kind:<11} {match.arm}")
    print(f"{result.status} after {result.progress.rewards} chunks")


if __name__ == "__main__":
    main()
