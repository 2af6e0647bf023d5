#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Every kind of picture against the arithmetic in double precision, and pictures as streams."""

import os
import pty
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

from lib.tap import main, refused, run
from lib.tof import C_MM, planes, rays, read_cloud
from lib.tof_frames import Calibration, Camera

rng = np.random.default_rng(14)
DELAYS = np.radians([45, 225, 135, 315])
# Each pixel of these scenes has a distance of its own, so nearly all would be taken to fly.
KEEP_ALL = "--flying-pixels", 0
PAIRS = {
    "single": {},
    "times": {"integration_us": (60, 250)},
    "frequencies": {"dividers": (2, 3)},
}


def record(camera, frames, name="in.raw"):
    """Write a scene with dark and saturated pixels. Return its frames, and their taps."""
    shape = camera.height, camera.width
    mm = rng.uniform(300, 7000, shape)
    amplitude = np.exp(rng.uniform(0, 9.5, shape))
    taps = [camera.expose(n, mm, amplitude, rng.normal(0, 2, (4, *shape))) for n in range(frames)]
    encoded = [camera.frame(n, frame) for n, frame in enumerate(taps)]
    Path(name).write_bytes(b"".join(encoded))
    return encoded, np.array(taps, float)


def measure(camera, taps, calibration):
    """Return turns and amplitudes of some frames' mean, with NaN where saturated."""
    lead = (taps[:, :, 1] - taps[:, :, 0]).mean(axis=0)
    phasor = np.tensordot(np.exp(1j * DELAYS), lead, 1) / 2
    phasor[(taps <= camera.saturation).any(axis=(0, 1, 2))] = np.nan
    phase = np.angle(phasor)
    turns = calibration.apply(phase, camera.kelvin) if calibration else phase / (2 * np.pi)
    return np.where(abs(phasor) >= 5.003, turns % 1, np.nan), abs(phasor)


def unwrap(first, second, ranges):
    """For 20 and 13.33 MHz, which agree again after three turns of the first."""
    places = (first[0] + np.arange(3)[:, None, None]) * ranges[0]
    off = ((second[0] - places / ranges[1] + 0.5) % 1 - 0.5) * ranges[1]
    order = abs(off).argsort(axis=0)
    places, off = (np.take_along_axis(values, order, 0) for values in (places, off))

    weights = (first[1] / ranges[0]) ** 2, (second[1] / ranges[1]) ** 2
    mm = (places[0] + off[0] * weights[1] / sum(weights)) % (3 * ranges[0])
    return np.where(abs(off[1]) >= 3 * abs(off[0]), mm, np.nan)


def expected_picture(camera, pair, taps, calibrations):
    """Return the distances, and the distance at which they wrap."""
    ranges = [C_MM / 2 / camera.hz(odd) for odd in (0, 1)]
    if pair == "single":
        return measure(camera, taps, calibrations[0])[0] * ranges[0], ranges[0]

    even, odd = (measure(camera, taps[n::2], calibrations[n]) for n in (0, 1))
    if pair == "times":
        return np.where(np.isnan(odd[1]), even[0], odd[0]) * ranges[0], ranges[0]

    return unwrap(even, odd, ranges), 3 * ranges[0]


def distances(name, *options, status=0):
    run("depthcam", "depth", name, "--force", "-o", "out.npy", *KEEP_ALL, *options, status=status)
    return np.load("out.npy").astype(int)


def check_case(pair, calibrated, average, **settings):
    camera = Camera(**PAIRS[pair], **settings)
    per_picture = average * (1 if pair == "single" else 2)
    taps = record(camera, 2 * per_picture)[1]
    options = ["--average", average, "--min-amplitude", 5.003]

    calibrations = [None, None]
    if calibrated:
        pixel_mm = rng.uniform(-50, 50, taps.shape[-2:]).round(1)
        calibrations = [Calibration(camera.hz(odd), pixel_mm, camera.mirror) for odd in (0, 1)]
        for odd in range(1 + (pair == "frequencies")):
            options += ["-c", calibrations[odd].save(f"{odd}.cal")]

    got = distances("in.raw", *options)
    for picture, frames in zip(got, np.split(taps, 2)):
        mm, wrap = expected_picture(camera, pair, frames, calibrations)
        valid = ~np.isnan(mm)
        error = (picture - np.maximum(mm, 1) + wrap / 2) % wrap - wrap / 2
        assert 0.3 < valid.mean() < 0.98 and not picture[~valid].any(), (pair, settings)

        # With two frequencies, a pixel that is mostly noise can look as if it had moved.
        least = 10 * 2 ** (camera.bits - 12) if pair == "frequencies" else 0
        valid &= ~(measure(camera, frames[:1], None)[1] < least)
        assert picture[valid].all(), (pair, settings)
        assert (abs(error[valid & (picture > 1) & (picture < wrap - 1)]) < 0.55).all()

    run("depthcam", "capture", "in.raw", "--force", "-o", "in.npy")
    assert (distances("in.npy", "--amplitude", "amplitude.npy", *options) == got).all()
    assert (np.load("amplitude.npy")[got != 0] >= 5).all()


def test_every_case_is_right_to_its_rounding():
    for pair in PAIRS:
        for calibrated in False, True:
            check_case(pair, calibrated, 1)
            check_case(pair, calibrated, 3, bits=16, mirror=True)
            check_case(pair, calibrated, 2, iq=True, mirror=calibrated, width=48, height=23)


def test_a_calibration_serves_its_own_frequency_alone():
    camera = Camera()
    record(camera, 1)
    pixel_mm = np.zeros((camera.height, camera.width))

    def option(mhz, **fields):
        return "-c", Calibration(mhz * 1e6, pixel_mm, **fields).save(f"{mhz}.cal")

    for mhz in 16, 19.96, 20.04, 24:
        errors = refused("depthcam", "depth", "in.raw", "-o", f"{mhz}.npy", *option(mhz))
        assert f"for the frequency {mhz} MHz, and the frames have 20 MHz" in errors

    # A clock's tolerance is no other frequency, and a near miss does not hide the right file.
    run("depthcam", "depth", "in.raw", "-o", "alone.npy", *option(20.01))
    run("depthcam", "depth", "in.raw", "-o", "second.npy", *option(24, offset_mm=900),
        *option(20.01))
    assert np.array_equal(np.load("second.npy"), np.load("alone.npy"))


def test_taps_that_swing_over_all_16_bits():
    camera = Camera(bits=16)
    taps = rng.integers(camera.saturation + 1, 65536, (1, 4, 2, camera.height, camera.width))
    Path("in.raw").write_bytes(camera.frame(0, taps[0]))

    mm, wrap = expected_picture(camera, "single", taps, [None])
    assert (abs(distances("in.raw", "--min-amplitude", 5) - mm.clip(1, wrap)) < 0.55).all()


def test_flying_pixels_filters_and_z_in_rows_of_any_length():
    for height, width in (1, 1), (3, 5), (17, 31), (9, 70):
        y, x = np.indices((height, width))
        mm = np.choose(np.sign(x + y - width // 2) + 1, [1000, 1700, 3000])
        np.save("in.npy", planes(mm, 20e6))

        is_inside = (0 < x) & (x < width - 1) | (0 < y) & (y < height - 1)
        z = np.where((mm == 1700) & is_inside, 0, mm) * rays(90, width, height)[..., 2]
        options = "-f", "20MHz", "--lens", 90, "--spatial-filter", "--temporal-filter"

        assert abs(distances("in.npy", *options, "--flying-pixels", "60cm") - z).max() < 0.51
        assert distances("in.npy", *options, "--flying-pixels", "80cm").all()


def test_values_of_any_scale():
    mm = rng.uniform(300, 7000, (4, 7))
    for scale in 1e-30, 1e30:
        np.save("in.npy", (planes(mm, 20e6) * scale).astype(np.float32))
        got = distances("in.npy", "-f", "20MHz", "--min-amplitude", min(scale, 1))
        assert abs(got - mm).max() < 0.55


def test_a_wrong_bit_anywhere_spoils_no_picture():
    """Most frames have their checksum made along with their distances, and not before."""
    for settings, average in ({}, 1), ({}, 2), ({"iq": True}, 2), (PAIRS["frequencies"], 1):
        camera = Camera(**settings)
        frames = record(camera, 8)[0]
        size = len(frames[0])

        for damaged in 2, 3:
            Path("gap.raw").write_bytes(b"".join(frames[:damaged] + frames[damaged + 1:]))
            expected = distances("gap.raw", "--average", average, status=1)

            for at in 16, 160, *rng.integers(160, size - 32, 3), size - 33, size - 20, size - 1:
                stream = bytearray(b"".join(frames))
                stream[damaged * size + at] ^= 0x10
                Path("bad.raw").write_bytes(stream)
                errors = run("depthcam", "depth", "bad.raw", "--average", average, "-o", "out.npy",
                             "--force", *KEEP_ALL, status=1)[1]
                assert f"frame {damaged} has a bad checksum" in errors
                assert np.array_equal(np.load("out.npy"), expected), (settings, damaged, at)


def test_a_npy_of_any_length_is_read_as_it_goes():
    """The file has 2^30 values, nearly all of them in a hole."""
    taps = record(Camera(), 2)[1].astype(np.uint16)
    run("depthcam", "capture", "in.raw", "-o", "short.npy")
    notes = Path("short.npy").read_bytes()[128 + taps.nbytes:]

    shape = (2 ** 30 // taps[0].size, *taps.shape[1:])
    np.lib.format.open_memmap("long.npy", "w+", np.uint16, shape)[:2] = taps
    with open("long.npy", "ab") as file:
        file.write(notes)
    assert (distances("long.npy", "-n", 2) == distances("in.raw")).all()


def test_each_picture_is_written_before_the_next_frame_comes():
    frames = record(Camera(), 3)[0]
    expected = distances("in.raw")
    command = "depthcam depth - -o - --amplitude a.png --numbered --flying-pixels 0".split()

    with subprocess.Popen(["timeout", "300", *command], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as tool:
        for frame, picture in zip(frames, expected):
            tool.stdin.write(frame)
            tool.stdin.flush()
            assert tool.stdout.read(2 * picture.size) == picture.astype("<u2").tobytes()
        assert Path("a-0002.png").exists()
        tool.stdin.close()
        assert not tool.stdout.read()

    assert tool.returncode == 0


def test_a_series_gets_numbers_only_when_asked():
    record(Camera(), 3)
    expected = distances("in.raw")

    run("depthcam", "depth", "in.raw", "-o", "one.png")
    run("depthcam", "depth", "in.raw", "-o", "d.png", "--preview", "p.png", "--numbered", *KEEP_ALL)
    run("depthcam", "depth", "in.raw", "-o", "c.ply", "--lens", 260, "--radial", "--numbered",
        "-n", 2, *KEEP_ALL)

    assert sorted(path.stem for path in Path().glob("*.p[nl][gy]")) == [
        "c-0001", "c-0002", "d-0001", "d-0002", "d-0003", "one", "p-0001", "p-0002", "p-0003"]
    for number, picture in enumerate(expected, 1):
        assert (np.array(Image.open(f"d-{number:04}.png")) == picture).all()
    metres = np.linalg.norm(read_cloud("c-0002.ply")[:, :3], axis=1)
    assert np.allclose(metres * 1000, expected[1][expected[1] != 0])


def test_streams_that_make_no_sense_are_refused():
    record(Camera(), 1)
    depth = "depthcam", "depth", "in.raw"
    assert "only one output" in refused(*depth, "-o", "-", "--amplitude", "-", status=2)
    assert "--numbered is for" in refused(*depth, "-o", "a.npy", "--numbered", status=2)

    ours, terminal = pty.openpty()
    done = subprocess.run([*depth, "-o", "-"], stdout=terminal, stderr=subprocess.PIPE)
    os.close(ours)
    assert done.returncode == 2 and b"for a pipe" in done.stderr


main(globals())
