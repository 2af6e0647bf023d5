#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A whole night through the INDI driver, calibrated and stacked by Siril and by ccdproc."""

import os
import tempfile
import warnings
from pathlib import Path

import astropy.units
import ccdproc
import numpy as np
from astropy.io import fits
from astropy.wcs import FITSFixedWarning
from scipy import ndimage

from lib.board import running_board, set_knobs
from lib.indi import serving
from lib.siril import siril
from lib.tap import main

DARK, STARS, TWILIGHT = 1, 3, 4
# In the active area, which starts at 34 in the array. It has a part of each output, and whole
# squares of the model's grid of stars.
X, Y, WIDTH, HEIGHT, SQUARE = 1280 - 34, 2048 - 34, 20 * 128, 3 * 128, 128
EXPOSURE = 150
SERIES = [("bias", DARK, 1, 3), ("dark", DARK, EXPOSURE, 3), ("flat", TWILIGHT, 0.02, 3),
          ("light", STARS, EXPOSURE, 5)]


def observe():
    with running_board() as board, serving() as server:
        set_knobs(board, "ccd", temperature_k=293)
        server.connect(board.uri)
        assert not {"CCD_CFA", "CCD_TEMPERATURE"} & server.names()
        server.choose(X, Y, WIDTH, HEIGHT)

        for kind, scene, seconds, count in SERIES:
            set_knobs(board, "ccd", scene=scene)
            for number in range(1, count + 1):
                server.expose(seconds, f"{night}/{kind}_{number:05}", kind.upper())


def stars_of(image):
    """Return each square's flux, and its star's place."""
    y, x = np.indices((SQUARE, SQUARE))
    fluxes, places = [], []

    for square in image.reshape(3, SQUARE, -1, SQUARE).swapaxes(1, 2).reshape(-1, SQUARE, SQUARE):
        # A median leaves no warm pixel, and no star is near a square's edge.
        inner = ndimage.median_filter(square[16:-16, 16:-16], 3)
        top, left = np.add(np.unravel_index(inner.argmax(), inner.shape), 16)
        distance = np.hypot(y - top, x - left)
        star = (square - np.median(square[(distance > 9) & (distance < 16)])) * (distance < 6.5)
        fluxes.append(star.sum())
        places.append(ndimage.center_of_mass(star))

    return np.array(fluxes), np.array(places)


def worst_error(image):
    down, across = np.indices((3, 20)).reshape(2, -1) + np.array([[2048], [1280]]) // SQUARE
    shares = stars_of(image.astype(float))[0] / 2 ** ((3 * across + 5 * down) % 8 / -4)
    return abs(shares / shares.mean() - 1).max()


def test_a_light_by_itself_is_too_far_off():
    assert worst_error(fits.getdata(night / "light_00001.fits")) > 0.06


def test_siril():
    for path in night.iterdir():
        Path(path.name).symlink_to(path)

    siril("stack bias_ rej 3 3 -nonorm", "stack dark_ rej 3 3 -nonorm",
          "preprocess flat_ -bias=bias_stacked", "stack pp_flat_ rej 3 3 -norm=mul",
          "preprocess light_ -dark=dark_stacked -flat=pp_flat_stacked", "register pp_light_",
          "stack r_pp_light_ rej 3 3 -norm=addscale -out=result")

    assert len(list(Path().glob("r_pp_light_*.fits"))) == 5
    error = worst_error(fits.getdata("result.fits"))
    print(f"# the worst of 60 stars is {100 * error:.2f} % off")
    assert error < 0.02


def test_ccdproc():
    # Astropy reports each MJD-OBS that it derives from a DATE-OBS.
    warnings.simplefilter("ignore", FITSFixedWarning)
    frames = ccdproc.ImageFileCollection(night)

    def of_type(kind):
        return frames.ccds(imagetyp=f"{kind} Frame")

    bias = ccdproc.combine(list(of_type("Bias")))
    dark = ccdproc.combine([ccdproc.subtract_bias(each, bias) for each in of_type("Dark")])
    flat = ccdproc.combine([ccdproc.subtract_bias(each, bias) for each in of_type("Flat")])
    lights = [ccdproc.ccd_process(each, master_bias=bias, dark_frame=dark, master_flat=flat,
                                  exposure_key="EXPTIME", exposure_unit=astropy.units.s)
              for each in of_type("Light")]

    # ccdproc has no registration of its own without a sky position.
    places = [stars_of(light.data)[1].mean(0) for light in lights]
    assert np.hypot(*(places[-1] - places[0])) > 4
    for light, place in zip(lights, places):
        light.data = ndimage.shift(light.data, places[0] - place)

    error = worst_error(ccdproc.combine(lights).data)
    print(f"# the worst of 60 stars is {100 * error:.2f} % off")
    assert error < 0.02


with tempfile.TemporaryDirectory() as directory:
    night = Path(directory)
    os.chdir(night)
    observe()
    main(globals())
