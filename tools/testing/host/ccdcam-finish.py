#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam's --level, --square and --gains, on frames that are made here."""

from pathlib import Path

import numpy as np
from astropy.io import fits

from lib.ccd_frames import frame_of, image_of, section
from lib.tap import SAMPLES, main, refused, run

OFFSETS = np.array([[500.4, 430.6], [565.5, 610.0]])
GAINS = SAMPLES / "ccdcam-v1.gains"
rng = np.random.default_rng(29050)


def samples_of(lines, overscan, signal=0, noise=8):
    samples = rng.normal(0, noise, (lines, 3322 + overscan, 2, 2)) + OFFSETS
    samples[:, :3322] += signal
    return samples.round()


def convert(samples, overscan, *options, binning=1):
    Path("in.raw").write_bytes(frame_of(samples, (overscan, 0), binning=binning))
    run("ccdcam", "convert", "in.raw", "--force", "-o", "a.fits", *options)
    run("fitsverify", "-q", "a.fits")
    return fits.getdata("a.fits", header=True, memmap=False)


def sums(image, n):
    return image[:, :image.shape[1] // n * n].reshape(len(image), -1, n).sum(2)


def test_level_leaves_no_seam_and_keeps_the_dark_current():
    samples = samples_of(400, 64, signal=300)
    # Charge that a line has left behind, and a cosmic ray
    samples[:, 3322:3324] += 200
    samples[7, 3350] += 9000

    data, header = convert(samples, 64, "--level")
    assert data.dtype == np.uint16 and header["BIASLEVL"] == 1000
    for output, offset in zip("ABCD", OFFSETS.ravel()):
        active = section(data, header["DATASEC" + output])
        assert abs(active.mean() - 1300) < 0.2 and abs(active.std() - 8) < 0.05
        assert abs(header["BLACK" + output] - offset) < 0.2

    run("ccdcam", "convert", "in.raw", "--level", "-o", "a.npy")
    assert (np.load("a.npy") == data).all()


def test_level_needs_overscan_and_no_other_black():
    Path("in.raw").write_bytes(frame_of(samples_of(4, 0)))
    level = "ccdcam", "convert", "in.raw", "--level", "-o"
    assert "--overscan 64" in refused(*level, "a.fits")
    assert "either --level" in refused(*level, "a.fits", "--black", status=2)
    assert "not corrected" in refused(*level, "a.raw", status=2)


def test_square_adds_the_array_and_each_overscan_apart():
    samples = samples_of(20, 8, signal=rng.integers(0, 3000, (20, 3322, 2, 2)))
    image = image_of(samples, (8, 0))

    for n in 1, 2, 3, 4:
        data, header = convert(samples, 8, "--square", binning=n)
        parts = image[:, :6644], image[:, 6644:6652], image[:, 6652:]
        assert (data == np.hstack([sums(part, n) for part in parts])).all()
        assert (header["XBINNING"], header["YBINNING"], header["XPIXSZ"]) == (n, n, 5.5 * n)

        # No section has a sum with a pixel from outside it.
        first = -(-34 // n)
        assert header["DATASECA"].startswith(f"[{first + 1}:{3322 // n},")
        assert header["DATASECB"].startswith(f"[{-(-3322 // n) + 1}:{6610 // n},")
        assert abs(section(data, header["OVERSECB"]).mean() / n - OFFSETS[0, 1]) < 4

        black = convert(samples, 8, "--black", "--trim", binning=n)[0]
        both = convert(samples, 8, "--black", "--trim", "--square", binning=n)[0]
        assert abs(both - sums(black, n)).max() < 0.01


def test_a_sum_with_a_clipped_pixel_stays_saturated():
    samples = samples_of(20, 8, signal=100)
    samples[10, 101, 0, 0] = 16383
    samples[10, 200:208, 0, 0] = 16000

    for options in [], ["--level"], ["--black"]:
        data = convert(samples, 8, "--square", *options, binning=2)[0]
        assert np.argwhere(data == 65535).tolist() == [[10, 50]] and 30000 < data[10, 100] < 33000
        assert convert(samples, 8, "--square", *options, binning=8)[0][10, 25] == 65535

    # A clipped pixel that a map repairs is no longer clipped.
    Path("map.csv").write_text(f"x,y,kind\n{101 - 21},{24 + 2 * 10 - 21},bright\n")
    assert convert(samples, 8, "--square", "--level", "--defect-map", "map.csv",
                   binning=2)[0].max(1)[10] < 33000


def test_a_header_has_the_gains_of_the_pixels_as_they_are():
    samples = samples_of(80, 8)
    samples[:, 22:3322] += [5000, 5500]
    header = convert(samples, 8, "--gains", GAINS)[1]
    assert (header["GAINB"], header["RDNOISEB"]) == (1.39, 12.2)
    assert not {"GAIND", "GAIN", "EGAIN", "RDNOISE"} & set(header)
    assert "no gain for output d" in run("ccdcam", "convert", "in.raw", "--gains", GAINS, "-o",
                                         "b.fits")[1]

    Path("all.gains").write_text(GAINS.read_text().replace("0.00000 0.000", "1.41 12.5"))
    header = convert(samples, 8, "--gains", "all.gains")[1]
    assert (header["GAIN"], header["EGAIN"], header["RDNOISE"]) == (1.45, 1.45, 12.2)

    header = convert(samples, 8, "--gains", "all.gains", "--match-gains", "--square", binning=4)[1]
    assert abs(header["GAINB"] - 1.39 * 1.1) < 0.002 and header["RDNOISEB"] == 2 * 12.2


def test_bad_files_of_gains():
    Path("in.raw").write_bytes(frame_of(samples_of(4, 0)))
    command = "ccdcam", "convert", "in.raw", "--gains"
    for old, new, cause in [("end", "", "cut short"), ("gains 1", "gains 2", "version"),
                            ("1.39000", "-1", "expected b"), ("c 1.53000", "c", "expected c")]:
        Path("bad").write_text(GAINS.read_text().replace(old, new))
        assert cause in refused(*command, "bad", "-o", "a.fits")
    assert "ccdcam transfer" in refused(*command, SAMPLES / "depthcam-v1.cal", "-o", "a.fits")
    assert "only FITS" in refused(*command, GAINS, "-o", "a.npy", status=2)


main(globals())
