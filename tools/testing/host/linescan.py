#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan's files, against an independent encoder and other people's readers."""

import binascii
import csv
import random
from pathlib import Path

import numpy as np
from PIL import Image

from lib.readouts import decode, readout
from lib.tap import main, on_board, run

rng = random.Random(75306)


def test_decode_any_resolution_and_window():
    for bits in 8, 4, 2, 1:
        windows = [(rng.randint(2, 143), rng.randint(2, 143)) for _ in range(200)]
        windows += [(9, end) for end in range(9, 20) for _ in range(30)]
        frames = [readout(bits, *window, counter=i % 256, dac=rng.randint(0, 255))
                  for i, window in enumerate(windows)]
        text = "\n".join(data.hex(" ") for data, _ in frames)
        decoded = decode(text, "--bits", bits)[0]

        assert [d["pixels"] for d in decoded] == [pixels for _, pixels in frames]
        assert [[d["first"], d["last"]] for d in decoded] == [sorted(w) for w in windows]
        assert decoded[255]["frame"] == 255 and decoded[0]["dark"] == 0
        assert decoded[0]["zebra"] == {8: 200, 4: 192}.get(bits, 128)
        assert decoded[0].get("temperature_c") == (85.1 if bits == 8 else None)
        assert decode(text)[0] == decoded


def test_version_1_dump_still_opens():
    sample = Path(__file__).parent.parent / "samples/linescan-v1-dump.txt"
    decoded, errors = decode(sample.read_text(), status=1)
    assert [len(d["pixels"]) for d in decoded] == [142]
    assert "line 2: ADC test bytes out of limits" in errors

    tolerated, errors = decode(sample.read_text(), "--analog-checks", "count")
    assert tolerated[1:] == decoded and len(tolerated[0]["pixels"]) == 142
    assert "line 2: ADC test bytes out of limits; decoded all the same" in errors


def test_decode_names_bad_lines_and_goes_on():
    good, pixels = readout()
    flipped = good[:50] + bytes([good[50] ^ 4]) + good[51:]
    lines = [flipped.hex(), good.hex(), good[:-1].hex(), "00" * 159, "E0 zz", "", "ab" * 9000,
             readout(4)[0].hex(), good.hex()]
    decoded, errors = decode("\n".join(lines), "--bits", 8, status=1)

    assert [d["pixels"] for d in decoded] == [pixels, pixels]
    expected = ["1: CRC", "3: CRC mismatch, and 158 bytes", "4: no answer", "5: not bytes in hex",
                "7: wrong length", "8: wrong length for --bits 8"]
    assert len(errors.splitlines()) == len(expected)
    assert all(f"dump: line {text}" in errors for text in expected), errors


def test_decode_as_people_save_it():
    data = readout(8, 40, 20)[0]
    spaced = data.hex(" ")
    expected = decode(spaced)[0] * 2
    lines = [spaced.upper(), data.hex(), data.hex(":"), data.hex("\t") + " # first try",
             ", ".join(hex(byte) for byte in data), spaced.replace(" ", "\u00a0"),
             ";".join(f'"0X{byte:02X}"' for byte in data) + ";"]
    for line in lines:
        for ending in "\n", "\r\n", "\r":
            for mark, encoding in [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"),
                                   ("\ufeff", "utf-16-be")]:
                text = f"{mark}{line}{ending}# \U0001f4a1\u0a0d{ending * 2}{line}"
                assert decode(text.encode(encoding))[0] == expected, (line, ending, encoding)


def test_decode_names_what_is_wrong_with_utf_16():
    line = readout()[0].hex(" ") + "\n"
    for encoding in "utf-16-le", "utf-16-be":
        assert "needs a byte-order mark" in decode(line.encode(encoding), status=1)[1]

        half_a_pair = f"\ufeff{line}\ud83d{line}".encode(encoding, "surrogatepass")
        frames, errors = decode(half_a_pair, status=1)
        assert len(frames) == 1 and "line 2 is not valid UTF-16" in errors


def test_zeros_from_a_power_cut_spoil_only_their_line():
    line = readout()[0].hex(" ") + "\n"
    frames, errors = decode(line + "\0" * 4096 + line * 2, status=1)
    assert len(frames) == 2 and "line 2: not bytes in hex" in errors


def test_decode_has_no_temperature_after_tz0():
    data = bytearray(readout(previous=(0xe1, 0, 0))[0])
    data[12] = 6
    data[-2:] = binascii.crc_hqx(data[:-2], 0x1d0f).to_bytes(2, "big")
    assert decode(data.hex())[0][0]["temperature_c"] is None


def test_decode_refuses_what_is_no_dump():
    assert "no read-outs" in decode("\n", status=1)[1]
    assert "longer than 1 MiB" in run("linescan", "decode", "/dev/zero", status=1)[1]
    assert "Is a directory" in run("linescan", "decode", ".", status=1)[1]
    assert "not bytes in hex" in decode(b"\n" + rng.randbytes(5000), status=1)[1]


def test_wrong_usage():
    for arguments, cause in [
        ("", "no command"), ("scan", "unknown command"), ("decode", "expected FILE"),
        ("decode --bits 3 x", "not one of"), ("capture -t 5us", "outside 10us to 94.4ms"),
        ("capture -t 500", "outside"), ("capture -t fast", "not a time"),
        ("capture -o a.jpg", ".csv, .npy or .png"), ("capture -w 9-3", "rising range"),
        ("capture -n 1.5", "whole number"), ("capture -n", "needs a value"),
        ("view --frob", "unknown"), ("view --gpio 0:1", "go with --spidev"),
        ("view now", "unexpected argument"), ("view --uri ip:", "needs a host"),
    ]:
        assert cause in run("linescan", *arguments.split(), status=2)[1], arguments
    assert "--dark FILE.csv" in run("linescan", "measure", "--help")[0]
    assert run("linescan", "--version")[0].startswith("linescan (opto-drivers) ")


def test_every_format_holds_the_same_lines():
    on_board("""
        cd /sys/kernel/debug/simboard/line0
        echo 0 | tee wire_swing_um >noise_millilsb
        cd /share
        for type in csv npy PNG; do linescan capture -n 5 -w 30-129 -o a.$type; done
        linescan capture -n 5 -w 30-129 --zoom 3 -o zoomed.png
        echo 5000 >/sys/kernel/debug/simboard/line0/light_nw_cm2
        linescan capture -n 5 -w 30-129 -o dim.npy
        echo 0 >/sys/kernel/debug/simboard/line0/light_nw_cm2
        linescan capture -n 5 -w 30-129 -o dark.npy
        linescan capture -n 5 -w 30-129 --dark dim.npy -o difference.npy
    """)
    with open("a.csv") as file:
        table = [[int(row[f"pixel{n}"]) for n in range(30, 130)] for row in csv.DictReader(file)]
    lines = np.load("a.npy")

    assert lines.dtype == np.uint8 and lines.shape == (5, 100)
    assert lines[0, 0] > 180 and lines[0, 43] < 10
    assert (lines == table).all() and (lines == np.asarray(Image.open("a.PNG"))).all()
    assert (lines.repeat(3, axis=1) == np.asarray(Image.open("zoomed.png"))).all()
    assert run("linescan", "measure", "a.npy")[0] == run("linescan", "measure", "a.csv")[0]
    assert abs(float(run("linescan", "measure", "a.npy", "-n1", "--print=centroid")[0]) - 3550) < 3

    difference = np.load("dark.npy") - np.load("dim.npy").astype(float)
    assert (np.load("difference.npy") == difference).all() and difference.min() < -10


main(globals())
