# SPDX-License-Identifier: GPL-2.0-only
"""What the benchmarks on the host share."""

import contextlib
import glob
import math
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
BUILD = TOP / "build"
SIMBOARD = TOP / "tools/simboard/simboard"


def best(rounds: int, *rivals: Callable[[], object], outputs: str = "") -> list[float]:
    """Return each rival's shortest run. They take turns, so all meet the same disturbances.

    Each round starts without the files that match the outputs, since freeing them is no one's job.
    """
    shortest = [math.inf] * len(rivals)
    for _ in range(rounds):
        for name in glob.glob(outputs):
            os.unlink(name)

        for number, rival in enumerate(rivals):
            start = time.perf_counter()
            rival()
            shortest[number] = min(shortest[number], time.perf_counter() - start)

    return shortest


def peak_mib(command: list[str]) -> float:
    done = subprocess.run(["/usr/bin/time", "-f%M", *command], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1024


@contextlib.contextmanager
def in_memory() -> Iterator[None]:
    """Work in a directory where no disk sets the pace, if there is room for one."""
    parent = "/dev/shm" if shutil.disk_usage("/dev/shm").free > 1e9 else None
    with tempfile.TemporaryDirectory(dir=parent) as scratch:
        os.chdir(scratch)
        yield
