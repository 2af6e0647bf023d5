#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Recordings that have been cut short or joined give all their whole parts."""

import json
from pathlib import Path

import numpy as np

from lib.tap import SAMPLES, main, refused, run

LINES, TOF = SAMPLES / "linescan-v2.npy", SAMPLES / "mlx75024-v1.raw"


def readings(content, name="-"):
    """Return the count and the width of each line, and the messages."""
    if name != "-":
        Path(name).write_bytes(content)
    output, errors = run("linescan", "measure", "--json", name, stdin=content)
    return [(line["count"], line["width_um"]) for line in map(json.loads, output.splitlines())], \
        errors


def csv_of(array):
    header = "count,timestamp_ns," + ",".join(f"pixel{n}" for n in range(2, 144))
    rows = [f"{n},1," + ",".join(map(str, row)) + ",1" for n, row in enumerate(array)]
    return "\n".join([header + ",linescan_format", *rows, ""]).encode()


def test_version_2_notes_tell_each_lines_count_and_integration():
    lines, errors = readings(LINES.read_bytes())
    assert [count for count, _ in lines] == [0, 1, 2, 4, 5, 6]
    assert errors == "linescan: 1 exposures were lost before line 4\n"

    np.save("dark.npy", np.zeros((1, 142), "u1"))
    with open("dark.npy", "a") as dark:
        dark.write("opto-drivers linescan 2\nfirst_pixel 2\nintegration_us 500.0\nend\n")
    run("linescan", "measure", "-n", 5, "--dark", "dark.npy", LINES)
    assert "250" in run("linescan", "measure", "--dark", "dark.npy", LINES, status=1)[1]

    for old, new in (b"from_line 5", b"from_line 2"), (b"from_line 3 4", b"from_line 3 x"):
        Path("bad.npy").write_bytes(LINES.read_bytes().replace(old, new))
        assert "damaged" in refused("linescan", "measure", "bad.npy")


def test_lines_cut_anywhere():
    array = np.load(LINES)
    widths = [width for _, width in readings(LINES.read_bytes())[0]]
    csv = csv_of(array)

    for name, content in ("a.npy", LINES.read_bytes()), ("a.csv", csv):
        for size in range(len(content) - 3, len(content) // 2, -37):
            whole = csv[:size + 1].count(b"\n") - 1 if name == "a.csv" else (size - 128) // 142
            lines, errors = readings(content[:size], name)
            assert [width for _, width in lines] == widths[:whole], (name, size)
            assert "cut short" in errors or "not used" in errors, (name, size)


def test_lines_joined_also_after_a_cut():
    for name, content in ("a.npy", LINES.read_bytes()), ("a.csv", csv_of(np.load(LINES))):
        alone = [width for _, width in readings(content, name)[0]]
        for first, kept in (content, 6), (content[:-200], 5):
            for source in name, "-":
                lines, errors = readings(first + content, source)
                assert [width for _, width in lines] == alone[:kept] + alone, (name, kept)
                assert f"starts anew after {kept} lines" in errors


def pictures(content, *options, name="in.npy"):
    Path("in.npy").write_bytes(content)
    errors = run("depthcam", "depth", name, "--force", "-o", "out.npy", *options, stdin=content)[1]
    return np.load("out.npy").reshape(-1, 2, 16).tolist(), errors


def test_frames_cut_joined_and_piped():
    run("depthcam", "capture", TOF, "-o", "taps.npy")
    content = Path("taps.npy").read_bytes()
    whole = pictures(content)[0]
    assert len(whole) == 3 and pictures(content, name="-") == (whole, "")

    joined, errors = pictures(content * 2)
    assert joined == whole * 2 and "starts anew" in errors

    first, errors = pictures(content[:-10])
    assert first == whole[:2] and "its last 1 frames need --frequency" in errors
    assert pictures(content[:-10], "-f", "20MHz")[0] == whole

    first, errors = pictures(content[:128 + 2 * 512 + 9], "-f", "20MHz")
    assert first == whole[:2] and "2 of its 3 frames are whole" in errors


main(globals())
