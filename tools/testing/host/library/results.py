#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""What each result says of itself, against stored captures whose contents are known."""

from pathlib import Path

import numpy as np
import opto

from lib.tap import SAMPLES, main

# Odd, so that a double cannot hold it
EPOCH_NS = 1_800_000_000_123_456_789
CLOCK_HZ = 20_000_000
MONO, BAYER, SPARSE = range(3)


def save_lines(name, *rows):
    """Write a line for each dictionary, which has the columns that differ from a lit line's."""
    usual = {"count": 0, "timestamp_ns": EPOCH_NS, "integration_us": 500, "temperature_c": 25,
             **{f"pixel{n}": 200 for n in range(2, 144)}, "linescan_format": 1}
    table = [usual, *({**usual, **row}.values() for row in rows)]
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in table))
    return name


def read_lines(name, **options):
    with opto.LineSensor(file=name, **options) as sensor:
        return list(sensor)


def test_a_line_has_its_own_stamp():
    stamps = [(EPOCH_NS, 500, 25.5), (EPOCH_NS + 1_000_002, 125, -12.25)]
    save_lines("in.csv", *({"timestamp_ns": ns, "integration_us": us, "temperature_c": celsius}
                           for ns, us, celsius in stamps))

    assert [(line.timestamp_ns, round(line.integration_s * 1e6, 3), line.temperature_c)
            for line in read_lines("in.csv")] == stamps


def test_a_bare_array_has_no_time_or_temperature():
    np.save("in.npy", np.full((1, 142), 200, np.uint8))

    [line] = read_lines("in.npy")
    assert (line.timestamp_ns, line.integration_s) == (0, 0) and np.isnan(line.temperature_c)


def test_lost_lines_add_up():
    # Neither a late start nor the start of a second capture is a loss.
    counts = [10, 11, 14, 15, 17, 3, 4, 9]
    lines = read_lines(save_lines("in.csv", *({"count": count} for count in counts)))

    assert [line.sequence for line in lines] == counts
    assert [line.lost for line in lines] == [0, 0, 2, 2, 3, 3, 3, 7]


def test_saturation_is_of_the_window_before_the_correction():
    save_lines("in.csv", {}, {"pixel2": 255}, {"pixel70": 254}, {"pixel143": 255})
    save_lines("dark.csv", {f"pixel{n}": 6 for n in range(2, 144)})

    for options, expected in [({}, [False, True, False, True]),
                              ({"dark": "dark.csv"}, [False, True, False, True]),
                              ({"window": "3-143"}, [False, False, False, True])]:
        assert [line.saturated for line in read_lines("in.csv", **options)] == expected, options


def test_a_shadow_has_its_place():
    # Pixel 42 begins at 2000 um. The shadow's first half is the darker.
    save_lines("in.csv", {f"pixel{n}": 0 if n < 52 else 40 for n in range(42, 62)})

    for options, scale in ({}, 1), ({"window": "30-101"}, 1), ({"magnification": 2}, 0.5):
        shadow = read_lines("in.csv", **options)[0].shadow
        assert shadow.remark is None
        assert np.allclose([shadow.left_um, shadow.right_um, shadow.width_um],
                           np.array([2000, 3000, 1000]) * scale, rtol=0, atol=10), shadow
        assert 2450 < shadow.centroid_um / scale < 2490, shadow


def ccd_frame(sequence=0, first_column=560, first_row=500, binning=1, skip=0, colour=MONO,
              origin=(0, 0), stalled_ticks=0):
    """Return a version 2 frame of 3 lines by 16 columns, from output a, after its 24 dark ones."""
    lines, columns, kept, size = 3, 16, 24, 4096
    samples = np.full((lines, kept + columns), 500, "<u2").tobytes()

    settings = np.zeros(32, "<u4")
    settings[[0, 1, 2, 5, 24]] = size, len(samples), CLOCK_HZ, 14, 2
    settings[[8, 14, 15, 16, 20, 29]] = 400_000, binning, first_row, lines, kept + columns, skip
    settings[23] = colour | origin[0] << 8 | origin[1] << 16
    settings[30] = first_column - kept | (6644 - first_column - columns) << 16

    header = b"OPTOHEAD\2\0\2\0" + sequence.to_bytes(4, "little")
    header += np.array([0, settings[8]], "<u8").tobytes()
    body = (header + settings.tobytes() + samples).ljust(size - 32, b"\0")
    body += b"OPTOTAIL" + np.array([stalled_ticks > 0, stalled_ticks], "<u4").tobytes()
    sums = np.frombuffer(body, "<u8").cumsum()
    return body + np.array([sums[-1], sums.sum()], "<u8").tobytes()


def read_images(*frames, **options):
    Path("in.raw").write_bytes(b"".join(frames))
    with opto.CcdCamera(file="in.raw", **options) as camera:
        return list(camera)


def place(image):
    return image.first_column, image.first_row, image.binning, image.pixels.shape


def test_an_image_has_its_place_and_binning():
    for name, expected in [("kai29050-v1.raw", (0, 500, 1, (1, 6644))),
                           ("kai29050-v2.raw", (560, 500, 1, (3, 132)))]:
        with opto.CcdCamera(file=SAMPLES / name) as camera:
            assert place(next(camera)) == expected

    assert place(*read_images(ccd_frame(first_column=1000, binning=4))) == (1000, 500, 4, (3, 16))

    # The active area begins at column and row 34, and so with this frame's second line.
    corner = ccd_frame(first_column=28, first_row=32, binning=3)
    assert place(*read_images(corner)) == (28, 32, 3, (3, 16))
    assert place(*read_images(corner, trim=True)) == (34, 35, 3, (2, 10))


def test_the_bayer_pattern_is_from_the_first_pixel():
    for settings, pattern in [({}, "RGGB"), ({"first_row": 501}, "GBRG"),
                              ({"origin": (1, 0)}, "GRBG"), ({"origin": (1, 1)}, "BGGR"),
                              ({"skip": 2}, "RGGB"), ({"binning": 2}, None),
                              ({"colour": MONO}, None), ({"colour": SPARSE}, None)]:
        [image] = read_images(ccd_frame(**{"colour": BAYER, **settings}))
        assert image.bayer_pattern == pattern, settings

    [image] = read_images(ccd_frame(colour=BAYER, first_row=33), trim=True)
    assert (image.first_row, image.bayer_pattern) == (34, "RGGB")


def test_each_image_has_its_own_stall():
    images = read_images(ccd_frame(0), ccd_frame(1, stalled_ticks=CLOCK_HZ // 8), ccd_frame(2))
    assert [image.stalled_s for image in images] == [0, 0.125, 0]


main(globals())
