#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam's corrected values: exact, and with a black level that follows the rows."""

from pathlib import Path

import numpy as np
from astropy.io import fits
from PIL import Image

from lib.ccd_frames import frame_of, image_of
from lib.tap import main, run

rng = np.random.default_rng(29050)
LINES, READ_NOISE = 400, 8
OFFSETS = np.array([[500.3, 430.6], [565.1, 610.8]])


def dark_frame(rise):
    """Return the samples of four outputs whose level rises by that much at each line."""
    noise = rng.standard_normal((len(rise), 3322, 2, 2), np.float32) * READ_NOISE
    return (OFFSETS + rise[:, None, None, None] + noise).round()


def subtracted(samples, **frame):
    """Return the level that is taken from each line of each output, and the messages."""
    Path("in.raw").write_bytes(frame_of(samples, **frame))
    errors = run("ccdcam", "convert", "in.raw", "--black", "-fo", "a.npy")[1]
    levels = image_of(samples) - np.load("a.npy")
    assert np.ptp(levels[:, :3322], axis=1).max() < 0.001

    halves = levels[:len(samples)], levels[:len(samples) - 1:-1]
    return np.stack([half[:, [0, -1]] for half in halves], axis=1), errors


def error_of(levels, rise):
    return abs(levels - OFFSETS - rise[:, None, None])


def test_values_are_exact_and_unclipped():
    samples = np.full((1, 6644, 1, 1), 510)
    samples[0, 1:9] = 509
    samples[0, 100:102, 0, 0] = 0, 65535
    Path("in.raw").write_bytes(frame_of(samples))

    for name in "a.fits", "a.npy", "a.png":
        run("ccdcam", "convert", "in.raw", "--black", "-o", name)

    data, header = fits.getdata("a.fits", header=True)
    assert header["BITPIX"] == -32 and abs(header["BLACKA"] - 509.6) < 0.0001
    assert abs(data - (samples[:, :, 0, 0] - 509.6)).max() < 0.004
    assert np.load("a.npy").dtype == np.float32 and (np.load("a.npy") == data).all()
    assert (np.asarray(Image.open("a.png")) == data.round().clip(0)).all()


def test_a_steady_read_out_gets_no_bands():
    for rise in np.zeros(LINES), np.linspace(0, 14, LINES):
        samples = dark_frame(rise)
        # A cosmic ray in the dark columns
        samples[200:204, 5:9] += 3000

        levels, errors = subtracted(samples)
        assert abs(np.diff(levels, 2, axis=0)).max() < 0.001 and not errors
        assert error_of(levels, rise).max() < 0.6
        assert rise.any() or np.ptp(levels, axis=0).max() < 0.001


def test_a_read_out_that_waited_leaves_no_step():
    line = np.arange(LINES)
    for rise in (56.0 * (line >= 137), 12.0 * (line >= 1) + 760 * (line >= LINES - 1),
                 9.0 * (line // 50), 0.5 * (line - 250).clip(0)):
        samples = dark_frame(rise)
        samples[300, 7] += 3000

        levels, errors = subtracted(samples, stalled_s=8)
        assert error_of(levels, rise)[2:-2].max() < 3 and error_of(levels, rise).max() < 6
        assert error_of(levels, rise).mean() < 0.4
        assert "stalled for 8.0 s" in errors and "noise" in errors


def test_a_short_band_and_a_short_wait():
    rise = np.array([0, 0, 40.0, 40])
    levels, errors = subtracted(dark_frame(rise), stalled_s=0.1)
    assert error_of(levels, rise).max() < 5 and not errors


main(globals())
