#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depthcam's lens options. interop/opencv.py checks the arithmetic against OpenCV's."""

from pathlib import Path

import numpy as np

from lib.tap import SAMPLES, main, refused, run
from lib.tof import planes, read_cloud

COMMAND = "depthcam", "depth", "in.npy", "-f", "20MHz", "--force", "-o", "out.ply"
NUMBERS = ("--lens", "260.5,260.7,158.8,119.2",
           "--distortion", "0.4,-0.05,0.001,-0.002,0.01,0.7,0.02,0.005")


def sphere():
    np.save("in.npy", planes(np.full((240, 320), 2000), 20e6))


def cloud(*options):
    assert not run(*COMMAND, *options)[1]
    return Path("out.ply").read_bytes()


def test_files_give_what_their_numbers_give():
    sphere()
    expected = cloud(*NUMBERS)
    for name in "lens-opencv.yml", "lens-ros.yaml":
        text = (SAMPLES / name).read_text()
        for content in text.encode(), text.replace("\n", "\r\n").encode("utf-16"):
            Path("lens").write_bytes(content)
            assert cloud("--lens", "lens") == expected
        assert cloud(*NUMBERS[:3], "lens") == expected

    Path("lens").write_text('{"K": [[260.5, 0, 158.8], [0, 260.7, 119.2], [0, 0, 1]], "D": []}')
    assert cloud("--lens", "lens") == cloud(*NUMBERS[:2])


def test_files_that_do_not_fit():
    sphere()
    text = (SAMPLES / "lens-ros.yaml").read_text()
    for content, cause in [
        (text.replace("rational_polynomial", "equidistant"), "model equidistant"),
        (text.replace("320", "640"), "pictures of 640x240"),
        (text.replace("260.7", ".nan", 1), "'.nan' is not a number"),
        (text.replace(" 0.7, ", " "), "7 numbers"), (text + text, "repeats"),
        (text[:text.index("158.8")], "line"),
        ("", "no camera_matrix"), ("a: 1", "no camera_matrix"),
        ("K: [260, 0, 0, 0, 260, 0, 160, 120, 1]", "transposed"),
        ("K: " + "[" * 500000, "nested too deeply"), ("a: 1\n" * 900000, "over 4 MiB"),
        ("<?xml version='1.0'?>", "is an XML file"),
    ]:
        Path("lens").write_text(content)
        assert cause in refused(*COMMAND, "--lens", "lens"), cause


def test_numbers_that_cannot_be_a_lens():
    sphere()
    assert "focal length in pixels" in refused(*COMMAND, "--lens", 3.9)
    assert "not a number" in refused(*COMMAND, "--lens", "3.9mm", status=2)
    assert "decimals take a point" in refused(*COMMAND, "--lens", "260,5")
    assert "centre 640,360 is outside" in run(*COMMAND, "--lens", "900,900,640,360")[1]


def test_pixels_beyond_the_turn_of_the_distortion_are_invalid():
    sphere()
    lens = "--lens", "260,260,160,120", "--distortion", "-0.1732,0.3269,0,0,-0.8915"
    r = np.linspace(0, 1, 100000)
    furthest = (r * (1 - 0.1732 * r**2 + 0.3269 * r**4 - 0.8915 * r**6)).max()
    rows, columns = np.indices((240, 320))
    beyond = np.hypot(columns - 160, rows - 120) / 260 > furthest

    assert f"at {beyond.sum()} of 76800 pixels" in run(*COMMAND, *lens)[1]
    assert len(read_cloud("out.ply")) == (~beyond).sum()

    run(*COMMAND[:-1], "z.npy", "--z", *lens)
    assert ((np.load("z.npy") == 0) == beyond).all()


main(globals())
