#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""ccdcam's files through other people's readers, and its grades against NumPy."""

import json
import re
from pathlib import Path

import numpy as np
from astropy.io import fits
from PIL import Image

from lib import grading
from lib.ccd_frames import HEADER_BYTES, section
from lib.tap import SAMPLES, SIMBOARD, main, on_board, refused, run

SAMPLE = SAMPLES / "kai29050-v1.raw"
HOT = {"EXPTIME": 1.66, "CCD_TEMP": 40.0}


def convert(raw, name, *options):
    run("ccdcam", "convert", raw, "--force", "-o", name, *options)
    assert "verification OK" in run("fitsverify", "-q", name)[0]
    return fits.getdata(name), fits.getheader(name)


def test_version_1_sample_in_every_format():
    data, header = convert(SAMPLE, "a.fits", "--object", "it's \"M 31\" / " + "x" * 90)
    run("ccdcam", "convert", "-", "-o", "a.npy", stdin=SAMPLE.read_bytes())
    run("ccdcam", "convert", SAMPLE, "-o", "a.png", "--preview", "small.png")

    assert data.shape == (1, 6644) and data.dtype == np.uint16
    assert abs(data[0, 1:21].mean() - 500) < 10 and abs(int(data[0, 600]) - 11380) < 400
    assert (np.load("a.npy") == data).all() and (np.asarray(Image.open("a.png")) == data).all()
    assert header["OBJECT"] == "it's \"M 31\" / " + "x" * 90 and "BAYERPAT" not in header
    assert (header["EXPTIME"], header["YORGSUBF"], header["XPIXSZ"]) == (0.02, 500, 5.5)
    assert header["DATE-OBS"].startswith("2026-12-21T") and header["IMAGETYP"] == "Light Frame"


def test_version_2_sample():
    sample = SAMPLES / "kai29050-v2.raw"
    data, header = convert(sample, "a.fits", "--black", "--preview", "small.png")

    assert data.shape == (3, 128 + 4) and Image.open("small.png").size == (16, 1)
    assert abs(data[:, :128].mean() - 10880) < 50 and abs(data[:, 128:].mean()) < 25
    assert (header["XORGSUBF"], header["YORGSUBF"], header["YSKIP"]) == (560, 500, 2)
    assert (header["EXPTIME"], header["CCD-TEMP"], header["YPIXSZ"]) == (0.02, 26.85, 16.5)
    assert (header["DATASEC"], header["OVERSECA"]) == ("[1:128,1:3]", "[129:132,1:3]")
    assert "BIASSECA" not in header and "CCD-TEMP" not in convert(SAMPLE, "a.fits")[1]

    # The window's first and last pixels have one neighbour; the third defect is in a dumped row.
    Path("map.csv").write_text("x,y\n539,479\n666,482\n600,480\n100,479\n")
    data[0, 0], data[1, 127] = data[0, 1], data[1, 126]
    assert (convert(sample, "a.fits", "--black", "--defect-map", "map.csv")[0] == data).all()


def text_in(name, key):
    """Read a text as the standard says. Astropy 5.2 misreads apostrophes in a long one."""
    cards = re.findall("." * 80, Path(name).read_bytes()[:11520].decode("latin-1"), re.DOTALL)
    first = next(n for n, card in enumerate(cards) if card.startswith(f"{key:8}="))
    text = ""
    for card, following in zip(cards[first:], cards[first + 1:]):
        text += re.fullmatch("'((?:[^']|'')*)' *(/.*)?", card[10:])[1].replace("''", "'").rstrip()
        if not following.startswith("CONTINUE"):
            return text
        assert text.endswith("&")
        text = text[:-1]


def test_any_text_gives_a_valid_card():
    rng = np.random.default_rng(0)
    texts = ["'" * 68, "'" * 33, "'" * 34, "x" * 66 + "'y", "x" * 67, "x" * 68, "M&", "&" * 140,
             "x" * 65 + "&", "'" * 1000]
    texts += ["".join(rng.choice(list("''&x= "), n)).strip() for n in rng.integers(1, 200, 12)]

    for first in range(0, len(texts), 3):
        notes = dict(zip(["OBJECT", "OBSERVER", "TELESCOP"], texts[first:]))
        options = [f"--{name}={text}" for name, text in
                   zip(["object", "observer", "telescope"], notes.values())]
        header = convert(SAMPLE, "a.fits", *options)[1]
        for key, text in notes.items():
            assert text_in("a.fits", key) == text and ("'" in text or header[key] == text)


def test_only_the_shortest_exposure_is_a_bias():
    assert "no bias frame" in refused("ccdcam", "convert", SAMPLE, "--type=bias", "-o", "a.fits")
    for option in "--exposure=20ms", "--overlap":
        assert "--type bias" in refused("ccdcam", "capture", "--type=bias", option, "-o", "a.fits",
                                        status=2)


def test_nothing_is_overwritten_or_injected():
    Path("a.fits").write_text("mine")
    assert "--force" in run("ccdcam", "convert", SAMPLE, "-o", "a.fits", status=1)[1]
    assert "ASCII" in run("ccdcam", "convert", SAMPLE, "-o", "b.fits", "--object", "a\nEND",
                          status=2)[1]
    run("ccdcam", "convert", "-", "-o", "b.fits", stdin=SAMPLE.read_bytes()[:-1], status=1)
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("a.fits", "mine")]


def test_repair_from_a_map_that_a_spreadsheet_saved():
    data = convert(SAMPLE, "a.fits")[0][0].astype(int)
    expected = data.copy()
    expected[121:123] = (data[120] + data[123] + 1) // 2
    for content in ((SAMPLES / "ccdcam-v1-defects.csv").read_bytes(),
                    b'kind,x,y\n2" off,101,479\n"a ""dark"", big one",100,479\n',
                    '"Y";"X";"Kind"\r\n479,0;101;\r\n479;100;dark\r\n;;\r\n'.encode("utf-16")):
        Path("map.csv").write_bytes(content)
        assert (convert(SAMPLE, "a.fits", "--defect-map", "map.csv")[0][0] == expected).all()

    Path("map.csv").write_text("x,y\n3.000,479.000\n")
    assert np.flatnonzero(convert(SAMPLE, "a.fits", "--defect-map", "map.csv")[0][0] != data) == 24
    for row in "3.000;479;bright", "3,000;479;bright", "3.127;479;bright":
        Path("map.csv").write_text(f"x;y;kind\n{row}\n")
        assert "line 2" in refused("ccdcam", "convert", SAMPLE, "-o", "b.fits", "--defect-map",
                                   "map.csv")

    Path("map.csv").write_text("x,y,kind\n6601,1,dark\n")
    assert "line 2" in run("ccdcam", "convert", SAMPLE, "-o", "b.fits", "--defect-map", "map.csv",
                           status=1)[1]


def shade_output_b(source, name, lines, factor):
    """Dim the first lines of output b, as an object would that ends on the seam."""
    words = np.fromfile(source, "<u8")
    samples = words.view("<u2")[HEADER_BYTES // 2:][:128 * 3330 * 4].reshape(128, 3330, 4)
    samples[:lines, 22:3322, 1] = samples[:lines, 22:3322, 1] * factor
    words[-2:] = words[:-2].sum(), words[:-2].cumsum().sum()
    words.tofile(name)


def test_black_gains_and_sections():
    on_board("""
        echo 2 >/sys/kernel/debug/simboard/ccd/scene
        echo 0 >/sys/kernel/debug/simboard/ccd/noise
        echo 0 >/sys/kernel/debug/simboard/ccd/nonlinearity
        ccdcam capture --rows 2100-2351 --overscan 8,2 -o flat.raw
        ccdcam capture --rows 2035-2416 --overscan 8,2 --columns 28-6615 --skip 2 -o window.raw
        ccdcam capture --rows 2222-2229 -o thin.raw
    """)
    data, header = convert("flat.raw", "a.fits")
    assert data.shape == (252 + 4, 6644 + 16)
    for output, black, gain in zip("ABCD", (500, 430, 565, 610), (1, 1.06, 0.96, 1.03)):
        assert abs(section(data, header["BIASSEC" + output]).mean() - black) < 1
        assert abs(section(data, header["OVERSEC" + output]).mean() - black) < 1
        assert abs(section(data, header["DATASEC" + output]).mean() - black - 9520 * gain) < 15

    data = convert("flat.raw", "a.fits", "--black")[0]
    assert abs(data[:252, -37:-17].mean()) < 1
    assert convert(SAMPLE, "a.fits", "--black")[0].min() < 0

    assert (convert("flat.raw", "a.fits", "--black", "--float")[0] == data).all()

    window, header = convert("window.raw", "a.fits", "--black")
    assert (window[22:106, :6588] == data[1:252:3, 28:6616]).all() and "BIASSECB" not in header
    assert section(window, header["OVERSECD"]).shape == (64, 8)
    assert abs(section(window, header["OVERSECD"]).mean()) < 1
    matched = convert("window.raw", "a.fits", "--match-gains", "--trim")[0]
    assert matched.shape == (128, 6576)
    assert abs(matched.reshape(2, 64, 2, -1).mean((1, 3)) / 9520 - 1).max() < 0.003

    for lines, factor, cause in (126, 0.5, "larger step"), (100, 0.9, "contradict"):
        shade_output_b("flat.raw", "edge.raw", lines, factor)
        assert cause in run("ccdcam", "convert", "edge.raw", "--match-gains", "-fo", "a.fits")[1]
        assert fits.getheader("a.fits")["SCALEB"] == 1
    assert "few lines" in run("ccdcam", "convert", "thin.raw", "--match-gains", "-fo", "a.fits")[1]

    data, header = convert("flat.raw", "a.fits", "--match-gains", "--trim", "-p", "small.png")
    assert Image.open("small.png").size == (6576 // 8, 252 // 8)
    assert data.shape == (252, 6576) and "BIASSECA" not in header
    assert abs(data.reshape(2, 126, 2, -1).mean((1, 3)) / 9520 - 1).max() < 0.003


def test_exactly_the_rows_and_columns_that_are_asked_for():
    parts = {"a": "-r 2201-2213 --columns 3001-3063", "d": "-r 2240-2243 --columns 6630-6641",
             "seams": "-r 2220-2249 --columns 3-3330", "binned": "-r 2201-2212 -b 4"}
    on_board("""
        rmmod mlx75306
        for knob in noise output_mismatch nonlinearity; do
            echo 0 >/sys/kernel/debug/simboard/ccd/$knob
        done
        ccdcam capture -r 2200-2251 -e 2ms -o band.npy
        ccdcam capture -r 2225-2226 --type bias -o bias.fits
    """ + "".join(f"ccdcam capture {options} -e 2ms -o {name}.raw\n"
                  for name, options in parts.items()))
    band = np.load("band.npy").astype(int) - 500

    for name, expected, corner in [("a", band[1:14, 3001:3064], (3001, 2201)),
                                   ("d", band[40:44, 6630:6642], (6630, 2240)),
                                   ("seams", band[20:50, 3:3331], (3, 2220)),
                                   ("binned", band[1:13].reshape(3, 4, -1).sum(1), (0, 2201))]:
        data, header = convert(f"{name}.raw", "a.fits", "--black")
        assert data.shape == expected.shape and abs(data - expected).max() <= 2, name
        assert (header["XORGSUBF"], header["YORGSUBF"]) == corner

    assert [key for key in convert("a.raw", "a.fits")[1] if "SEC" in key] == \
        ["DATASEC", "TRIMSEC", "DATASECA"]
    assert fits.getval("bias.fits", "EXPTIME") < 40e-6
    assert "leave --outputs out" in refused("ccdcam", "capture", *parts["binned"].split(),
                                            "--outputs=abcd", "-o", "x.raw", status=2)


def test_colour_sensors():
    for number, name in (1, "bayer"), (2, "sparse"):
        Path("c.dtso").write_text(
            f'/dts-v1/; /plugin/; &sim_ccd {{ onnn,color-filter = "{name}"; }};')
        run(SIMBOARD, "run", "--share", ".", "--overlay", "c.dtso", "--", "sh", "-ec", f"""
            echo {number} >/sys/kernel/debug/simboard/ccd/filter
            ccdcam capture --outputs a --rows 3201-3232 -f -o bars.raw""")
        data, header = convert("bars.raw", "a.fits", "--trim", "--preview", "small.png")

        # The bars at these places are red, green and blue.
        small = np.asarray(Image.open("small.png"))
        assert [small[1, x // 8].argmax() for x in (900, 1700, 3300)] == [0, 1, 2]
        assert header.get("BAYERPAT") == ("GBRG" if name == "bayer" else None)
        assert name != "bayer" or data[0:2, 866:868].argmax() == "GBRG".index("R")


def grade(dark, flat, *options, status=0, **dark_header):
    """The dark frame has the right exposure for 27 C, unless the header is given another."""
    dark_header = {key.replace("_", "-"): value
                   for key, value in {"EXPTIME": 3.25, **dark_header}.items() if value is not None}
    for name, frame, header in ("dark.fits", dark, dark_header), ("flat.fits", flat, {}):
        if frame is not None:
            fits.writeto(name, frame, fits.Header(header), overwrite=True)
    output, errors = run("ccdcam", "grade", "--dark", "dark.fits", "--flat", "flat.fits",
                         "--mv-per-count", 0.1, "--json", *options, status=status)
    return errors if status else json.loads(output)


def test_grade_agrees_with_numpy_in_any_file():
    dark, flat = grading.synthetic(20, 1), grading.synthetic(4760, 2, noise=40)
    flat[300:900, 300:900] -= 200
    dark[1000, 1000:4000:100] += np.arange(2000, 8000, 200, dtype=np.uint16)
    flat[170:172, 170:173] //= 2
    flat[2200, 3300] //= 2
    flat[3000:3020, 5000] //= 2
    expected = grading.grade(dark, flat, 0.1)
    result = grade(dark, flat, "--defect-map", "m.csv", "--picture", "m.png", **HOT)

    assert all(abs(result[key] - value) < 0.001 for key, value in expected.items()), expected
    assert (result["grade"], result["clusters"], result["columns"]) == (2, 1, 1)
    rows = Path("m.csv").read_text().splitlines()
    assert rows[:2] == ["x,y,kind", "149,149,dark"]
    assert len(rows) == 1 + result["major_bright"] + result["major_dark"]
    assert Image.open("m.png").getpixel((21, 21)) == (255, 230, 0)

    fits.CompImageHDU(flat).writeto("flat.fits", overwrite=True)
    assert grade(dark.astype(">f4"), None, "--temperature", 40, EXPTIME=1.66) == result


def test_grade_thresholds_from_both_sides():
    dark, flat = grading.synthetic(0, 0, noise=0), grading.synthetic(4761, 0, noise=0)
    dark[100, 100:700:100] += np.array([1829, 1830, 2819, 2820, 5649, 5650], np.uint16)
    flat[200, 100:300:100] -= np.array([571, 572], np.uint16)
    dark[33, 100] = flat[100, 6610] = 60000

    cold = grade(dark, flat, "--temperature", 27)
    hot = grade(None, None, "--temperature", 40, "--exposure", "1.66s")
    assert (cold["major_bright"], cold["minor_bright"], cold["major_dark"]) == (5, 0, 1)
    assert (hot["major_bright"], hot["minor_bright"], hot["grade"]) == (1, 2, 1)


def test_grade_takes_a_default_capture():
    dark, flat = grading.synthetic(0, 1), grading.synthetic(4760, 2)
    even = grade(dark, flat)

    # The outputs' gains differ, and the read-out waits for the link from its middle on.
    flat = flat.astype(np.float32)
    flat[22:2226, 3322:-22] += 0.12 * 4760
    flat[2226:-22, 22:3322] -= 0.12 * 4760
    dark += (0.4 * (1100 - abs(np.arange(4452) - 2225.5)).clip(0)).astype(np.uint16)[:, None]

    result = grade(dark, flat, STALLTIM=6.3)
    assert result["grade"] == even["grade"] == 1 and "warnings" not in result
    assert result["global_pp_percent"] < 0.05 and result["dsnu_mvpp"] < 0.2
    assert abs(result["signal_mv"] - even["signal_mv"]) < 0.5

    for header, cause in ({"EXPTIME": None}, "--exposure"), ({"CCD_TEMP": -10.0}, "temperature"):
        result = grade(dark, None, STALLTIM=6.3, **header)
        assert result["grade"] is None and cause in result["reason"]


def test_grade_judges_each_colour_by_itself():
    dark, flat = grading.synthetic(0, 1), grading.synthetic(4760, 2)
    flat[22:-22:2, 22:-22:2] -= 2500
    flat[100, 100] -= 300
    flat[101, 201] -= 300
    result = grade(dark, flat, "--colour", "bayer")
    assert (result["major_dark"], result["grade"]) == (1, 1) and result["global_rms_percent"] < 1
    assert "--colour" in grade(None, None, status=1)


def test_no_grade_from_frames_that_cannot_be_a_dark_and_a_flat():
    dark, flat = grading.synthetic(0, 1), grading.synthetic(4760, 2)
    dark[100:3100:100, 100:6100:100] += 6000
    normalised = (dark / 65535).astype(np.float32)

    right = grade(dark, flat, EXPTIME=3.25)
    assert (right["major_bright"], right["grade"]) == (1800, None) and "warnings" not in right
    assert grade(normalised, None, PROGRAM="Siril v1.0.6") == right
    assert grade(normalised, None, "--dark-scale", 65535) == right
    assert "dark.fits has no value over 1" in grade(None, None, status=1)

    assert "dark.fits has an exposure of 0.02 s" in grade(dark, None, EXPTIME=0.02, status=1)
    assert "a part of it" in grade(dark, None, OUTPUTS="a", DATASEC="[7:6582,35:4418]", status=1)
    assert "in electrons" in grade(dark, None, BUNIT="electron", status=1)
    assert "repaired" in grade(dark, None, HISTORY="Defects were repaired from a map.", status=1)
    assert "dark.fits is no dark frame" in grade(flat, None, status=1)

    dark[100:3100:100, 100:6100:100] -= 6000
    for frame, header, cause in [(dark, {"EXPTIME": 1.66}, "--temperature"),
                                 (dark // 4, {}, "scale")]:
        result = grade(frame, None, **header)
        assert result["grade"] is None and cause in result["warnings"][0]
    assert "saturated" in grade(dark, np.minimum(flat, 5200), status=1)


def test_grade_reads_the_notes_of_a_npy():
    with open("dark.npy", "wb") as file:
        np.save(file, np.full((4452, 6652), 500, np.uint16))
        file.write((SAMPLES / "ccdcam-v1-notes.txt").read_bytes())
    command = "ccdcam", "grade", "--dark", "dark.npy", "--flat", "x", "--mv-per-count", 0.1
    assert "exposure of 0.02 s" in refused(*command)

    with open("dark.npy", "r+b") as file:
        file.seek(128 + 4452 * 6652 * 2)
        file.write((SAMPLES / "ccdcam-v2-notes.txt").read_bytes())
    assert "a dark frame takes 1.66 s" in refused(*command)


def test_grade_refuses_bad_files():
    dark = grading.synthetic(0, 0, noise=0)
    assert "under 10 mV" in grade(dark, dark, status=1)
    fits.writeto("flat.fits", dark + np.pad(np.full((4408, 6600), 999, np.uint16), 22),
                 overwrite=True)
    assert "assume about 476 mV" in run("ccdcam", "grade", "--dark", "dark.fits", "--flat",
                                        "flat.fits", "--mv-per-count", 0.1)[1]

    whole = Path("dark.fits").read_bytes()
    absurd = whole[:5760].replace(b"      6644", b"2000000000")
    for content, cause in (whole[:999999], "cut short"), (absurd, "wrong shape"), (b"x", "FITS"):
        Path("dark.fits").write_bytes(content)
        assert cause in grade(None, None, status=1)
    assert "wrong shape" in grade(dark.T, None, status=1)
    assert "NaN" in grade(np.where(dark > 560, np.float32("nan"), dark), None, status=1)


main(globals())
