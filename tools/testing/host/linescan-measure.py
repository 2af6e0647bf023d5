#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan measure on stored lines, with dust, dead pixels and wrong corrections."""

import json
from pathlib import Path

import numpy as np

from lib.tap import SAMPLES, main, refused, run

# Micrometres from the outer edge of pixel 2
UM = np.arange(142 * 50) + 0.5


def line(*shadows, dead=(), light=200):
    """Return the levels of pixels 2 to 143, with shadows given as edges in micrometres."""
    left = np.arange(142) * 50
    covered = sum(np.clip(np.minimum(left + 50, b) - np.maximum(left, a), 0, 50) / 50
                  for a, b in shadows) + np.zeros(142)
    levels = (6 + (light - 6) * (1 - covered)).round().astype(int)
    levels[[pixel - 2 for pixel in dead]] = 0
    return levels


def save(name, *lines, us=500, counts=None):
    pixels = ",".join(f"pixel{n}" for n in range(2, 144))
    counts = counts or range(10, 10 + len(lines))
    rows = [f"{counts[n]},{1800000000000000000 + n * 1000000},{us},25.0,"
            f"{','.join(map(str, row))},1\n" for n, row in enumerate(lines)]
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
    assert "is for a device" in refused("linescan", "measure", "in.csv", "-t1ms", status=2)


def test_version_1_notes():
    output, errors = run("linescan", "measure", SAMPLES / "linescan-v1.npy", "-n1", "--print=left")
    assert abs(float(output) - 2933) < 0.5 and not errors


def test_dust_is_not_the_object():
    assert measure(line((2000, 3234), dead=[100])) == (1234.02, "")

    for speck in {"dead": [100]}, {"dead": range(100, 106)}:
        width, errors = measure(line((-500, 2500), **speck), status=1)
        assert width is None and ("runs off the end" in errors or "as narrow as dust" in errors)

    width, errors = measure(line(dead=[100, 101]), status=1)
    assert width is None and "dust or a dead pixel" in errors


def test_a_doubtful_shadow_has_no_width():
    assert measure(line((2000, 2150))) == (150, "")

    for shadows, cause in [([(0, 2000), (3000, 3600)], "runs off the end"),
                           ([(2000, 3000), (3050, 3500)], "two shadows"),
                           ([(1000, 1400), (4000, 4400)], "two shadows")]:
        width, errors = measure(line(*shadows), status=1)
        assert width is None and cause in errors

    two = line((1000, 1400), (4000, 4800))
    assert measure(two, "--window", "2-60") == (400, "")
    assert measure(two, "--min-width", "0.6mm") == (800, "")


def soft(width, penumbra):
    """Return how much of the lamp an object in the middle hides from each micrometre."""
    left, right = (np.clip(0.5 + (UM - 3550 + side * width / 2) / penumbra, 0, 1)
                   for side in (1, -1))
    return left - right


def spot(centre, sigma):
    return np.exp(-0.5 * ((UM - centre) / sigma) ** 2)


def sampled(light):
    return light.reshape(142, 50).mean(1).round().clip(0, 255).astype(int)


def test_soft_edges_and_a_bright_core():
    for light in (200 - 196 * soft(1750, 1200),
                  200 - 196 * soft(1750, 80) + 170 * soft(300, 100),
                  130 - 126 * soft(1750, 80) + 240 * soft(300, 100)):
        width, errors = measure(sampled(light))
        assert abs(width - 1750) < 2 and not errors

    width, errors = measure(sampled(200 - 196 * soft(1000, 1200)), status=1)
    assert width is None and "no dark core" in errors


def test_saturation_at_any_resolution_and_after_a_correction():
    overexposed = sampled(600 - 594 * soft(1750, 400))
    save("dark.csv", line(light=6))
    corrected = np.where(overexposed == 255, 255, overexposed - 5.5)

    for levels, options in [(overexposed, []), (overexposed & 0xf0, []), (corrected, []),
                            (overexposed, ["--dark", "dark.csv"]),
                            (overexposed & 0xf0, ["--dark", "dark.csv"]),
                            (sampled(5 + 400 * spot(3000, 200)), ["--bright"])]:
        width, errors = measure(levels, *options, status=1)
        assert width is None and "saturated" in errors

    save("flat.csv", line(light=255) & 0xf0)
    assert "is saturated" in refused("linescan", "measure", "in.csv", "--flat", "flat.csv")

    assert measure(line((2000, 3000), light=240)) == (1000, "")
    stuck = line((2000, 3000))
    stuck[120] = 255
    assert measure(stuck) == (1000, "")


def test_lost_lines_are_told():
    def losses(counts):
        save("in.csv", *[line((2000, 3000))] * len(counts), counts=counts)
        output, errors = run("linescan", "measure", "in.csv", "--json")
        readings = list(map(json.loads, output.splitlines()))
        return [r["count"] for r in readings], [r["lost"] for r in readings], errors

    assert losses([7, 8, 11])[1:] == ([0, 0, 2], "linescan: 2 exposures were lost before line 11\n")
    assert "5 exposures were lost in all" in losses([7, 10, 11, 15])[2]

    # The count goes on after 32 bits, also in a file where it has wrapped.
    end = 2**32
    for counts in [end - 1, end, end + 2], [end - 1, 0, 2]:
        assert losses(counts)[:2] == ([end - 1, end, end + 2], [0, 0, 1])


def test_min_width_says_what_an_object_is():
    assert measure(line((0, 3000), (4000, 4100)), "--min-width", "80um") == (100, "")
    assert measure(line((2000, 2400)), "--min-width", "0.5mm", status=1)[0] is None


def test_bright_measures_a_slit():
    slit = line((0, 2010), (3235, 7100))
    assert abs(measure(slit, "--bright")[0] - 1225) < 1
    assert "runs off the end" in measure(slit, status=1)[1]

    # Of two equally bright slits the wider is the object, and not the bar between them.
    slits = line((0, 1000), (1600, 4000), (5000, 7100))
    assert measure(slits, "--min-width", "1mm") == (2400, "")
    assert measure(slits, "--bright") == (1000, "")
    assert run("linescan", "measure", "in.csv", "--bright", "--print=left") == ("4000.0\n", "")


def test_bright_takes_the_brightest_spot():
    width, errors = measure(sampled(5 + 220 * spot(2000, 100) + 150 * spot(5000, 250)), "--bright")
    assert abs(width - 235) < 10 and not errors
    assert run("linescan", "measure", "in.csv", "--bright", "--print=centroid")[0] == "2000.0\n"

    for brightest, cause in (spot(0, 200), "runs off"), (spot(2025, 20), "stuck pixel"):
        light = 5 + 240 * brightest + 150 * spot(5000, 250)
        width, errors = measure(sampled(light), "--bright", status=1)
        assert width is None and cause in errors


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
    save("flickering.csv", line(), line(light=80), line())
    save("dusty.csv", (line() + wire) // 2)
    save("grey.csv", line(light=60))
    assert measure(wire, "--dark", "dark.csv", "--flat", "flat.csv") == (1000, "")

    for dark, flat, cause in [("flat.csv", "dark.csv", "swapped"), ("flat.csv", "flat.csv", "same"),
                              ("dark.csv", "wire.csv", "wire.csv: the pixels from 42")]:
        assert cause in refused("linescan", "measure", "in.csv", "--dark", dark, "--flat", flat)

    Path("mixed.csv").write_bytes(Path("dark.csv").read_bytes() + Path("long.csv").read_bytes())
    for option, name, cause in [("--dark", "long.csv", "long.csv has an integration of 20000 us"),
                                ("--dark", "mixed.csv", "integrations of 500 and 20000 us"),
                                ("--dark", "grey.csv", "is it a dark file"),
                                ("--flat", "swinging.csv", "a shadow passes over pixel 42")]:
        assert cause in run("linescan", "measure", "in.csv", option, name, status=1)[1]

    assert measure(wire, "--flat", "flickering.csv") == (1000, "")
    assert "unless that is dust" in measure(line((4000, 5000)), "--flat", "dusty.csv")[1]

    save("in.csv", wire + 0.25)
    assert "corrected already" in refused("linescan", "measure", "in.csv", "--dark", "dark.csv")
    np.save("mean.npy", wire + 0.25)
    assert run("linescan", "measure", "mean.npy", "--dark", "dark.csv") == ("1000.0\n", "")


main(globals())
