#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depth.py host|TARGET: "depthcam depth" as a whole command, from a raw file to two .npy files."""

import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import depth_peer
from flying_peer import FLYING
from lib.tof_frames import Calibration, Camera
from lib.tof_scenes import PAIR, Surface, taps_of
from timing import BUILD, SIMBOARD, best, in_memory, peak_mib

HOST_FRAMES, ROUNDS = 500, 15
# The two frequencies agree again after this many turns of the first.
WRAPS = 5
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
    options: tuple[str, ...] = ()


JOBS = [
    Job("two frequencies", 2, PAIR, has_peer=True),
    Job("one frequency", 1, has_peer=True),
    Job("two frequencies, from I and Q", 2, PAIR | {"iq": True}),
    Job("two frequencies, with Z and both filters", 2, PAIR,
        options=("--lens=260", "--spatial-filter", "--temporal-filter")),
]


def room() -> list[Surface]:
    """Return a wall and a floor, with a dark patch, a mirror and a round object before them."""
    y, x = np.indices((240, 320))
    mm = np.minimum(4000 + 5 * x, 900 * 260 / np.maximum(y - 119.5, 1))
    light = 1e9 / mm ** 2
    light[20:60, 30:90], light[30:50, 250:280] = 0, 5000
    share = (50 - np.hypot(x - 180, y - 110)).clip(0, 1)
    return [(mm, light * (1 - share)), (1500, 500 * share)]


def prepare(job: Job, frames: int) -> list[str]:
    """Write in.raw. Return its calibrations."""
    rng = np.random.default_rng(1)
    camera = Camera(320, 240, **job.settings)
    taps = [taps_of(camera, odd, room(), 20, rng) for odd in (0, 1)]

    with open("in.raw", "wb") as file:
        for number in range(frames):
            file.write(camera.frame(number, taps[number % 2]))

    pixel_mm = rng.normal(0, 4, (240, 320))
    return [Calibration(camera.hz(n), pixel_mm).save(f"{n}.cal") for n in range(job.frequencies)]


def arguments(job: Job, calibrations: list[str]) -> list[str]:
    return ["depth", "in.raw", "--force", "-o", "ours.npy", "--status", "our-status.npy",
            *job.options, *(f"-c{name}" for name in calibrations)]


def check_peer() -> None:
    """OpenCV's angle is good to about 0.3 mm, and may fall on the other side of a turn's end."""
    ours, theirs, our_status, their_status = (
        np.load(f"{name}.npy", mmap_mode="r")[-1]
        for name in ("ours", "theirs", "our-status", "their-status"))
    flying = (our_status == FLYING).sum()

    assert (abs(ours.astype(int) - theirs) <= 1).mean() > 0.999, "the peer does another job"
    assert (our_status != their_status).sum() < flying / 10, "the peer drops other pixels"


def on_host(job: Job) -> None:
    calibrations = prepare(job, HOST_FRAMES)
    command = [str(BUILD / "bin/depthcam"), *arguments(job, calibrations)]

    def peer() -> None:
        if job.has_peer:
            depth_peer.depth("in.raw", calibrations, WRAPS, "theirs.npy", "their-status.npy")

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
    command = " ".join(arguments(job, prepare(job, BOARD_FRAMES[1])))
    counts = " ".join(str(frames // max(job.frequencies, 1)) for frames in BOARD_FRAMES)
    script = f"""
        now() {{ awk '/^now at/ {{ print $3; exit }}' /proc/timer_list; }}
        cp * /tmp && cd /tmp
        for count in 1 {counts}; do
            rm -f our*.npy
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
