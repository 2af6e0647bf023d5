#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan calibrate and linescan gauge, on stored lines of a chip with uneven pixels."""

import json
import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

from lib.line_scenes import START_NS, Chip, covered, shadow, write_lines
from lib.tap import SAMPLES, main, refused, run

LIMITS = "--limits", "1.7mm,1.8mm"
CORRECTED = "--dark", "dark.csv", "--flat", "flat.csv"
CALIBRATED = "--calibration", "g.cal"
PINS = "1.5mm=1500.csv", "2mm=2000.csv"
# Across the sensor, from -1 to 1
X = np.linspace(-1, 1, 142)


def pin(um, *where):
    """Behind optics that magnify by 1.1, and widen each shadow by 20 um"""
    return shadow(1.1 * um + 20, *where)


def prepare(chip=None, lamp=1):
    chip = chip or Chip()
    chip.record("dark.csv", 0)
    chip.record("flat.csv", lamp)
    for um in 1500, 1750, 2000:
        chip.record(f"{um}.csv", lamp * pin(um))

    run("linescan", "calibrate", "--force", "-o", "g.cal", *CORRECTED, *PINS)
    return chip


def gauge(name, *options):
    output = run("linescan", "gauge", name, "--json", *options)[0]
    return [json.loads(line) for line in output.splitlines()]


def states(chip, shares, *options, **exposure):
    """Return each line's state."""
    write_lines("in.csv", chip.expose(shares, **exposure))
    return [reading["state"] for reading in gauge("in.csv", "-i1ms", *options)]


def test_two_pins_give_the_diameter_at_any_position_and_exposure():
    chip = prepare(Chip(dark_per_ms=0.1), lamp=1 - 0.2 * X ** 2)
    shares = np.repeat([(1 - 0.2 * X ** 2) * pin(1750, x) for x in range(1600, 5600, 330)], 40, 0)

    for us, lamp in (500, 180), (60, 1500), (15000, 6):
        write_lines("in.csv", chip.expose(shares, us, lamp), us)
        readings = gauge("in.csv", *CALIBRATED, "-i40ms")
        assert np.allclose([r["mean_um"] for r in readings], [1750] * 13, atol=1.2, rtol=0)

    assert abs(float(run("linescan", "measure", "1750.csv", *CALIBRATED, "--average=64")[0])
               - 1750) < 1


def test_two_darks_follow_a_hot_sensors_dark_current():
    chip = prepare(Chip(dark_per_ms=2))
    chip.record("long.csv", 0, us=10000)
    run("linescan", "calibrate", "-o", "two.cal", *CORRECTED, "--dark", "long.csv", *PINS)

    shares = np.repeat([pin(1750, x) for x in range(1600, 5600, 130)], 40, 0)
    write_lines("in.csv", chip.expose(shares, 18000, 4), 18000)
    one, two = (np.array([r["mean_um"] for r in gauge("in.csv", "-c", name, "-i40ms")], float)
                for name in ("g.cal", "two.cal"))
    assert (abs(two - 1750) < 1.5).all() and not (abs(one - 1750) < 1.5).all()

    # That much dark current is no light.
    chip.record("off.csv", 0, us=25000)
    assert gauge("off.csv", "-c", "two.cal")[0]["state"] == "dark"

    chip.record("near.csv", 0, us=700)
    assert "too close" in refused("linescan", "gauge", "in.csv", *CORRECTED, "--dark=near.csv")


def test_a_third_pin_shows_residuals_or_a_contradiction():
    prepare()
    report = run("linescan", "calibrate", "-o", "h.cal", *CORRECTED, *PINS, "1750um=1750.csv")[0]
    residuals = [float(line.split()[-2]) for line in report.splitlines()[:3]]
    assert max(map(abs, residuals)) < 0.5 and "scale 0.90" in report and "offset -1" in report

    def refusal(*pins, status=1):
        return refused("linescan", "calibrate", "-o", "i.cal", *CORRECTED, *pins, status=status)

    assert "contradict each other" in refusal(*PINS, "1.8mm=1750.csv")
    assert "swapped" in refusal("2mm=1500.csv", "1.5mm=2000.csv")
    assert "differ by only 0 um" in refusal("1.5mm=1500.csv", "2mm=1500.csv")
    assert "no optics cause" in refusal("1.5mm=1500.csv", "3mm=2000.csv")
    assert "only 0 of its 64 lines" in refusal("1mm=flat.csv", *PINS)
    assert "needs a unit" in refusal("1.5=1500.csv", PINS[1], status=2)
    assert "is not SIZE=FILE" in refusal("1500.csv", PINS[1], status=2)
    assert "expected SIZE=FILE" in refusal(PINS[1], status=2)

    write_lines("two.csv", Chip().expose([pin(1500), pin(1600)] * 8))
    assert "record one pin" in refusal("1.5mm=two.csv", PINS[1])
    assert "exists" in refused("linescan", "calibrate", "-o", "g.cal", *PINS)
    assert "input" in refused("linescan", "calibrate", "--force", "-o", "2000.csv", *PINS)


def test_calibrations_that_do_not_fit_are_refused():
    prepare()
    text = Path("g.cal").read_text()

    def refusal(content):
        Path("bad.cal").write_text(content)
        return refused("linescan", "gauge", "1750.csv", "-c", "bad.cal")

    assert "update linescan" in refusal(text.replace("gauge 1", "gauge 2"))
    assert "cut short" in refusal(text[:-7])
    assert "line 2: expected scale" in refusal(text.replace("scale ", "scale -"))
    assert "a CSV capture" in refusal(Path("dark.csv").read_text())
    assert "neither --bright nor" in refused("linescan", "gauge", "1750.csv", *CALIBRATED,
                                             "--magnification=2", status=2)

    run("linescan", "calibrate", "-o", "part.cal", "-w20-130", *CORRECTED, *PINS)
    assert "pixels 20-130" in refused("linescan", "gauge", "1750.csv", "-c", "part.cal")
    assert abs(gauge("1750.csv", "-c", "part.cal", "-w25-125")[0]["mean_um"] - 1750) < 1


def test_version_1_of_the_calibration():
    Chip().record("in.csv", pin(1750, 2500))
    reading, = gauge("in.csv", "-c", SAMPLES / "linescan-v1-gauge.cal")
    assert abs(reading["mean_um"] - 1750) < 1


def test_a_lump_of_four_lines_shows():
    chip = prepare()
    widths = [1750] * 150 + [1900] * 4 + [1750] * 96 + [1650] + [1750] * 9
    write_lines("in.csv", chip.expose([pin(um, 3000) for um in widths]))

    good, lump, neck = gauge("in.csv", *CALIBRATED, *LIMITS, "--interval=100ms")
    assert [r["state"] for r in (good, lump, neck)] == ["ok", "high", "low"]
    assert [r["lines"] for r in (good, lump, neck)] == [100, 100, 60]
    assert [r["timestamp_ns"] - START_NS for r in (good, lump, neck)] == [0, 10 ** 8, 2 * 10 ** 8]

    assert (lump["counts"]["ok"], lump["counts"]["high"]) == (96, 4)
    assert np.allclose([lump[key] for key in ("min_um", "mean_um", "max_um", "scatter_um")],
                       [1748, 1756, 1901, 29.4], atol=2, rtol=0)
    assert 0.3 < good["scatter_um"] < 1.5 and abs(good["position_um"] - 3000 / 1.1) < 3
    assert 190 < good["light"] < 210 and good["integration_us"] == 500


def test_faults_are_states_and_never_numbers():
    chip = prepare()
    scenes = {"empty": np.ones(142), "dark": np.zeros(142), "saturated": 2 * pin(1750),
              "unclear": pin(1750, 300)}

    for state, share in scenes.items():
        chip.record("in.csv", share, 8)
        reading, = gauge("in.csv", *CALIBRATED, *LIMITS)
        assert reading["state"] == state and reading["counts"][state] == 8
        assert {reading[key] for key in reading if key.endswith("_um")} == {None}
        assert (reading["remark"] is None) == (state == "empty")

    # The worst state wins, and the figures are those of the lines that had a width.
    lines = [pin(1750), pin(1900), scenes["empty"], scenes["unclear"], scenes["dark"]]
    for count, state in enumerate(["ok", "high", "empty", "unclear", "dark"], 1):
        write_lines("in.csv", chip.expose(lines[:count] + [pin(1750)]))
        reading, = gauge("in.csv", *CALIBRATED, *LIMITS)
        assert reading["state"] == state and 1745 < reading["min_um"] < 1755


def test_dust_is_no_filament_and_a_pale_or_half_seen_one_is_not_empty():
    for seed in range(6):
        lamp = 1 - 0.06 * seed * X ** 2
        chip = prepare(Chip(seed), lamp)
        dust = [shadow(um, 500 + 30 * um, 1) for um in (40, 100, 150, 200)]
        dust += [dust[0] * dust[1] * dust[2], shadow(100, 3000)]
        unclear = [1 - depth * covered(1750, x) for depth in (0.1, 0.5) for x in (0, 900, 3500)]
        unclear += [shadow(1750, x) for x in (-800, -300, 600, 7100, 7900)]
        unclear += [shadow(300), shadow(1750, penumbra=80) + covered(1400, penumbra=80)]

        for options in CALIBRATED, CALIBRATED + LIMITS:
            assert states(chip, lamp * np.array(dust), *options) == ["empty"] * len(dust)
            assert states(chip, lamp * np.array(unclear), *options) == ["unclear"] * len(unclear)

    chip = Chip(spread=0.02)
    stuck, thin = np.where(X == X[50], 2, 1), shadow(200, penumbra=40)
    assert states(chip, [stuck, thin]) == ["empty", "empty"]
    assert states(chip, [stuck, thin], "--min-width=100um") == ["empty", "ok"]
    assert states(chip, [thin], "--limits=0.15mm,0.25mm") == ["ok"]


def test_a_step_of_the_clock_and_lost_lines():
    lines = Chip().expose([shadow(1750)] * 400)
    ms = np.arange(400) * 10 ** 6

    for step_s, expected in (-3600, [100] * 4), (3600.025, [100, 50, 25, 100, 100, 25]):
        write_lines("in.csv", lines, times=ms + (ms >= 150e6) * int(step_s * 1e9))
        assert [r["lines"] for r in gauge("in.csv", "-i0.1s")] == expected

    write_lines("in.csv", lines, counts=[*range(150), *range(180, 430)])
    assert [(r["lines"], r["lost"]) for r in gauge("in.csv", "-i0.1s")] == \
        [(100, 0), (70, 30), (100, 0), (100, 0), (30, 0)]


def test_a_file_without_times_is_one_reading():
    np.save("in.npy", Chip().expose([shadow(1750)] * 20).astype(np.uint8))
    reading, = gauge("in.npy")
    assert (reading["lines"], reading["timestamp_ns"]) == (20, None)
    assert "no exact times" in refused("linescan", "gauge", "in.npy", "-i1s")


def test_a_spoilt_row_comes_after_the_reading_before_it():
    Chip().record("in.csv", shadow(1750), 5)
    with open("in.csv", "a") as file:
        file.write("a,b\nc,d\n")

    output, errors = run("linescan", "gauge", "in.csv", status=1)
    assert "5 lines, 0 lost" in output and "line 7" in errors


def test_wrong_usage():
    Chip().record("in.csv", shadow(1750), 5)
    for option, phrase in [("-l1.8mm,1.7mm", "a lower and a higher"), ("-l1.7mm", "a lower and"),
                           ("-l1.7,1.8", "is a unit missing"), ("-t1ms", "is for a device"),
                           ("--plot=a.svg", "must end in .png")]:
        assert phrase in refused("linescan", "gauge", "in.csv", option, status=2)


def test_only_changes_are_printed_and_the_plot_keeps_a_lump():
    chip = prepare()
    write_lines("in.csv", chip.expose([pin(1750)] * 1000 + [pin(1900)] + [pin(1750)] * 999))
    output = run("linescan", "gauge", "in.csv", *CALIBRATED, *LIMITS, "-i1ms", "--changes-only",
                 "--plot=a.png")[0]
    assert [line.split()[1] for line in output.splitlines()] == ["ok", "high", "ok"]

    picture = np.array(Image.open("a.png"))
    limits, highs = (np.argwhere((picture == rgb).all(2))
                     for rgb in ((0xd0, 0x30, 0x30), (0x9f, 0xc3, 0xef)))
    low, high = limits[:, 0].max(), limits[:, 0].min()
    row, column = highs[highs[:, 0].argmin()]
    assert abs((low - row) / (low - high) - 2) < 0.06
    assert abs(column - limits[:, 1].mean()) < 4


def test_systemd_hears_of_the_start_and_a_signal_gives_the_last_reading():
    Chip().record("in.csv", shadow(1750), 15)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("notify")
        systemd.settimeout(600)
        with subprocess.Popen([shutil.which("linescan"), "gauge", "-", "--json", "-i10ms"],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL, bufsize=0,
                              env={**os.environ, "NOTIFY_SOCKET": f"{Path.cwd()}/notify"}) as p:
            p.stdin.write(Path("in.csv").read_bytes())
            assert json.loads(p.stdout.readline())["lines"] == 10

            # The last of these is from a wait that has found no more lines.
            assert [systemd.recv(99) for _ in range(3)] == [b"READY=1"] + [b"WATCHDOG=1"] * 2
            p.send_signal(signal.SIGTERM)
            assert json.loads(p.stdout.read())["lines"] == 5


main(globals())
