#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depthcam's rays against OpenCV's projection, for lenses that OpenCV has calibrated."""

import cv2
import numpy as np

from lib.tap import main, run
from lib.tof import planes, read_cloud

PIXELS = np.dstack(np.meshgrid(np.arange(320), np.arange(240))).reshape(-1, 2)
rng = np.random.default_rng(75024)


def check(matrix, distortion, name="lens.yml"):
    """Return the share of the pixels that have a point, each of which lies on its pixel."""
    storage = cv2.FileStorage(name, cv2.FILE_STORAGE_WRITE)
    storage.write("camera_matrix", np.array(matrix, float))
    storage.write("distortion_coefficients", np.array(distortion, float))
    storage.release()

    np.save("sphere.npy", planes(np.full((240, 320), 2000), 20e6))
    command = "depthcam", "depth", "sphere.npy", "-f", "20MHz", "--lens", name, "--force"
    errors = run(*command, "-o", "cloud.ply")[1]
    run(*command, "--z", "-o", "z.npy")
    valid = np.load("z.npy").ravel() > 0

    points = read_cloud("cloud.ply")[:, :3].astype(float)
    projected = cv2.projectPoints(points, np.zeros(3), np.zeros(3), np.array(matrix, float),
                                  np.array(distortion, float))[0][:, 0]
    assert abs(projected - PIXELS[valid]).max() < 0.01
    assert f" {(~valid).sum()} of 76800" in errors if not valid.all() else not errors
    return valid.mean()


def test_lenses_that_can_be_undone():
    matrix = [[210, 0, 160], [0, 210, 120], [0, 0, 1]]
    assert check(matrix, [0.3, -0.9, 0, 0, 1.5]) == 1
    assert check(matrix, [-0.2, 0.05, 0.001, -0.002], "lens.json") == 1
    assert check(matrix, [0.4, -0.05, 0.001, 0.002, 0.01, 0.7, 0.02, 0, 0.01, 0, -0.01, 0]) == 1


def test_a_lens_that_turns_back():
    matrix = [[260.5, 0, 158.8], [0, 260.7, 119.2], [0, 0, 1]]
    assert 0.92 < check(matrix, [-0.1732, 0.3269, -0.0001, -0.0008, -0.8915]) < 0.94


def calibrated(flags):
    """Return OpenCV's fit to noisy views of a target that seldom reaches the corners."""
    matrix = np.array([[260.0, 0, 159.5], [0, 260, 119.5], [0, 0, 1]])
    target = np.array([(x - 4, y - 2.5, 0) for y in range(6) for x in range(9)], np.float32)
    views = []
    for _ in range(15):
        place = np.array([rng.uniform(-3, 3), rng.uniform(-2, 2), rng.uniform(12, 16)])
        seen = cv2.projectPoints(target, rng.normal(0, 0.3, 3), place, matrix,
                                 np.array([-0.15, 0.05, 0, 0]))[0]
        views.append((seen + rng.normal(0, 0.1, seen.shape)).astype(np.float32))
    return cv2.calibrateCamera([target] * 15, views, (320, 240), None, None, flags=flags)[1:3]


def test_real_calibrations():
    for flags in 0, cv2.CALIB_RATIONAL_MODEL:
        shares = [check(*calibrated(flags)) for _ in range(12)]
        print("# valid shares:", " ".join(f"{share:.3f}" for share in shares))
        assert min(shares) > 0.8


main(globals())
