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
MATRIX = "K: [260.5, 0, 158.8, 0, 260.7, 119.2, 0, 0, 1]\n"
OPEN3D = """{"width": 320, "height": 240,
    "intrinsic_matrix": [260.5, 0, 0, 0, 260.7, 0, 158.8, 119.2, 1]}"""
KALIBR = (SAMPLES / "lens-kalibr.yaml").read_text()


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


def test_open3d_kalibr_and_nested_files():
    sphere()
    pinhole, distorted = NUMBERS[:2], (*NUMBERS[:3], "-0.24,0.09,0.001,0.002")
    other_camera = KALIBR.replace("cam0", "cam1").replace("320, 240", "640, 480")

    for content, numbers in [
        (OPEN3D, pinhole), ('{"extrinsic": [1, 0, 0, 0], "intrinsic": ' + OPEN3D + "}", pinhole),
        (MATRIX, pinhole), (KALIBR, distorted), (other_camera + KALIBR, distorted),
        (MATRIX + "distortion: {model: brown-conrady, coefficients: [-0.24, 0.09, 0.001, 0.002]}",
         distorted),
        (MATRIX + "dist_coeffs: [-0.24, 0.09, 0.001, 0.002]\ndist_coeffs_std_dev: [1, 1, 1, 1]\n"
         "cameraResolution: [320, 240]", distorted),
    ]:
        Path("lens").write_text(content)
        assert cloud("--lens", "lens") == cloud(*numbers), content


def test_no_coefficient_is_dropped():
    sphere()
    for rest in ["k1: -0.2\nk2: 0.1", "distortion: {k1: -0.2}", "RadialDistortion: [-0.2, 0.1]",
                 "distortion_coefficents: {rows: 1, cols: 4, data: [-0.2, 0, 0, 0]}",
                 "D: [-0.2, 0, 0, 0]\nk3: 0.1", "lens: {parameters: [-0.2, 0.1, 0, 0, 0]}",
                 "distortion: {coeffs: [-0.2, 0, 0, 0], prism: 0.1}"]:
        Path("lens").write_text(MATRIX + rest)
        assert "may hold coefficients" in refused(*COMMAND, "--lens", "lens"), rest

    assert cloud("--lens", "lens", *NUMBERS[2:]) == cloud(*NUMBERS)


def test_files_that_do_not_fit():
    sphere()
    text = (SAMPLES / "lens-ros.yaml").read_text()
    for content, cause in [
        (text.replace("rational_polynomial", "equidistant"), "model equidistant"),
        (text.replace("320", "640"), "pictures of 640x240"),
        (MATRIX + "cameraResolution: [640, 480]", "pictures of 640x480"),
        (MATRIX + "image_size: {height: 320, width: 240}", "pictures of 240x320"),
        (MATRIX.replace("158.8", "316"), "far from that of 320x240"),
        (MATRIX + "distortion: {model: inverse_brown_conrady, coeffs: [1, 0, 0, 0]}", "inverse"),
        (KALIBR.replace("radtan", "equidistant"), "model equidistant"),
        (KALIBR.replace("pinhole", "omni"), "model omni"),
        (KALIBR + KALIBR.replace("cam0", "cam1"), "2 cameras, of which 2"),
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
    assert "centre 640,360 is outside" in refused(*COMMAND, "--lens", "900,900,640,360")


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
