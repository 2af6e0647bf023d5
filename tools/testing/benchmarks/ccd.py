#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccd.py convert|grade: ccdcam beside NumPy, Astropy and SciPy, in one run."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from astropy.io import fits

from lib import grading
from lib.ccd_frames import HEADER_BYTES
from timing import BUILD, SIMBOARD, best, in_memory, peak_mib


def ccdcam(arguments: str) -> list[str]:
    return [str(BUILD / "bin/ccdcam"), *arguments.split()]


def run(command: list[str]) -> None:
    subprocess.run(command, capture_output=True, check=True)


def convert() -> None:
    subprocess.run([str(SIMBOARD), "run", "--share", ".", "--",
                    "ccdcam", "capture", "-n", "1", "-o", "one.raw"], check=True)
    frames = 4
    Path("series.raw").write_bytes(Path("one.raw").read_bytes() * frames)

    def astropy() -> None:
        raw = np.fromfile("one.raw", "<i2", 2226 * 3322 * 4, offset=HEADER_BYTES)
        raw = raw.reshape(2226, 3322, 4)
        image = np.empty((4452, 6644), np.float32)
        corners = image, image[:, ::-1], image[::-1], image[::-1, ::-1]
        lines = np.arange(2226)
        for n, corner in enumerate(corners):
            black = np.polyval(np.polyfit(lines, raw[:, 1:21, n].mean(axis=1), 1), lines)
            np.subtract(raw[..., n], black.astype(np.float32)[:, None], out=corner[:2226, :3322])
        fits.writeto("theirs.fits", image, overwrite=True)

    convert_one = ccdcam("convert one.raw --black -fo a.fits")
    convert_series = ccdcam("convert series.raw --black -fo s.fits")

    theirs, one, copy = best(15, astropy, lambda: run(convert_one),
                             lambda: shutil.copyfile("one.raw", "copy.raw"))
    series = best(5, lambda: run(convert_series))[0] / frames

    print(f"  NumPy and Astropy {theirs * 1e3:.0f} ms, a plain copy {copy * 1e3:.0f} ms")
    for name, seconds, command in ("one frame", one, convert_one), \
            ("in a series", series, convert_series):
        print(f"  {name} {seconds * 1e3:.0f} ms: {theirs / seconds:.1f} times as fast, "
              f"in {peak_mib(command):.0f} MiB")


def grade() -> None:
    rng = np.random.default_rng(1)
    dark, flat = grading.synthetic(20, 1), grading.synthetic(4760, 2, noise=40)
    dark[rng.integers(34, 4418, 100), rng.integers(34, 6610, 100)] += 6000
    dark[rng.integers(34, 4418, 500), rng.integers(34, 6610, 500)] += 3000
    flat[rng.integers(34, 4418, 100), rng.integers(34, 6610, 100)] //= 2
    fits.writeto("dark.fits", dark)
    fits.writeto("flat.fits", flat)
    command = ccdcam("grade --dark dark.fits --flat flat.fits --mv-per-count 0.1 --temperature 40")

    def scipy() -> None:
        grading.grade(fits.getdata("dark.fits"), fits.getdata("flat.fits"), 0.1)

    theirs, ours = best(3, scipy, lambda: run(command))
    print(f"  {ours:.2f} s in {peak_mib(command):.0f} MiB, NumPy and SciPy {theirs:.2f} s: "
          f"{theirs / ours:.1f} times as fast")


with in_memory():
    {"convert": convert, "grade": grade}[sys.argv[1]]()
