# SPDX-License-Identifier: GPL-2.0-only
"""Run a tool under strace, which can make its system calls fail."""

import itertools
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path


def traced(options: str, *command: object) -> "subprocess.CompletedProcess[str]":
    """LeakSanitizer cannot work under a tracer."""
    return subprocess.run(["strace", "-qq", "-o", "trace", *options.split(), *map(str, command)],
                          env=os.environ | {"ASAN_OPTIONS": "detect_leaks=0:exitcode=99"},
                          capture_output=True, text=True)


def with_fault_at_each_write(fault: str, output: str,
                             *command: object) -> Iterator["subprocess.CompletedProcess[str]"]:
    """Give each run that has met its fault. The output is left as a run without one writes it."""
    for write in itertools.count(1):
        Path(output).unlink(missing_ok=True)
        done = traced(f"-e trace=pwrite64 -e inject=pwrite64:{fault.format(write)}", *command)
        if Path("trace").read_text().count("pwrite64") < write:
            return
        yield done
