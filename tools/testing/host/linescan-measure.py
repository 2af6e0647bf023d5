#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan measure on stored lines, with dust, dead pixels and wrong corrections."""

import json
from pathlib import Path

import numpy as np

from lib.tap import SAMPLES, main, refused, run


def line(*shadows, dead=(), light=200):
    """Return the levels of pixels 2 to 143, with shadows given as edges in micrometres."""
    left = np.arange(142) * 50
    covered = sum(np.clip(np.minimum(left + 50, b) - np.maximum(left, a), 0, 50) / 50
                  for a, b in shadows) + np.zeros(142)
    levels = (6 + (light - 6) * (1 - covered)).round().astype(int)
    levels[[pixel - 2 for pixel in dead]] = 0
    return levels


def save(name, *lines, us=500):
    pixels = ",".join(f"pixel{n}" for n in range(2, 144))
    rows = [f"{10 + n},{1800000000000000000 + n * 1000000},{us},25.0,{','.join(map(str, row))},1\n"
            for n, row in enumerate(lines)]
    Path(name).write_text(f"count,timestamp_ns,integration_us,temperature_c,{pixels},"
                          "linescan_format\n" + "".join(rows))


def measure(levels, *options, status=0):
    """Return the width, and the warnings, which standard error must have too."""
    save("in.csv", levels)
    output, errors = run("linescan", "measure", "in.csv", "--json", *options, status=status)
    reading = json.loads(output)
    assert errors == "".join(f"linescan: {text}\n" for text in reading.get("warnings", []))
    return reading["width_um"], errors


def test_every_line_of_a_file():
    lines = [line((2000, 3000 + 100 * n)) for n in range(5)]
    save("in.csv", *lines)
    np.save("whole.npy", np.array(lines, np.uint8))
    np.save("part.npy", np.array(lines, np.uint8)[:, 28:100])

    widths = "1000.0\n1100.0\n1200.0\n1300.0\n1400.0\n", ""
    assert run("linescan", "measure", "in.csv") == run("linescan", "measure", "whole.npy") == widths
    assert run("linescan", "measure", "-", stdin=Path("in.csv").read_bytes()) == widths
    assert run("linescan", "measure", "in.csv", "--average", 2)[0] == "1050.0\n1250.0\n"
    assert run("linescan", "measure", "in.csv", "-i", "3ms")[0] == "1000.0\n1300.0\n"
    assert '"count": 10, "timestamp_ns": 18' in run("linescan", "measure", "in.csv", "--json")[0]

    assert "give the --window" in refused("linescan", "measure", "part.npy")
    assert run("linescan", "measure", "part.npy", "-w30-101", "-n1", "--print=left") == \
        ("2000.0\n", "")
    assert "too few" in refused("linescan", "measure", "in.csv", "--average", 6)
    assert "no exact times" in refused("linescan", "measure", "whole.npy", "-i", "1ms")
    assert "sensor's options" in refused("linescan", "measure", "in.csv", "-t1ms", status=2)


def test_version_1_notes():
    assert run("linescan", "measure", SAMPLES / "linescan-v1.npy", "-n1", "--print=centroid") == \
        ("3550.0\n", "")


def test_dust_is_not_the_object():
    assert measure(line((2000, 3234), dead=[100])) == (1234.02, "")

    for speck in {"dead": [100]}, {"dead": range(100, 106)}:
        width, errors = measure(line((-500, 2500), **speck), status=1)
        assert width is None and "runs off the end" in errors

    width, errors = measure(line(dead=[100, 101]), status=1)
    assert width is None and "dust or a dead pixel" in errors


def test_a_doubtful_shadow_says_so():
    for shadows, width, cause in [([(2000, 2150)], 150, "reads too wide"),
                                  ([(0, 2000), (3000, 3600)], 600, "wider shadow runs off"),
                                  ([(2000, 3000), (3050, 3500)], 1000, "can split it")]:
        seen, errors = measure(line(*shadows))
        assert seen == width and cause in errors


def test_min_width_says_what_an_object_is():
    assert measure(line((0, 3000), (4000, 4100)), "--min-width", "80um") == (100, "")
    assert measure(line((2000, 2400)), "--min-width", "0.5mm", status=1)[0] is None


def test_bright_measures_a_slit():
    slit = line((0, 2010), (3235, 7100))
    assert abs(measure(slit, "--bright")[0] - 1225) < 1
    assert "runs off the end" in measure(slit, status=1)[1]

    # Of two slits the wider is the object, and not the bar between them.
    slits = line((0, 1000), (1600, 4000), (5000, 7100))
    assert measure(slits) == (2400, "")
    assert measure(slits, "--bright") == (1000, "")
    assert run("linescan", "measure", "in.csv", "--bright", "--print=left") == ("4000.0\n", "")


def test_a_dead_pixel_in_the_flat_is_named_and_bridged():
    save("flat.csv", line(dead=[2, 30]))
    width, errors = measure(line((3000, 3150), dead=[2, 30]), "--flat", "flat.csv", "--min-width=0")
    assert width == 150 and "pixel 2 is dead" in errors and "pixel 30 is dead" in errors

    errors = measure(line(dead=[2, 30]), "--flat", "flat.csv", status=1)[1]
    assert "too little contrast" in errors

    # On an edge that is a straight slope, only a straight bridge restores the lost levels.
    save("pair.csv", line(dead=[60, 61]))
    intact = line((2950, 4000))
    intact[57:61] = 180, 130, 80, 30
    spoilt = intact.copy()
    spoilt[58:60] = 0
    assert measure(spoilt, "--flat", "pair.csv")[0] == measure(intact)[0]


def test_corrections_that_cannot_be_right():
    wire = line((2000, 3000))
    save("dark.csv", line(light=6))
    save("flat.csv", line())
    save("long.csv", line(light=6), us=20000)
    save("wire.csv", wire)
    save("swinging.csv", line(), line(), wire)
    save("grey.csv", line(light=60))
    assert measure(wire, "--dark", "dark.csv", "--flat", "flat.csv") == (1000, "")

    for dark, flat, cause in [("flat.csv", "dark.csv", "swapped"), ("flat.csv", "flat.csv", "same"),
                              ("dark.csv", "wire.csv", "wire.csv: the pixels from 42")]:
        assert cause in refused("linescan", "measure", "in.csv", "--dark", dark, "--flat", flat)

    assert "long.csv has an integration of 20000 us" in measure(wire, "--dark", "long.csv")[1]
    assert "is it a dark file" in measure(wire, "--dark", "grey.csv")[1]
    assert "shadow in 1 of its 3 lines" in measure(wire, "--flat", "swinging.csv")[1]
    assert "corrected already" in measure(wire + 0.25, "--dark", "dark.csv")[1]


main(globals())
