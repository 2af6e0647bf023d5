#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""I and Q from the simulated board's core give what its taps give."""

from pathlib import Path

import numpy as np

from lib.tap import SAMPLES, main, on_board, refused, run

WINDOW = "-w 32,60,128,60"
SCENES = {
    "room": "",
    "turned": f"{WINDOW} --flip --mirror",
    "saturated": f"{WINDOW} -t 3ms",
    "times": f"{WINDOW} -n 2 -t 50us,3ms",
    "frequencies": f"{WINDOW} -n 2 -m 20MHz,13.33MHz",
    "plain": f"{WINDOW} -n 2",
}
WALLS = 700, 1100, 1500, 1900


def capture_both(name, options):
    return f"""
        depthcam capture {options} -o {name}-taps.raw
        depthcam capture {options} --iq -o {name}-iq.raw
    """


def distances(name, *options):
    """By default a flying pixel is judged by the noise, which I and Q tell less exactly."""
    assert not run("depthcam", "depth", name, "--force", "-o", "out.npy", "--flying-pixels", 0,
                   *options)[1]
    return np.load("out.npy").astype(int)


def assert_alike(first, second):
    assert ((first == 0) == (second == 0)).all() and (first != 0).any()
    assert abs(first - second).max() <= 1


def check_scene(name):
    taps = distances(f"{name}-taps.raw")
    assert_alike(taps, distances(f"{name}-iq.raw"))
    assert (taps == 0).any() == (name == "saturated")

    run("depthcam", "capture", f"{name}-iq.raw", "--force", "-o", "iq.npy")
    assert (distances("iq.npy") == distances(f"{name}-iq.raw")).all()


def check_calibration():
    for kind in "taps", "iq":
        walls = [f"{mm}mm={mm}-{kind}.raw" for mm in WALLS]
        run("depthcam", "calibrate", "--lens", 260, "-o", f"{kind}.cal", *walls)

    options = "--average", 2, "--lens", 260, "--z", "--flying-pixels", "5cm"
    expected = distances("plain-taps.raw", "-c", "taps.cal", *options)
    assert abs(expected - distances("plain-taps.raw", *options)).mean() > 20
    for calibration in "taps.cal", "iq.cal":
        assert_alike(expected, distances("plain-iq.raw", "-c", calibration, *options))


def test_the_same_distances_with_pairs_and_calibration():
    script = "rmmod mlx75306; echo 0 >/sys/kernel/debug/simboard/tof/noise"
    for name, options in SCENES.items():
        script += capture_both(name, options)
    for mm in WALLS:
        script += f"echo {mm} >/sys/kernel/debug/simboard/tof/wall_mm"
        script += capture_both(mm, f"{WINDOW} -t {mm * mm // 4000}us")
    on_board(script)

    assert Path("room-taps.raw").stat().st_size == 4 * Path("room-iq.raw").stat().st_size
    for name in SCENES:
        check_scene(name)
    check_calibration()

    run("depthcam", "capture", "room-taps.raw", "-o", "taps.npy")
    run("depthcam", "capture", "room-iq.raw", "--force", "-o", "iq.npy")
    taps = np.load("taps.npy").astype(int)
    differences = taps[:, :, 1] - taps[:, :, 0]
    assert (np.load("iq.npy") == differences[:, 0::2] - differences[:, 1::2]).all()

    Path("mixed.raw").write_bytes(Path("room-taps.raw").read_bytes() +
                                  Path("room-iq.raw").read_bytes())
    errors = run("depthcam", "capture", "mixed.raw", "-o", "a.npy", status=1)[1]
    assert "another kind of samples" in errors and "a.npy has 1 frame" in errors
    assert (np.load("a.npy") == taps).all()


def test_stored_samples():
    raw, npy = SAMPLES / "mlx75024-v2-iq.raw", SAMPLES / "depthcam-v1-iq.npy"
    assert "I and Q" in run("depthcam", "info", raw)[0]
    assert distances(raw).shape == (2, 32) and abs(distances(raw).mean() - 1560) < 30
    assert (distances(raw) == distances(npy)).all()

    np.save("bare.npy", np.load(npy))
    assert "without their notes" in refused("depthcam", "depth", "bare.npy", "-f", "20MHz",
                                            "-o", "a.npy")
    assert "--phases cannot" in refused("depthcam", "depth", npy, "--phases", "0,90,180,270",
                                        "-o", "a.npy", status=2)


main(globals())
