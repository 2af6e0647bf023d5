#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam transfer against the emva1288 package, on the same frames."""

import logging
from collections import defaultdict
from pathlib import Path

import numpy as np
from astropy.io import fits
from emva1288.process import Data1288, LoadImageData, Results1288

from lib.ccd_frames import section
from lib.sweeps import Camera, transfer
from lib.tap import main, on_board


def their_results(files, key):
    """The package wants photons, for which the exposure can stand."""
    temporal = defaultdict(lambda: defaultdict(list))
    for name in files:
        header = fits.getheader(name)
        ns = header["EXPTIME"] * 1e9
        temporal[ns][ns if "flat" in header["IMAGETYP"].lower() else 0.0].append(str(name))

    def load(name):
        data, header = fits.getdata(name, header=True)
        return section(data, header[key]) if key in header else data

    first = min(temporal)
    images = {"temporal": temporal, "spatial": {first: temporal[first]}}
    return Results1288(Data1288(LoadImageData(images, fload=load).data).data,
                       loglevel=logging.ERROR)


def compare(files):
    for ours in transfer(*files)["outputs"]:
        theirs = their_results(files, "DATASEC" + ours["output"].upper())
        for key, value in [("electrons_per_count", theirs.inverse_K()),
                           ("dark_noise_counts", theirs.sigma_y_dark),
                           ("dark_noise_e", theirs.sigma_d), ("saturation_e", theirs.u_e_sat),
                           ("dynamic_range_db", theirs.DR_dB()),
                           ("linearity_min_percent", theirs.LE_min),
                           ("linearity_max_percent", theirs.LE_max),
                           ("dark_current_e_per_s", theirs.u_I_mean)]:
            print(f"# {ours['output']} {key}: {ours[key]}, and {value:.6f}")
            assert np.isclose(ours[key], value, rtol=1e-4, atol=1e-4)


def test_a_made_up_camera():
    compare(Camera(bend=0.03).sweep())


def test_the_model():
    on_board("""
        ccd=/sys/kernel/debug/simboard/ccd
        echo 2 >$ccd/scene
        { until [ -e sweep-0040.fits ]; do sleep 1; done; echo 1 >$ccd/scene; echo; } |
            ccdcam transfer --steps 20 --longest-dark 0 --rows 2210-2241 --keep sweep.fits
    """)
    compare(sorted(Path().glob("sweep-*.fits")))


main(globals())
