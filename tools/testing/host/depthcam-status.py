#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Each pixel's status and noise, flying pixels, the filters, and what a lens changes."""

from pathlib import Path

import numpy as np
from PIL import Image

from lib.tap import SAMPLES, main, refused, run
from lib.tof import planes, rays
from lib.tof_frames import Calibration, Camera
from lib.tof_scenes import PAIR, mixed, record

SATURATED, TOO_WEAK, AMBIGUOUS, FLYING, NO_RAY = 1, 2, 4, 8, 16
Y, X = np.indices((24, 64))


def depth(*options, name="in.raw"):
    """Return the distances, the status and the noise."""
    run("depthcam", "depth", name, "--force", "-o", "mm.npy", "--status", "status.npy",
        "--noise", "noise.npy", *options)
    mm, status, noise = (np.load(f"{each}.npy") for each in ("mm", "status", "noise"))
    assert (status.dtype, noise.dtype) == (np.uint8, np.float32) and np.isfinite(noise).all()
    assert ((mm == 0) == (status != 0)).all()
    return mm.astype(float), status, noise


def rms(values):
    return np.sqrt(np.nanmean(np.square(values)))


def errors_of(truth, *options):
    """Return them, with NaN for the few pixels that noise makes fly at an edge; and the noise."""
    mm, status, noise = depth(*options)
    assert (status != 0).mean() < 0.001
    return np.where(status, np.nan, mm - truth), noise


def test_each_invalid_pixel_has_its_reason():
    light = np.select([X < 8, X < 16], [4000, 0], 500)
    for iq in False, True:
        camera = Camera(iq=iq, **PAIR)
        still = Path(record(camera, [[(2000, light)]])).read_bytes()
        moved = Path(record(camera, [[(np.where(X < 24, 2900, 2000), light)]])).read_bytes()
        Path("in.raw").write_bytes(still[:len(still) // 2] + moved[len(moved) // 2:])

        _, status, noise = depth()
        expected = np.select([X < 8, X < 16, X < 24], [SATURATED, TOO_WEAK, AMBIGUOUS])
        assert (status == expected).all()
        assert (noise[X < 8] == 65535).all() and noise[status == TOO_WEAK].min() > 200

    run("depthcam", "depth", "in.raw", "--status", "s.png", "--noise", "n.png")
    assert (np.array(Image.open("s.png")) == status).all()
    assert (np.array(Image.open("n.png")) == noise.round()).all()


def test_the_stated_noise_is_the_scatter_of_dim_bright_and_sunlit_pixels():
    light = np.choose(X // 16, [20, 100, 500, 1500])
    for settings, ambient, average in [({}, 0, 1), (PAIR, 0, 1), (PAIR, 1000 * (Y < 12), 1),
                                       (PAIR, 0, 4), ({"iq": True}, 0, 1),
                                       (PAIR | {"iq": True}, 300, 1)]:
        record(Camera(**settings), [[(3000, light)]] * 16 * average, ambient)
        mm, _, noise = depth("--average", average)
        for part in X // 16 + 4 * (Y < 12) == np.arange(8)[:, None, None]:
            use = part & (mm > 0)
            ratio = rms(mm[use] - 3000) / rms(noise[use]) if use.mean() > 0.1 else 1
            assert 0.85 < ratio < 1.15, (settings, average, ratio)
        assert (mm > 0).mean() > 0.7


def test_pixels_that_noise_makes_ambiguous_give_no_warning():
    shares = []
    for light in 6, 8, 10, 12:
        record(Camera(**PAIR), [[(9000, light)]] * 4)
        assert not run("depthcam", "depth", "in.raw", "--force", "--status", "status.npy")[1]
        shares.append((np.load("status.npy") == AMBIGUOUS).mean())
    assert max(shares) > 0.02, shares


def test_flying_pixels_go_and_both_surfaces_stay():
    for settings in {}, PAIR:
        for near, far in (1000, 1300), (1200, 2600), (1500, 6000):
            for share in ((X - 20 - Y / 24).clip(0, 1), ((X - 20 - Y / 24) / 2).clip(0, 1),
                          (Y - 8 - X / 9).clip(0, 1)):
                record(Camera(**settings), [mixed(share, near, far)])
                mm, status, _ = depth()
                off = np.minimum(abs(mm - near), abs(mm - far))[mm > 0]
                assert off.max() < 40 + far / 50, (settings, near, far, np.sort(off)[-5:])
                assert not status[share % 1 == 0].any() and (status == FLYING).any()

                kept, status, _ = depth("--flying-pixels", 0)
                assert not (status & FLYING).any() and (kept == mm)[mm > 0].all()


def test_a_floor_at_a_low_angle_stays():
    """It is 0.3 m under the camera, and runs into a wall. Its steps grow to a metre."""
    y = np.indices((96, 64))[0]
    z = np.minimum(300 * 260 / (y + 0.5), 9000)
    for light in 1000, 40:
        record(Camera(height=96, **PAIR), [[(z, light)]])
        assert (depth()[1] != 0).mean() < 0.002


def test_thin_poles_stay_and_holes_are_not_filled():
    for pole in (X == 30) * 1.0, (Y == 9) * 1.0, np.select([X == 30, X == 31], [1, 0.4]):
        for light in 600, 60:
            record(Camera(**PAIR), [mixed(pole, 1000, 2500 + 5 * X, light)])
            for options in [], ["--spatial-filter"]:
                assert (abs(depth(*options)[0] - 1000)[pole == 1] < 100).all()

    hole = (X % 7 == 3) & (Y % 5 == 2)
    record(Camera(**PAIR), [[(2000, 300)], [(2000, 300 * ~hole)]])
    assert ((depth("--spatial-filter", "--temporal-filter")[0][1] == 0) == hole).all()


def test_the_spatial_filter_smooths_slopes_and_keeps_edges():
    truth = np.where(X < 30, 2000, 2300) + 15 * Y
    record(Camera(**PAIR), [[(truth, 40)]] * 8)
    (plain, _), (smooth, noise) = errors_of(truth), errors_of(truth, "--spatial-filter")
    inside = (abs(X - 29.5) > 2) & (abs(X - 31.5) < 30) & (abs(Y - 11.5) < 10)

    assert rms(smooth[:, inside]) < 0.27 * rms(plain)
    assert abs(np.nanmean(smooth, (0, 1))).max() < rms(plain) / 2
    assert 0.9 < rms(smooth) / rms(noise) < 1.2


def test_the_temporal_filter_leaves_no_trail():
    truths = np.array([np.where(abs(X - 3 * n) < 5, 2000, 2300) for n in range(20)])
    record(Camera(**PAIR), [[(truth, 40)] for truth in truths])
    (plain, _), (blended, noise) = errors_of(truths), errors_of(truths, "--temporal-filter")

    assert np.nanmax(abs(blended)) < 5 * rms(plain)
    assert rms(blended[-1][X < 25]) < 0.5 * rms(plain)
    assert 0.9 < rms(blended) / rms(noise) < 1.2

    # Another capture has nothing to do with the one before it.
    Path("in.raw").write_bytes(2 * Path("in.raw").read_bytes())
    once, again = np.split(depth("--temporal-filter")[0], 2)
    assert (once == again).all()


def test_a_lens_gives_z_unless_radial_is_given():
    along = rays(60, 64, 24)[..., 2]
    scatter = np.random.default_rng(1).normal(0, 2, (4, 1, 64))
    np.save("in.npy", planes(2000 / along, 20e6) + scatter)
    options = "-f", "20MHz", "--lens", 60
    (z, _, z_noise), (ray, _, noise) = (depth(*options, *more, name="in.npy")
                                        for more in ([], ["--radial"]))
    assert abs(z - 2000).max() < 8 and abs(ray * along - z).max() <= 0.5
    assert np.allclose(z_noise, noise * along)

    status = depth(*options, "--distortion", -0.9, name="in.npy")[1]
    assert status[0, 0] == NO_RAY and set(status.ravel()) == {0, NO_RAY}
    assert "either --z or --radial" in refused("depthcam", "depth", "in.npy", *options, "--z",
                                               "--radial", "-o", "a.npy", status=2)


def walls(camera, tag, error_mm):
    along = rays(260)[:24, :64, 2]
    return [f"{mm}mm=" + record(camera, [[(mm / along + error_mm, 500)]] * 4, name=f"{tag}{mm}.raw")
            for mm in range(600, 2900, 390)]


def test_one_calibration_has_both_frequencies():
    error_mm = 150 + 30 * np.sin(X)
    calibrate = "depthcam", "calibrate", "--lens", 260, "--force", "-o", "a.cal"
    pairs = walls(Camera(**PAIR), "pair", error_mm)
    singles = [walls(Camera(frequencies=(hz, hz)), hz, error_mm) for hz in PAIR["frequencies"]]
    record(Camera(**PAIR), [[(11000 + error_mm, 500)]])

    for operands in pairs, singles[0] + singles[1]:
        assert "At 16 MHz" in run(*calibrate, *operands)[0]
        assert rms(depth("-c", "a.cal")[0] - 11000) < 4

    assert "another frequency than most" in refused(*calibrate, *pairs[:3], *singles[0][3:])
    whole = Path("a.cal").read_text()
    Path("a.cal").write_text(whole[:whole.index("end\n") + 4])
    assert "cut short" in refused("depthcam", "depth", "in.raw", "-c", "a.cal", "-o", "b.npy")


def test_a_calibration_of_one_frequency_gives_the_distance_and_the_other_its_turn():
    record(Camera(**PAIR), [[(11000, 1500)]])
    for hz in PAIR["frequencies"]:
        calibration = Calibration(hz, 20.0 * (X % 3), offset_mm=500)
        mm, status, _ = depth("-c", calibration.save("a.cal"), "--flying-pixels", 0)
        turn = 299792458e3 / 2 / hz
        expected = calibration.apply(2 * np.pi * 11000 / turn, 305) * turn
        assert not status.any() and rms(mm - expected) < 5

    # So large an offset may stand for one that is a turn more.
    Calibration(20e6, 0.0 * X, offset_mm=2000).save("a.cal")
    assert "frames have 16 MHz" in refused("depthcam", "depth", "in.raw", "-ca.cal", "-ob.npy")


def test_the_stored_calibration_of_two_frequencies():
    record(Camera(16, 2, **PAIR), [[(9000, 1000)]])
    mm = depth("-c", SAMPLES / "depthcam-v2.cal")[0]
    assert abs(mm - (9000 - 70 - np.arange(32).reshape(2, 16))).max() < 8


main(globals())
