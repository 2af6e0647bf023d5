#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Photon transfer, progress and square binning on the model, through the driver and the Verilog."""

import json
import os
import pty
import re
import subprocess
from pathlib import Path

import numpy as np
import opto
from astropy.io import fits

from lib.board import running_board, set_knobs
from lib.sweeps import transfer
from lib.tap import main, refused, run

DARK, FLAT = 1, 2
# The model's outputs give 0.68 counts an electron, times these.
GAINS = 1, 1.06, 0.96, 1.03


def test_it_finds_the_models_gain_and_noise():
    set_knobs(board, "ccd", scene=FLAT)
    command = ["ccdcam", "transfer", "-u", board.uri, "--steps=20", "--rows=2194-2257", "--json",
               "--keep=sweep.fits", "-o", "a.gains"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as tool:
        # The user presses Enter too soon.
        assert "cover the sensor" in tool.stderr.readline()
        print(file=tool.stdin, flush=True)
        assert "still sees light" in tool.stderr.readline()
        set_knobs(board, "ccd", scene=DARK)
        result = json.loads(tool.communicate("\n")[0])

    assert "warnings" not in result and len(result["outputs"]) == 4
    for figures, gain in zip(result["outputs"], GAINS):
        print("#", {key: value for key, value in figures.items() if not isinstance(value, list)})
        assert abs(figures["electrons_per_count"] * 0.68 * gain - 1) < 0.03
        assert abs(figures["dark_noise_e"] / 12 - 1) < 0.03
        assert 18500 < figures["saturation_e"] < 20500 and 63 < figures["dynamic_range_db"] < 65
        assert 0.3 < figures["linearity_max_percent"] - figures["linearity_min_percent"] < 2
        assert figures["variances"][-1] < figures["variances"][0] / 10
        # Its warm pixels add 8 %.
        assert abs(figures["dark_current_e_per_s"] / (1.08 * 7 * 2 ** (-13.15 / 7)) - 1) < 0.05

    assert transfer(*Path().glob("sweep-*.fits")) == result

    run("ccdcam", "capture", "-u", board.uri, "-r2224-2227", "--gains", "a.gains", "-o", "a.fits")
    assert abs(fits.getval("a.fits", "GAINC") - result["outputs"][2]["electrons_per_count"]) < 1e-5


def test_light_that_cannot_give_a_sweep():
    command = "ccdcam", "transfer", "-u", board.uri, "--rows=2224-2227", "-o", "a.gains"
    set_knobs(board, "ccd", scene=FLAT, light_permille=100000)
    assert "use less of it" in refused(*command)
    set_knobs(board, "ccd", scene=DARK, light_permille=1000)
    assert "does not saturate" in refused(*command)
    assert "nobody has covered" in refused(*command, "--longest=1ms", "--steps=6")


def test_a_terminal_sees_the_exposure_and_the_read_out():
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(["ccdcam", "capture", "-u", board.uri, "-e10min", "-r1726-2725", "-o",
                           "a.fits"], stderr=theirs) as tool:
        os.close(theirs)
        try:
            while more := os.read(ours, 4096):
                shown += more
        except OSError:
            pass

    assert tool.returncode == 0 and fits.getval("a.fits", "EXPTIME") == 600
    assert re.search(rb"exposing, \d+ of 600 s left.*reading out, [1-9]\d? %", shown, re.S), shown


def test_square_binning_in_python():
    set_knobs(board, "ccd", scene=0, noise=0, nonlinearity=0)
    with opto.CcdCamera(uri=board.uri, rows=(2220, 2231), exposure=0.002, trim=True,
                        start=False) as camera:
        # This needs overscan, which the open camera does not have yet.
        camera.level = True
        plain = camera.snap()
        camera.binning, camera.square = 2, True
        binned = camera.snap()

    assert (binned.binning, binned.column_binning, binned.pedestal) == (2, 2, 1000)
    sums = (plain.pixels - 1000.0).reshape(6, 2, -1, 2).sum((1, 3))
    assert sums.min() > 400 and np.abs(binned.pixels - 1000.0 - sums).max() <= 3


with running_board() as board:
    main(globals())
