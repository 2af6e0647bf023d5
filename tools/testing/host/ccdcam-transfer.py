#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam transfer on another camera's FITS files."""

import random
import shutil
from pathlib import Path

import numpy as np
from astropy.io import fits
from PIL import Image

from lib.sweeps import STEPS, Camera, transfer
from lib.tap import SAMPLES, main, refused, run


def is_near(value, expected, share):
    return abs(value / expected - 1) < share


def check(result, camera):
    [figures] = result["outputs"]
    assert is_near(figures["electrons_per_count"], camera.electrons_per_count, 0.01), figures
    assert is_near(figures["dark_noise_e"], camera.read_noise, 0.02), figures
    return figures


def test_every_figure_is_the_cameras_own():
    camera = Camera(bend=0.04, header={"CCD-TEMP": -10})
    files = camera.sweep()
    random.Random(1).shuffle(files)
    result = transfer(*files, "--plot", "a.png")
    figures = check(result, camera)

    assert "warnings" not in result and result["temperature_c"] == -10
    assert is_near(figures["saturation_e"], 29500, 0.03)
    assert is_near(figures["saturation_counts"] * 2.5, 29000, 0.03)
    assert abs(figures["dynamic_range_db"] - 20 * np.log10(29500 / 9.5)) < 0.3
    assert is_near(figures["dark_current_e_per_s"], 20, 0.02)

    signals = np.array(figures["signals"])
    used = (signals > 0.05 * figures["saturation_counts"]) & \
        (signals < 0.95 * figures["saturation_counts"])
    line = np.polyval(np.polyfit(STEPS[used], signals[used], 1, w=1 / signals[used]), STEPS[used])
    errors = 100 * (signals[used] / line - 1)
    assert errors.min() < -1 and abs(figures["linearity_min_percent"] - errors.min()) < 0.001
    assert abs(figures["linearity_max_percent"] - errors.max()) < 0.001

    assert len(Image.open("a.png").getcolors()) == 4
    assert f"{figures['electrons_per_count']:.4f}" in run("ccdcam", "transfer", *files)[0]


def test_files_as_other_programs_save_them():
    for flat, dark, key in [("Light Frame", "Dark Flat", "EXPOSURE"), (None, None, "EXPTIME"),
                            ("LIGHT", "LIGHT", "EXPTIME")]:
        camera = Camera()
        camera.save(STEPS[::2], False, dark, key)
        camera.save(STEPS[::2], True, flat, key)
        check(transfer(*camera.files), camera)

    expected = transfer(*camera.files)
    for number, name in enumerate(camera.files):
        data, header = fits.getdata(name, header=True, memmap=False)
        image = [fits.CompImageHDU(data, header), fits.ImageHDU(data.astype("f4"), header),
                 fits.ImageHDU(data[None], header)][number % 3]
        fits.HDUList([fits.PrimaryHDU(), image]).writeto(name, overwrite=True)
    assert transfer(*camera.files) == expected


def test_a_bias_and_long_darks_in_place_of_a_dark_for_each_flat():
    camera = Camera(dark_current=0.5)
    camera.save(STEPS, True, "Flat Field")
    camera.save([0], False, "Bias Frame")
    result = transfer(*camera.files)
    assert check(result, camera)["dark_current_e_per_s"] is None
    assert "no dark current" in result["warnings"][0]

    camera.save([60, 120, 180], False, "Dark Frame")
    assert is_near(check(transfer(*camera.files), camera)["dark_current_e_per_s"], 0.5, 0.02)


def test_a_colour_sensor_is_judged_by_its_brightest_colour():
    camera = Camera(light=np.tile([[9000, 20000], [20000, 29000]], (100, 150)),
                    header={"BAYERPAT": "RGGB"})
    assert is_near(check(transfer(*camera.sweep()), camera)["saturation_e"], 29000, 0.03)


def test_only_the_data_section_counts():
    camera = Camera(light=29000 * (np.arange(300) >= 20), header={"DATASEC": "[21:300,1:200]"})
    assert is_near(check(transfer(*camera.sweep()), camera)["saturation_e"], 29000, 0.03)

    fits.setval("3.fits", "DATASEC", value="[21:301,1:200]")
    assert "not a part of its image" in refused("ccdcam", "transfer", *camera.files)


def test_doubts_are_told():
    camera = Camera()
    files = camera.sweep(STEPS[:12])
    result = transfer(*files)
    figures = check(result, camera)
    assert figures["saturation_e"] is None and figures["dynamic_range_db"] is None
    short_darks, short_flats = result["warnings"]
    assert "no dark lasts 1 s" in short_darks and "does not reach saturation" in short_flats

    assert "0.fits has no partner" in transfer(files[0], *files[2:])["warnings"][0]

    # A shadow has moved between the two.
    with fits.open("6.fits", "update") as flat:
        flat[0].data[:, :100] -= 40
    assert "far from a straight line" in transfer(*files)["warnings"][0]


def test_sweeps_that_give_no_gain():
    def cause(*files, status=1):
        return refused("ccdcam", "transfer", *files, "--plot", "a.png", status=status)

    files = Camera().sweep(STEPS[::2])
    flats, darks = files[:24], files[24:]
    assert "no IMAGETYP of flat or dark" in cause(*flats)
    assert "no pair of flats" in cause(*darks)
    assert "under 70 %" in cause(*flats[12:], *darks)
    assert "one frame" in cause(*flats, darks[0], darks[0])
    assert "one frame twice" in cause(*sorted(2 * flats[::2]), *darks)
    assert "needs frames of a KAI-29050" in cause(*files, "-o", "a.gains")
    assert "would replace the input" in cause(*files, "--force", "-o", files[3])
    assert "is for the camera" in cause(*files, "--steps", 9, status=2)
    assert "ccdcam convert" in cause(SAMPLES / "kai29050-v2.raw")

    shutil.copy("0.fits", "odd.fits")
    fits.delval("odd.fits", "EXPTIME")
    assert "odd.fits tells no exposure" in cause(*files, "odd.fits")
    for shape, phrase in ((9, 9), "differs from 0.fits"), ((3, 9, 9), "debayering"):
        fits.writeto("odd.fits", np.zeros(shape), overwrite=True)
        assert phrase in cause(*files, "odd.fits")

    for name in files:
        data, header = fits.getdata(name, header=True, memmap=False)
        fits.writeto(name, data / 65535, header, overwrite=True)
    assert "values in counts" in cause(*files)

    Path("5.fits").write_bytes(Path("5.fits").read_bytes()[:20000])
    assert "5.fits is cut short" in cause(*files)


main(globals())
