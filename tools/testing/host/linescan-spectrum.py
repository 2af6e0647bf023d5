#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan wavelengths and linescan spectrum, on stored lines of a chip with uneven pixels."""

import csv
import io
import re
from pathlib import Path

import numpy as np
from PIL import Image

from lib.line_scenes import Chip, bands, write_lines
from lib.tap import SAMPLES, main, refused, run

N = np.arange(142)
NM = 380 + 2.3 * N + 0.0012 * N ** 2
MERCURY = (404.66, 0.4), (407.78, 0.03), (435.83, 0.85), (546.07, 1), (576.96, 0.13), (579.07, 0.13)
SEPARATE = (404.66, 0.3), (435.83, 0.6), (508.58, 0.4), (546.07, 0.5), (643.85, 0.3)
OTHERS = (467.8, 1), (590, 0.9), (690, 0.2)
FLUORESCENT = ((404.66, 0.1), (435.83, 0.3), (450, 0.06, 22), (487.7, 0.25, 4), (542.4, 0.7, 2),
               (546.07, 0.4), (578, 0.1, 1), (587.6, 0.2, 3), (599.7, 0.07, 1), (611.6, 1, 1),
               (625.7, 0.1, 2), (631.1, 0.15, 1), (709, 0.1, 3))
LINES = ",".join(f"{nm}nm" for nm, _ in SEPARATE)
WHITE = bands(NM, (450, 0.7, 12), (545, 0.8, 45), (610, 0.4, 35))
DYE = bands(NM, (520, 0.8, 30))
COMPARED = "--dark", "dark.csv", "--reference", "reference.csv"


def spectrum(*arguments):
    """Return the columns by name."""
    output = run("linescan", "spectrum", *arguments)[0]
    header, *rows = csv.reader(io.StringIO(output))
    return {name: np.array(values, str if name == "reason" else float)
            for name, values in zip(header, zip(*rows))}


def scale_error(nm, lines, *options, between=(404, 644)):
    """Calibrate on lamp.csv. Return the worst error within that range, and the report."""
    report = run("linescan", "wavelengths", "lamp.csv", "--lines", lines, "--force", "-o", "w.cal",
                 *options)[0]
    columns = spectrum("lamp.csv", "--wavelengths", "w.cal")
    assert (np.diff(columns["wavelength_nm"]) > 0).all()

    truth = nm[columns["pixel"].astype(int) - 2]
    errors = abs(columns["wavelength_nm"] - truth)
    return errors[(truth > between[0]) & (truth < between[1])].max(), report


def refusal(lines, *options, status=1):
    return refused("linescan", "wavelengths", "lamp.csv", "--lines", lines, "-o", "x.cal", *options,
                   status=status)


def test_lines_are_found_among_taller_peaks_in_either_direction():
    for seed in range(8):
        nm = (NM + 2 * seed - 7)[::-1 if seed % 2 else 1]
        Chip(seed).record("lamp.csv", bands(nm, *SEPARATE, *OTHERS), 16)

        error, report = scale_error(nm, LINES)
        assert error < 0.4
        assert len(re.findall(r"nm: pixel [\d.]+, residual [-+]0\.[0-3]\d nm", report)) == 5


def test_the_fluorescent_preset_allows_for_blends():
    for seed in range(8):
        nm = (NM + 2 * seed - 7)[::-1 if seed % 2 else 1]
        Chip(seed).record("lamp.csv", bands(nm, *FLUORESCENT), 16)

        error, report = scale_error(nm, "fluorescent", between=(430, 620))
        assert error < 0.8 and "544.50 nm (a blend)" in report

        # Whoever names mercury's green line may not know of terbium's beside it.
        error, report = scale_error(nm, "404.66,435.83,487.7,546.07,611.6", between=(404, 620))
        assert error < 0.8 and "544.50 nm (a blend)" in report


def test_mercury_fits_its_mirror_image_until_one_line_is_placed():
    Chip().record("lamp.csv", bands(NM, *MERCURY), 16)
    choices = re.findall(r"(\d+)=404.8nm", refusal("mercury"))
    assert sorted(map(int, choices)) == [13, 85]

    assert scale_error(NM, "mercury,13=404.8nm", between=(404, 580))[0] < 0.4
    assert scale_error(NM, "13=404.66,435.83,546.07,576.96,579.07", between=(404, 580))[0] < 0.4


def test_a_lamp_that_lacks_the_lines_gives_no_scale():
    rng = np.random.default_rng(1)
    for _ in range(6):
        peaks = [(nm + rng.uniform(-12, 12), rng.uniform(0.3, 1)) for nm in range(410, 700, 40)]
        Chip().record("lamp.csv", bands(NM, *peaks), 4)
        assert re.search("do not match|ambiguous", refusal(LINES))

    Chip().record("lamp.csv", 0)
    assert "shows no peak" in refusal(LINES)


def test_a_saturated_line_is_refused_and_another_peak_is_not():
    Chip().record("lamp.csv", bands(NM, *SEPARATE, (435.83, 1.5)), 4)
    assert "is saturated" in refusal(LINES)

    Chip().record("lamp.csv", bands(NM, *SEPARATE, (600, 2)), 4)
    assert scale_error(NM, LINES)[0] < 0.4


def test_a_degree_takes_two_lines_more():
    Chip().record("lamp.csv", bands(NM, *SEPARATE), 16)
    assert "takes 4 separate lines" in refusal("404.66,435.83,546.07", status=2)
    assert "takes 4 separate lines" in refusal("404.66,435.83,576.96,579.07", status=2)
    assert "takes 5 separate" in refusal("404.66,435.83,546.07,643.85", "--degree=3", status=2)
    assert "do not match" in refusal(LINES, "--degree=1")
    assert scale_error(NM, LINES, "--degree=3")[0] < 0.4

    assert "not a wavelength" in refusal("neon", status=2)
    assert "outside 200nm" in refusal("4046.6", status=2)


def test_pixels_by_hand_need_no_lamp():
    by_hand = [f"{n + 2}={NM[n]:.2f}nm" for n in (10, 40, 90, 130)]
    run("linescan", "wavelengths", "--lines", ",".join(by_hand), "-o", "w.cal")
    Chip().record("in.csv", WHITE, 1)
    for name in "w.cal", SAMPLES / "linescan-v1-wavelengths.cal":
        assert np.allclose(spectrum("in.csv", "--wavelengths", name)["wavelength_nm"], NM,
                           atol=0.02, rtol=0)

    assert "no scale of degree 2" in refused("linescan", "wavelengths", "-o", "x.cal", "--lines",
                                             ",".join(by_hand + ["70=560nm"]))

    text = Path("w.cal").read_text()
    for content, phrase in [(text.replace("wavelengths 1", "wavelengths 2"), "update linescan"),
                            (text[:-5], "cut short"),
                            (re.sub("terms_nm.*", "terms_nm 500 1 0.1 0", text), "of its own")]:
        Path("bad.cal").write_text(content)
        assert phrase in refused("linescan", "spectrum", "in.csv", "--wavelengths", "bad.cal")


def record_dye(us=2000):
    chip = Chip(dark_per_ms=2)
    chip.record("dark.csv", 0, us=2000)
    chip.record("reference.csv", WHITE, us=2000, lamp=50)
    chip.record("dye.csv", WHITE * 10 ** -DYE, us=us, lamp=50)
    return chip


def test_absorbance_transmittance_and_intensity():
    chip = record_dye()
    scale = "--wavelengths", SAMPLES / "linescan-v1-wavelengths.cal"

    columns = spectrum("dye.csv", *scale, *COMPARED, "--absorbance")
    assert list(columns)[:2] == ["wavelength_nm", "absorbance"]
    lit = ~np.isnan(columns["absorbance"])
    assert np.allclose(columns["absorbance"][lit], DYE[lit], atol=0.01, rtol=0)
    assert lit[WHITE > 0.1].all() and not lit[WHITE < 0.06].any()
    assert set(columns["reason"][lit]) == {""} and set(columns["reason"][~lit]) == {"unlit"}

    shares = spectrum("dye.csv", *COMPARED, "--transmittance")["transmittance"]
    assert np.allclose(shares[lit], 10 ** -DYE[lit], atol=0.02, rtol=0)
    assert np.allclose(spectrum("reference.csv", "--dark", "dark.csv")["intensity"],
                       200 * WHITE * chip.gain, atol=0.5, rtol=0)


def test_other_integrations_are_combined_rightly_or_refused():
    chip = record_dye(us=6000)
    command = "dye.csv", *COMPARED, "--absorbance"
    assert "record the dark file at that time" in refused("linescan", "spectrum", *command)

    for us in 6000, 9000:
        chip.record("long.csv", 0, us=us)
        columns = spectrum(*command, "--dark", "long.csv")
        peak = abs(NM - 520) < 15
        assert np.allclose(columns["absorbance"][peak], DYE[peak], atol=0.005, rtol=0)
        assert columns["reason"][abs(NM - 600).argmin()] == "saturated"

    chip.record("long.csv", 0, us=5000)
    assert "from 2000 to 5000" in refused("linescan", "spectrum", *command, "--dark", "long.csv")

    np.save("plain.npy", chip.expose([WHITE] * 4, 2000, 50))
    assert "does not tell" in refused("linescan", "spectrum", "plain.npy", *COMPARED)

    Path("mixed.csv").write_text(Path("dye.csv").read_text() + Path("reference.csv").read_text())
    assert "record it at one time" in refused("linescan", "spectrum", "mixed.csv")


def test_a_pixel_without_a_value_has_its_reason():
    chip = record_dye()
    lines = chip.expose([WHITE * (abs(N - 60) > 2)] * 64, 2000, 50)
    lines[7, 80] = 255
    write_lines("dye.csv", lines, 2000)
    lines = chip.expose([WHITE] * 64, 2000, 50)
    lines[9, 90] = 255
    write_lines("reference.csv", lines, 2000)

    for option, reasons in [("--absorbance", ["opaque", "saturated", "reference saturated"]),
                            ("--transmittance", ["", "saturated", "reference saturated"]),
                            ("--force", ["", "saturated", ""])]:
        _, values, seen, _ = spectrum("dye.csv", *COMPARED, option).values()
        assert list(seen[[60, 80, 90]]) == reasons and ((seen != "") == np.isnan(values)).all()


def test_captures_that_would_give_wrong_values_are_refused():
    chip = record_dye()

    def refusal(*options, status=1):
        return refused("linescan", "spectrum", *options, "--absorbance", "-oa.csv", status=status)

    assert "need both" in refusal("dye.csv", *COMPARED[2:], status=2)
    assert "was the sensor covered" in refusal("dye.csv", "--dark=reference.csv",
                                               "--reference=dark.csv")
    assert "almost no light" in refusal("dye.csv", "--dark=dark.csv", "--reference=dark.csv")

    write_lines("coarse.csv", chip.expose([WHITE] * 4, 2000, 50) // 16 * 16, 2000)
    assert "8 bits" in refusal("coarse.csv", *COMPARED)
    write_lines("corrected.csv", chip.expose([WHITE] * 4, 2000, 50) - 0.5, 2000)
    assert "count twice" in refusal("corrected.csv", *COMPARED)


def test_the_plot_has_its_peak_and_its_labels():
    record_dye()
    run("linescan", "spectrum", "dye.csv", *COMPARED, "--absorbance", "-o", "a.png")
    picture = np.array(Image.open("a.png"))

    curve = np.argwhere((picture == (0x1f, 0x5f, 0xbf)).all(2))
    top = curve[curve[:, 0] <= curve[:, 0].min() + 8, 1].mean()
    assert abs((top - 120) / 640 * 141 - DYE.argmax()) < 1

    black = (picture == 0).all(2)
    assert black[-30:].any() and black[:, :30].any() and black[420:440].any()


main(globals())
