#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depthcam calibrate on captures that are, and are not, what it is told."""

import json
from pathlib import Path

import numpy as np

from lib.tap import main, refused, run
from lib.tof import planes, rays

DISTANCES = 600, 950, 1300, 1650, 2000, 2350
rng = np.random.default_rng(75024)
pixel_offsets = rng.normal(60, 4, (48, 64)) + np.linspace(-35, 35, 64)


def save_wall(name, mm, focal=52, amplitude=500):
    """Through a camera with offsets, a harmonic error and noise."""
    seen = mm / rays(focal, 64, 48)[..., 2]
    seen = seen + 30 * np.sin(2 * np.pi * seen / 1874) + pixel_offsets
    np.save(name, planes(seen, 20e6, amplitude) + rng.normal(0, 3, (4, 48, 64)))


def walls(**given):
    """Return the operands for all walls, with the distances that differ given by name."""
    for mm in DISTANCES:
        save_wall(f"w{mm}.npy", mm)
    return [f"{given.get(f'w{mm}', mm)}mm=w{mm}.npy" for mm in DISTANCES]


def calibrate(*operands, focal=52):
    return ("depthcam", "calibrate", "-f", "20MHz", "--lens", focal, "--force", "-o", "cal",
            "--json", *operands)


def warnings(*operands, **options):
    output, errors = run(*calibrate(*operands, **options))
    listed = json.loads(output).get("warnings", [])
    assert errors == "".join(f"depthcam: {text}\n" for text in listed)
    return errors


def named(errors):
    return [mm for mm in DISTANCES if f"w{mm}.npy" in errors]


def test_careful_work_is_quiet():
    for _ in range(10):
        assert not warnings(*walls(**{f"w{mm}": mm + rng.uniform(-4, 4) for mm in DISTANCES}))


def test_swapped_files_are_named():
    errors = refused(*calibrate(*walls(w600=950, w950=600)))
    assert named(errors) == [600, 950]
    assert "w950.npy does not fit the other captures: it is given as 0.6 m, and looks like 0.9" \
        in errors

    backwards = {f"w{a}": b for a, b in zip(DISTANCES, reversed(DISTANCES))}
    assert named(refused(*calibrate(*walls(**backwards))))
    assert named(refused(*calibrate("0.6=w950.npy", "0.95=w600.npy"))) == [600, 950]


def test_a_mistyped_distance_is_named():
    for mm in DISTANCES:
        for given in mm + 100, mm - 400, 10 * mm:
            assert named(refused(*calibrate(*walls(**{f"w{mm}": given})))) == [mm], (mm, given)


def test_repeated_files():
    operands = walls()
    assert "same capture" in refused(*calibrate(*operands, "3m=w2350.npy"))
    assert "same capture" in warnings(*operands, "2.35m=./w2350.npy")


def test_a_scene_that_is_no_wall():
    operands = walls()
    box = np.zeros((48, 64))
    box[10:26, 20:40] = 1

    save_wall("w2000.npy", 2000 - 600 * box)
    assert "w2000.npy is no flat wall" in refused(*calibrate("2m=w2000.npy"))
    save_wall("w2000.npy", 2000 - 60 * box)
    assert named(warnings(*operands)) == [2000]
    save_wall("w2000.npy", 2000, amplitude=0.1 + 0 * box)
    assert "w2000.npy is" in refused(*calibrate(*operands))


def test_a_wrong_lens_does_not_fit():
    assert "check --lens" in refused(*calibrate(*walls(), focal=38))


def test_what_the_walls_leave_open_is_not_fitted():
    walls()
    save_wall("again.npy", 602)
    save_wall("once-more.npy", 598)
    errors = warnings("600mm=w600.npy", "600mm=again.npy", "600mm=once-more.npy")
    assert "leave the harmonic error open" in errors
    assert "harmonics_mm 0.000 0.000 0.000 0.000" in Path("cal").read_text()

    assert "cannot check itself" in warnings("2m=w2000.npy")
    save_wall("narrow.npy", 1000, focal=2000)
    assert "sign +1 is a guess" in warnings("1m=narrow.npy", focal=2000)


def test_pixels_that_no_wall_shows_are_counted():
    amplitude = np.full((48, 64), 500)
    amplitude[:2] = 0
    for mm in DISTANCES:
        np.save(f"w{mm}.npy", planes(mm / rays(52, 64, 48)[..., 2], 20e6, amplitude))
    assert "128 of 3072 pixels" in warnings(*(f"{mm}mm=w{mm}.npy" for mm in DISTANCES))


def test_stored_calibrations_that_cannot_be_right():
    run(*calibrate(*walls()))
    command = ("depthcam", "depth", "w600.npy", "-f", "20MHz", "-c", "cal", "--force",
               "-o", "out.npy")
    assert not run(*command)[1]
    assert "same frequency" in run(*command, "-c", "./cal", status=2)[1]

    text = Path("cal").read_text()
    Path("cal").write_text(text.replace("harmonics_mm ", "harmonics_mm 800 0 0 0\n# "))
    assert "calibrate again" in refused(*command)


main(globals())
