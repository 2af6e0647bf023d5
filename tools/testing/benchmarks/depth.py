#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depth.py host|TARGET: "depthcam depth" as a whole command, from a raw file to a .npy."""

import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import depth_peer
from lib.tof_frames import Calibration, Camera
from timing import BUILD, SIMBOARD, best, in_memory, peak_mib

HOST_FRAMES, ROUNDS = 500, 15
# The two frequencies agree again after this many turns of the first.
WRAPS = 3
# The board's figure is the difference between these two runs, and so leaves the start out.
BOARD_FRAMES = 4, 24
FRAMES_A_SECOND = 50


@dataclass
class Job:
    name: str
    frequencies: int
    settings: dict[str, Any] = field(default_factory=dict)
    # The peer does only the calibrated jobs from taps.
    has_peer: bool = False


JOBS = [
    Job("uncalibrated", 0),
    Job("calibrated", 1, has_peer=True),
    Job("calibrated, two frequencies", 2, {"dividers": (2, 3)}, has_peer=True),
    Job("calibrated, from I and Q", 1, {"iq": True}),
]


def prepare(job: Job, frames: int) -> list[str]:
    """Write in.raw, a noisy scene with dark and saturated pixels. Return its calibrations."""
    rng = np.random.default_rng(1)
    camera = Camera(320, 240, **job.settings)
    mm, amplitude = rng.uniform(500, 7000, (240, 320)), np.exp(rng.uniform(1, 7.5, (240, 320)))
    # The peer estimates the noise from other pixels, so none may be near the limit.
    amplitude[amplitude < 30] = 0
    taps = [camera.expose(odd, mm, amplitude, rng.normal(0, 2, (4, 240, 320))) for odd in (0, 1)]

    with open("in.raw", "wb") as file:
        for number in range(frames):
            file.write(camera.frame(number, taps[number % 2]))

    pixel_mm = rng.uniform(-50, 50, mm.shape)
    return [Calibration(camera.hz(n), pixel_mm).save(f"{n}.cal") for n in range(job.frequencies)]


def arguments(calibrations: list[str]) -> list[str]:
    return ["depth", "in.raw", "--force", "-o", "ours.npy",
            *(f"-c{name}" for name in calibrations)]


def check_peer() -> None:
    """OpenCV's angle is good to about 0.3 mm, and may fall on the other side of a turn's end."""
    ours, theirs = (np.load(name, mmap_mode="r")[-1] for name in ("ours.npy", "theirs.npy"))
    assert (abs(ours.astype(int) - theirs) <= 1).mean() > 0.999, "the peer does another job"


def on_host(job: Job) -> None:
    calibrations = prepare(job, HOST_FRAMES)
    command = [str(BUILD / "bin/depthcam"), *arguments(calibrations)]

    def peer() -> None:
        if job.has_peer:
            depth_peer.depth("in.raw", calibrations, WRAPS, "theirs.npy")

    times = best(ROUNDS, lambda: subprocess.run(["cat", "in.raw"], stdout=subprocess.DEVNULL),
                 lambda: subprocess.run(command, check=True), peer, outputs="*.npy")
    cat, ours, theirs = (seconds * 1e3 / HOST_FRAMES for seconds in times)

    print(f"  {job.name}: {ours:.3f} ms a frame in {peak_mib(command):.0f} MiB,"
          f" {ours / cat:.1f} times cat's {cat:.3f} ms")
    if job.has_peer:
        check_peer()
        print(f"    OpenCV and NumPy {theirs:.3f} ms: {theirs / ours:.1f} times as fast")


def on_board(job: Job, target: str) -> None:
    """The board runs one instruction a nanosecond, the kernel's included."""
    command = " ".join(arguments(prepare(job, BOARD_FRAMES[1])))
    counts = " ".join(str(frames // max(job.frequencies, 1)) for frames in BOARD_FRAMES)
    script = f"""
        now() {{ awk '/^now at/ {{ print $3; exit }}' /proc/timer_list; }}
        cp * /tmp && cd /tmp
        for count in 1 {counts}; do
            rm -f ours.npy
            start=$(now)
            depthcam {command} -n $count
            echo $(($(now) - start))
        done
    """
    output = subprocess.check_output([str(SIMBOARD), "run", "--target", target, "--icount",
                                      "--share", ".", "--", "sh", "-ec", script])

    short, long = map(int, output.split()[-2:])
    instructions = (long - short) / (BOARD_FRAMES[1] - BOARD_FRAMES[0])
    print(f"  {job.name}: {instructions / 1e6:.2f} million instructions a frame, "
          f"{instructions * FRAMES_A_SECOND / 1e7:.1f} % of 1 GHz at {FRAMES_A_SECOND} a second")


with in_memory():
    for each in JOBS:
        if sys.argv[1] == "host":
            on_host(each)
        else:
            on_board(each, sys.argv[1])
        for path in Path().iterdir():
            path.unlink()
