#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""peers.py depth|convert|grade: our tools beside OpenCV, NumPy and Astropy, in one run."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
from astropy.io import fits

BUILD = Path(__file__).resolve().parents[3] / "build"
sys.path.insert(0, str(BUILD.parent / "tools/testing/host/lib"))


def best(work: Callable[[], Any], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def ccdcam(*arguments: str) -> float:
    """Run it, and return its peak memory in MiB."""
    command = ["/usr/bin/time", "-f%M", str(BUILD / "bin/ccdcam"), *arguments]
    return int(subprocess.run(command, capture_output=True, check=True).stderr.split()[-1]) / 1024


def depth() -> None:
    import cv2

    cv2.setNumThreads(1)
    raw = np.random.default_rng(1).integers(1000, 3000, (8, 240, 320), np.int16)
    d = np.empty((4, 240, 320), np.int16)
    u, v, length, angle = np.empty((4, 240, 320), np.float32)
    mm, amplitude = np.empty((2, 240, 320), np.uint16)

    def opencv() -> None:
        for k in range(4):
            cv2.subtract(raw[2 * k + 1], raw[2 * k], d[k])
        cv2.subtract(d[0], d[1], u, dtype=cv2.CV_32F)
        cv2.subtract(d[2], d[3], v, dtype=cv2.CV_32F)
        cv2.cartToPolar(u, v, length, angle)
        cv2.addWeighted(angle, 1192.8, angle, 0, 0, mm, cv2.CV_16U)
        cv2.addWeighted(length, 0.5, length, 0, 0, amplitude, cv2.CV_16U)

    theirs = best(opencv, 2000) * 1e6
    output = subprocess.check_output([BUILD / "benchmarks/phase", "2000"])
    portable, vector = (int(ns) / 1e3 for ns in output.split())
    print(f"  vector {vector:.0f} us, portable {portable:.0f} us, OpenCV {theirs:.0f} us: "
          f"{theirs / vector:.1f} times as fast")


def convert() -> None:
    subprocess.run([BUILD.parent / "tools/simboard/simboard", "run", "--share", ".", "--",
                    "ccdcam", "capture", "-n", "1", "-o", "one.raw"], check=True)
    frames = 4
    Path("series.raw").write_bytes(Path("one.raw").read_bytes() * frames)

    def astropy() -> None:
        raw = np.fromfile("one.raw", "<i2", 2226 * 3322 * 4, offset=128).reshape(2226, 3322, 4)
        image = np.empty((4452, 6644), np.int16)
        corners = image, image[:, ::-1], image[::-1], image[::-1, ::-1]
        for n, corner in enumerate(corners):
            np.subtract(raw[..., n], round(raw[:, 1:21, n].mean()), out=corner[:2226, :3322])
        fits.writeto("theirs.fits", image, overwrite=True)

    theirs = best(astropy, 5)
    one = best(lambda: ccdcam("convert", "one.raw", "--black", "-fo", "a.fits"), 5)
    series = best(lambda: ccdcam("convert", "series.raw", "--black", "-fo", "a.fits"), 3) / frames
    copy = best(lambda: shutil.copyfile("one.raw", "copy.raw"), 5)
    print(f"  NumPy and Astropy {theirs * 1e3:.0f} ms, a plain copy {copy * 1e3:.0f} ms")
    print(f"  one frame {one * 1e3:.0f} ms: {theirs / one:.1f} times as fast")
    print(f"  in a series {series * 1e3:.0f} ms: {theirs / series:.1f} times as fast, in "
          f"{ccdcam('convert', 'series.raw', '--black', '-fo', 'a.fits'):.0f} MiB")


def grade() -> None:
    import grading

    rng = np.random.default_rng(1)
    dark, flat = grading.synthetic(20, 1), grading.synthetic(4760, 2, noise=40)
    dark[rng.integers(34, 4418, 100), rng.integers(34, 6610, 100)] += 6000
    dark[rng.integers(34, 4418, 500), rng.integers(34, 6610, 500)] += 3000
    flat[rng.integers(34, 4418, 100), rng.integers(34, 6610, 100)] //= 2
    fits.writeto("dark.fits", dark)
    fits.writeto("flat.fits", flat)
    command = "grade --dark dark.fits --flat flat.fits --mv-per-count 0.1 --temperature 40".split()

    theirs = best(lambda: grading.grade(fits.getdata("dark.fits"), fits.getdata("flat.fits"), 0.1),
                  3)
    ours = best(lambda: ccdcam(*command), 5)
    print(f"  {ours:.2f} s in {ccdcam(*command):.0f} MiB, NumPy and SciPy {theirs:.2f} s: "
          f"{theirs / ours:.1f} times as fast")


# In memory, so that no disk sets the pace
with tempfile.TemporaryDirectory(dir="/dev/shm" if shutil.disk_usage("/dev/shm").free > 1e9
                                 else None) as scratch:
    os.chdir(scratch)
    {"depth": depth, "convert": convert, "grade": grade}[sys.argv[1]]()
