#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam's FITS in ccdproc and Siril, and their stacks in ccdcam grade."""

import json
import re
import textwrap
import warnings
from pathlib import Path

import ccdproc
import numpy as np
from astropy.io import fits
from astropy.wcs import FITSFixedWarning

from lib import grading
from lib.siril import siril
from lib.tap import TOP, main, on_board, run


def manual_example():
    """Return the manual's Python, which makes the dictionary `parts` from image.fits."""
    page = (TOP / "Documentation/kai29050-frames.rst").read_text()
    return textwrap.dedent(re.search(r"code:: python\n((?:\n|    .*\n)+)", page)[1])


def check_ccdproc(gains, overscan_key):
    names = {}
    with warnings.catch_warnings():
        warnings.simplefilter("error", FITSFixedWarning)
        exec(manual_example().replace("OVERSEC", overscan_key), names)

    assert list(names["parts"]) == list(gains)
    for output, part in names["parts"].items():
        # The overscan lacks the dark current that a whole frame's read-out adds.
        assert abs(part.data.mean() - 9520 * gains[output]) < 20
    header = names["image"].header
    active = ccdproc.trim_image(names["image"], fits_section=header["TRIMSEC"])
    if len(gains) == 1:
        whole = ccdproc.subtract_overscan(names["image"], fits_section=header["BIASSEC"])
        assert abs(ccdproc.trim_image(whole, fits_section=header["TRIMSEC"]).data.mean() - 9520) < 5
    assert sum(part.data.size for part in names["parts"].values()) == active.data.size


def check_siril(expected):
    siril("load image", "save copy")
    copy = fits.getdata("copy.fits")
    counts = copy * 65535.0 if copy.dtype.kind == "f" else copy
    assert abs(counts - expected).max() < 0.01


def test_values_and_sections_in_both():
    # Both captures have rows outside the active area, so the sections differ in height.
    on_board("""
        echo 2 >/sys/kernel/debug/simboard/ccd/scene
        echo 0 >/sys/kernel/debug/simboard/ccd/nonlinearity
        ccdcam capture --outputs abcd --binning 1 --overscan 8,2 -o four.raw
        ccdcam capture --outputs a --rows 100-131 --type bias --black -o image.fits
        ccdcam capture --outputs a --rows 0-199 --overscan 8,2 -o one.raw
    """)
    assert fits.getdata("image.fits").min() < -10
    check_siril(fits.getdata("image.fits"))

    for raw, gains in ("one.raw", {"A": 1}), ("four.raw", dict(zip("ABCD", (1, 1.06, 0.96, 1.03)))):
        for options in [], ["--float"], ["--black"]:
            run("ccdcam", "convert", raw, "-fo", "image.fits", *options)
            for key in "OVERSEC", "BIASSEC":
                check_ccdproc(gains, key)

            run("ccdcam", "convert", raw, "-fo", "image.npy", *(set(options) - {"--float"}))
            check_siril(np.load("image.npy"))

    # The last is a whole array, whose notes tell grade that it is no Bayer sensor's.
    np.save("dark.npy", grading.synthetic(0, 1))
    errors = run("ccdcam", "grade", "--dark", "dark.npy", "--flat", "image.npy", "--colour",
                 "bayer", "--mv-per-count", 0.05)[1]
    assert "image.npy says that its filter is mono" in errors


def test_grade_takes_their_stacks():
    header = fits.Header({"EXPTIME": 3.25, "INSTRUME": "KAI-29050", "OUTPUTS": "abcd",
                          "ROWORDER": "TOP-DOWN", "BUNIT": "adu"})
    darks = [f"dark_{n:05}.fits" for n in (1, 2, 3)]
    for seed, name in enumerate(darks):
        dark = grading.synthetic(0, seed)
        dark[100:3100:100, 100:6100:100] += 2000
        fits.writeto(name, np.pad(dark, ((0, 4), (0, 16)), constant_values=500), header)
    fits.writeto("flat.fits", grading.synthetic(4760, 9))

    siril("stack dark_ med -nonorm -out=median", "stack dark_ sum -out=sum", "set16bits",
          "stack dark_ rej 3 3 -nonorm -out=integers")
    for method in "average", "sum":
        ccdproc.combine(darks, f"ccdproc-{method}.fits", method=method)

    def grade(name, *options):
        return json.loads(run("ccdcam", "grade", "--dark", name, "--flat", "flat.fits", "--json",
                              "--mv-per-count", 0.1, "--defect-map", "map.csv", "--force",
                              *options)[0])

    for stack in [["median.fits"], ["integers.fits"], ["ccdproc-average.fits"],
                  ["ccdproc-sum.fits", "--dark-scale", 1 / 3]]:
        result = grade(*stack)
        assert result["major_bright"] == 1800 and "warnings" not in result, stack
        assert Path("map.csv").read_text().splitlines()[1] == "79,79,bright"

    for stack in "sum.fits", "ccdproc-sum.fits":
        assert "different scales" in grade(stack)["reason"]


main(globals())
