# SPDX-License-Identifier: GPL-2.0-only
"""The line sensor from Python, on a board with --icount."""

import statistics
import subprocess
import time
from pathlib import Path

import opto

LINES, BLOCK = 20480, 1024
INTEGRATION = 10e-6
# As in mlx75306.c: a read-out at 12 MHz, its command and the chip's latency
READ_OUT = (8 * 159 / 12 + 2 + 2.5) * 1e-6
SNAPS = 51


def read_blocks() -> None:
    with opto.LineSensor(integration=INTEGRATION) as sensor:
        began, cpu = time.monotonic(), time.process_time()
        lost = [sensor.read_block(BLOCK).lost[-1] for _ in range(LINES // BLOCK)][-1]
        each, cpu = (time.monotonic() - began) / LINES, (time.process_time() - cpu) / LINES

    print(f"  read_block({BLOCK})  {each * 1e6:6.1f} us a line, "
          f"{100 * (INTEGRATION + READ_OUT) / each:4.1f} % of the wire limit, {lost} lost, "
          f"{cpu * 1e6:.0f} us of the program's CPU")


def change_and_snap(running: bool) -> float:
    times = []
    with opto.LineSensor(start=running) as sensor:
        for number in range(SNAPS):
            began = time.monotonic()
            sensor.integration = 500e-6 + number % 2 * 1e-6
            sensor.snap()
            times.append(time.monotonic() - began)

    return statistics.median(times)


def run_tool() -> float:
    """The peer: what a script must do that has no library."""
    times = []
    for _ in range(SNAPS):
        began = time.monotonic()
        subprocess.run(["linescan", "capture", "-t", "500us", "-n", "1", "--force", "-o", "a.csv"],
                       check=True)
        times.append(time.monotonic() - began)
    Path("a.csv").unlink()

    return statistics.median(times)


def snap() -> None:
    tool = run_tool()
    for state, running in ("paused", False), ("running", True):
        seconds = change_and_snap(running)
        print(f"  set and snap, {state:8} {seconds * 1e3:5.1f} ms for a line of 500 us, "
              f"{tool / seconds:.1f} times as fast as linescan capture -n 1")


read_blocks()
snap()
