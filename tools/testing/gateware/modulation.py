#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Calibrated distances at every modulation frequency, from the core's real waveforms."""

import numpy as np

from lib.tap import main, run
from lib.tof import rays

# Over the working range, as the manual asks for frequencies that do not divide the clock
TAUGHT = 600, 950, 1300, 1650, 2000, 2300, 3100, 3900, 4400, 5500, 6600
CHECKED = 500, 750, 900, 1150, 1400, 1800, 2100, 2600, 3000, 3500, 4800, 5200, 6100, 7000


def worst_error(mhz, blur_ps):
    run("walls", mhz * 10**6, blur_ps, *TAUGHT, *CHECKED)
    run("depthcam", "calibrate", "--force", "-o", "cal", "--lens", 260,
        *[f"{mm}mm={mm}.raw" for mm in TAUGHT])
    turn = 149896.229 / mhz
    errors = []

    for mm in CHECKED:
        run("depthcam", "depth", f"{mm}.raw", "-c", "cal", "--force", "-o", "out.npy")
        seen = np.load("out.npy")
        assert (seen > 0).mean() > 0.99
        error = (seen - mm / rays(260)[90:150, 96:224, 2])[seen > 0]
        errors.append(((error + turn / 2) % turn - turn / 2).mean())

    return np.abs(errors).max()


def check(frequencies, blur_ps):
    errors = {mhz: worst_error(mhz, blur_ps) for mhz in frequencies}
    print("# worst wall, in mm:", ", ".join(f"{mhz}: {mm:.1f}" for mhz, mm in errors.items()))
    assert max(errors.values()) < 5


def test_calibrated_error_is_under_5_mm_from_12_to_40_mhz():
    check(range(12, 41), blur_ps=1000)


def test_steps_of_4_mhz_meet_that_with_no_blur_at_all():
    check(range(12, 41, 4), blur_ps=0)


main(globals())
