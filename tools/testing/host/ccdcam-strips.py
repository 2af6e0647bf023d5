#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam writes a frame in strips and sums it on the way: any layout, and damage anywhere."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from astropy.io import fits
from PIL import Image

from lib.ccd_frames import HEADER_BYTES, TRAILER_BYTES, frame_of, image_of, with_sums
from lib.tap import SAMPLES, main, refused, run

TRUE_EXPOSURE_AT, FIRST_ROW_AT = 24, 32 + 4 * 15


def make_frame(sides=2, halves=2, lines=21, overscan=(3, 10), sequence=0):
    """Return a frame of noise that starts at row 24, and the image that it shows."""
    shape = lines + overscan[1], 6644 // sides + overscan[0], halves, sides
    samples = np.random.default_rng(sequence).integers(0, 16384, shape, np.uint16)
    return frame_of(samples, overscan, sequence), image_of(samples, overscan)


def flipped(frame, at, bits=1):
    return frame[:at] + bytes([frame[at] ^ bits]) + frame[at + 1:]


def test_every_layout():
    for sides, halves in (1, 1), (2, 1), (1, 2), (2, 2):
        for lines, overscan in (1, (0, 0)), (16, (2, 1)), (21, (3, 10)):
            frame, image = make_frame(sides, halves, lines, overscan)
            Path("in.raw").write_bytes(frame)

            assert run("ccdcam", "convert", "in.raw", "-fo", "a.npy") == ("", "")
            assert run("ccdcam", "convert", "-", "--float", "-fo", "a.fits", stdin=frame)[1] == ""
            assert np.array_equal(np.load("a.npy"), image), (sides, halves, lines)
            assert np.array_equal(fits.getdata("a.fits"), image), (sides, halves, lines)


def test_a_view_that_starts_within_a_strip():
    frame, image = make_frame()
    Path("in.raw").write_bytes(frame)

    run("ccdcam", "convert", "in.raw", "--trim", "-o", "a.fits")
    assert np.array_equal(fits.getdata("a.fits"), image[10:42, 34:6610])


def with_cut(frame, *box):
    at = len(frame) - TRAILER_BYTES
    return with_sums(frame[:at - 16] + b"OPTOCUT1" + np.array(box, "<u2").tobytes() + frame[at:-16])


def test_a_cut_frame_keeps_its_overscan_and_its_cut():
    frame, image = make_frame()
    for x, y, width, height in (101, 27, 64, 5), (3300, 40, 3344, 26), (6000, 65, 1, 1):
        rows, columns = np.r_[y - 24:y - 24 + height, 42:62], np.r_[x:x + width, 6644:6650]
        Path("in.raw").write_bytes(with_cut(frame, x, y, width, height))

        run("ccdcam", "convert", "in.raw", "-fo", "again.raw")
        assert Path("again.raw").read_bytes() == Path("in.raw").read_bytes()
        assert f"{len(columns)}x{len(rows)} from row {y}" in run("ccdcam", "info", "in.raw")[0]

        for name in "a.npy", "a.png":
            run("ccdcam", "convert", "in.raw", "-fo", name)
        assert np.array_equal(np.load("a.npy"), image[np.ix_(rows, columns)])
        assert np.array_equal(np.load("a.npy"), Image.open("a.png"))

    Path("in.raw").write_bytes(with_cut(frame, 0, 4000, 8, 8))
    assert "none of the pixels" in refused("ccdcam", "convert", "in.raw", "-fo", "a.npy")


def test_version_1_of_the_cut():
    run("ccdcam", "convert", SAMPLES / "kai29050-cut-v1.raw", "-o", "cut.npy")
    run("ccdcam", "convert", SAMPLES / "kai29050-v2.raw", "-o", "whole.npy")
    assert np.array_equal(np.load("cut.npy"), np.load("whole.npy")[1:, np.r_[1:100, 128:132]])


def test_a_pipe_gets_the_same_file_and_nothing_of_a_bad_frame():
    bad, good = flipped(make_frame()[0], 5000), make_frame(sequence=1)[0]
    Path("in.raw").write_bytes(bad + good)
    run("ccdcam", "convert", "in.raw", "--black", "-o", "file.fits", status=1)

    os.mkfifo("pipe.fits")
    with ThreadPoolExecutor() as pool:
        piped = pool.submit(Path("pipe.fits").read_bytes)
        run("ccdcam", "convert", "in.raw", "--black", "-n", 1, "-o", "pipe.fits", status=1)

    assert piped.result() == Path("file.fits").read_bytes()


def test_damage_anywhere_leaves_no_image():
    # With one output and an odd width, the last lines do not end on a whole word.
    for layout in (2, 2), (1, 1):
        frame = make_frame(*layout)[0]
        for at in TRUE_EXPOSURE_AT, *range(HEADER_BYTES, len(frame), 50021), len(frame) - 40:
            Path("in.raw").write_bytes(flipped(frame, at))
            assert "bad checksum" in refused("ccdcam", "convert", "in.raw", "-o", "a.fits"), at


def test_a_bad_header_causes_no_other_complaint_and_costs_no_good_frame():
    first, (second, image) = make_frame(1, 1)[0], make_frame(1, 1, sequence=1)
    overexposed, outside = flipped(first, TRUE_EXPOSURE_AT + 3), flipped(first, FIRST_ROW_AT, 16)

    for bad in overexposed, outside:
        Path("in.raw").write_bytes(bad + second)
        errors = run("ccdcam", "convert", "in.raw", "--trim", "-fo", "a.npy", status=1)[1]

        assert "frame 0 has a bad checksum" in errors and "exposed" not in errors
        assert sorted(os.listdir()) == ["a.npy", "in.raw"]
        assert np.array_equal(np.load("a.npy"), image[10:21, 34:6610])


main(globals())
