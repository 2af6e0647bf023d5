#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""With no option given, a distance is right or invalid: in noise, in motion and across seams."""

from pathlib import Path

import numpy as np

from lib.tap import main, refused, run
from lib.tof import planes
from lib.tof_frames import Calibration, Camera

rng = np.random.default_rng(23)
LIGHT_CUT = 2
CLOSE_PAIR = {"frequencies": (36e6, 40e6)}


def wall(camera, sequence, mm, amplitude=None, noise=2, **header):
    """Return a frame. Unless its amplitude is given, that falls with the square of the distance."""
    shape = camera.height, camera.width
    mm = np.broadcast_to(mm, shape)
    amplitude = 1e9 / mm ** 2 if amplitude is None else amplitude
    taps = camera.expose(sequence, mm, amplitude, rng.normal(0, 1, (4, *shape)) * noise)
    return camera.frame(sequence, taps, **header)


def pictures_of(name, *options, status=0):
    errors = run("depthcam", "depth", name, "--force", "-o", "out.npy", *options, status=status)[1]
    result = np.load("out.npy").astype(int)
    return result.reshape(-1, *result.shape[-2:]), errors


def pictures(frames, *options, status=0):
    Path("in.raw").write_bytes(b"".join(frames))
    return pictures_of("in.raw", *options, status=status)[0]


def test_noise_alone_is_never_valid():
    for bits in 10, 12, 14, 16:
        for iq, noise in (False, 2), (False, 30), (True, 2), (True, 6):
            camera = Camera(320, 24, bits=bits, iq=iq)
            frames = [wall(camera, n, 2000, 0, noise) for n in range(8)]
            assert not pictures(frames).any(), (bits, iq, noise)
            assert not pictures(frames, "--average", 4).any(), (bits, iq, noise)

    Path("in.raw").write_bytes(wall(Camera(bits=16), 0, 2000, 0))
    assert "dark" in refused("depthcam", "calibrate", "--lens", 260, "-o", "a.cal", "2m=in.raw")

    np.save("in.npy", rng.normal(0, 300, (4, 100, 100)))
    assert not pictures_of("in.npy", "-f", "20MHz")[0].any()


def test_what_stands_out_of_the_noise_is_valid():
    """A noise of 2 in the taps' differences is 1.4 in either part of a phasor."""
    lit = np.indices((24, 320))[1] < 100
    for settings in {}, {"bits": 16}, {"iq": True}, {"dividers": (2, 3)}:
        camera = Camera(320, 24, **settings)
        for amplitude, average in (20, 1), (8, 16):
            frames = [wall(camera, n, 2000, amplitude * lit) for n in range(2 * average)]
            assert ((pictures(frames, "--average", average) > 0) == lit).all(), settings

    assert pictures([wall(Camera(), 0, 2000, 0)], "--min-amplitude", 0, "--flying-pixels", 0).all()


def test_sunlight_on_a_part_of_the_scene():
    """The taps fall by 3.2 uV an electron, and 2048 counts are a volt."""
    camera = Camera(320, 48)
    electrons = np.where(np.indices((4, 2, 48, 320))[3] < 30, 400_000, 0)
    volts = 1.7 - 3.2e-6 * rng.normal(electrons, np.sqrt(electrons + 156 ** 2))
    assert not pictures([camera.frame(0, (2048 * volts).round().astype(np.uint16))]).any()


def test_a_wall_that_moves_within_a_pair():
    camera = Camera(**CLOSE_PAIR)
    for first, second in (2500, 2000), (2000, 2500), (3000, 2584), (2500, 3000), (2000, 2030):
        [picture] = pictures([wall(camera, 0, first), wall(camera, 1, second)])
        valid = picture[picture > 0]
        assert (abs(valid - first) < 100).all(), (first, second)
        assert (valid.size == picture.size) == (second == 2030)


def test_only_what_has_moved_is_invalid():
    camera = Camera(**CLOSE_PAIR)
    moves = np.indices((24, 64))[1] < 20
    before, after = np.full(moves.shape, 2500), np.where(moves, 2084, 2500)
    assert ((pictures([wall(camera, 0, before), wall(camera, 1, after)]) == 0) == moves).all()

    # Another camera may be brighter at one frequency than at the other.
    np.save("in.npy", np.concatenate([planes(before, 36e6, 1e9 / before ** 2),
                                      planes(after, 40e6, 3e9 / after ** 2 * (1 + moves))]))
    assert ((pictures_of("in.npy", "-f", "36MHz,40MHz")[0] == 0) == moves).all()


def test_motion_that_leaves_the_amplitude_alone():
    """Only the picture before shows this, so the frames from the second pair on are tried."""
    camera = Camera(**CLOSE_PAIR)
    for moved_at in 2, 3:
        places = [6000 - 416 * (n >= moved_at) for n in range(6)]
        got = pictures([wall(camera, n, mm, 300) for n, mm in enumerate(places)])
        assert abs(got[0] - 6000).max() < 30 and abs(got[2] - 5584).max() < 30
        assert not got[1].any()


def test_noise_takes_no_pixel_to_another_turn():
    camera = Camera(320, 96, **CLOSE_PAIR)
    amplitude = np.linspace(5, 60, 320)
    [picture] = pictures([wall(camera, n, 9000, amplitude) for n in range(2)])
    assert (abs(picture[picture > 0] - 9000) < 300).all() and (picture[:, 200:] > 0).mean() > 0.99


def test_no_picture_spans_a_restart_or_a_change():
    plain, pairs = Camera(), Camera(dividers=(2, 3))
    later = {"epoch_ns": 10 ** 9}

    for first, second, numbers, header, average in [
        (plain, plain, [0, 1, 2], {}, 2),
        (plain, plain, [3, 4, 5], later, 2),
        (plain, Camera(integration_us=(100, 100)), [3, 4, 5], {}, 2),
        (plain, Camera(bits=14), [3, 4, 5], {}, 2),
        (plain, Camera(iq=True), [3, 4, 5], {}, 2),
        (pairs, pairs, [1, 2, 3], {}, 1),
        (pairs, Camera(dividers=(4, 3)), [3, 4, 5], {}, 1),
    ]:
        frames = [wall(first, n, 1000, 500) for n in range(3)]
        frames += [wall(second, n, 1200, 500, **header) for n in numbers]
        assert pictures(frames, "--average", average).mean((1, 2)).round(-1).tolist() == \
            [1000, 1200], (second, numbers)

    assert not pictures([wall(pairs, 0, 1000), wall(pairs, 1, 1000, **later)]).any()

    Path("in.raw").write_bytes(b"".join(wall(plain, n % 3, 1000 + n // 3 * 200) for n in range(6)))
    run("depthcam", "capture", "in.raw", "-o", "in.npy")
    got, errors = pictures_of("in.npy", "--average", 2)
    assert got.mean((1, 2)).round(-1).tolist() == [1000, 1200] and "starts anew" in errors


def test_a_corrected_clock_and_a_new_temperature_are_no_change():
    frames = [wall(Camera(kelvin=300 + n), n, 1000, epoch_ns=5 + (n << 30)) for n in range(4)]
    assert len(pictures(frames, "--average", 4)) == 1


def test_no_pair_spans_lost_frames():
    camera = Camera(dividers=(2, 3))
    frames = [wall(camera, n, 1000 + 20 * n) for n in (0, 3, 4, 5)]
    assert pictures(frames, status=1).mean((1, 2)).round(-2).tolist() == [1100]


def test_lost_frames_count_alike_in_every_input():
    camera = Camera()
    cut = [wall(camera, n, 1000 + 500 * (n == 1), status=LIGHT_CUT * (n == 1)) for n in range(3)]

    for frames, cause in (cut, "1 is lost, since the core cut"), (cut[::2], "1 to 1 are missing"):
        Path("in.raw").write_bytes(b"".join(frames))
        assert cause in run("depthcam", "capture", "in.raw", "--force", "-o", "in.npy", status=1)[1]

        for name in "in.raw", "in.npy":
            got, errors = pictures_of(name, status=1)
            assert got.mean((1, 2)).round(-1).tolist() == [1000, 1000] and cause in errors


def test_a_saturated_pixel_has_one_amplitude():
    camera = Camera()
    Path("in.raw").write_bytes(b"".join(wall(camera, n, 1000, 1747) for n in range(2)))
    for average in 1, 2:
        assert not pictures_of("in.raw", "--average", average, "--amplitude", "a.npy")[0].any()
        assert (np.load("a.npy") == 65535).all()

    # Without notes, only the lowest taps show where the saturation is.
    amplitude = np.where(np.indices((24, 64))[1] < 10, 2500, 500)
    np.save("bare.npy", camera.expose(0, np.full((24, 64), 1000), amplitude).clip(410)[None])
    assert ((pictures_of("bare.npy", "-f", "20MHz")[0] == 0) == (amplitude > 500)).all()


def test_what_cannot_be_right_is_refused():
    Path("in.raw").write_bytes(wall(Camera(), 0, 1874))
    depth = "depthcam", "depth", "in.raw", "-o", "out.npy"
    flat = np.zeros((24, 64))

    for fields, cause in [({"harmonics_mm": (800, 0, 0, 0)}, "no light can cause"),
                          ({"kelvin": 27}, "27 K"), ({"mm_per_kelvin": 2000}, "2000 mm/K")]:
        assert cause in refused(*depth, "-c", Calibration(20e6, flat, **fields).save("a.cal"))

    twice = "-c", Calibration(20e6, flat).save("a.cal"), "-c", "a.cal"
    assert "same frequency" in refused(*depth, *twice, status=2)
    assert "--flip is for a device" in refused(*depth, "--flip", status=2)


main(globals())
