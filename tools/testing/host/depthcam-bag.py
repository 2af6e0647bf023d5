#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A bag's options, and its summary however the run ends. ros/readers.py has outside readers."""

import os
import struct
import zlib
from pathlib import Path

from lib.faults import with_fault_at_each_write
from lib.tap import main, refused, run
from lib.tof_frames import Camera
from lib.tof_scenes import record

FOOTER, CHUNK, CHUNK_INDEX, STATISTICS, DATA_END = 2, 6, 8, 11, 15
BAG = "depthcam", "depth", "in.raw", "--lens", 260, "-o", "a.mcap"


def records(data, at):
    """Give each record's kind and contents, up to a footer."""
    while data[at] != FOOTER:
        kind, size = struct.unpack_from("<BQ", data, at)
        yield kind, data[at + 9:at + 9 + size]
        at += 9 + size


def chunks():
    """Return the times and the contents of the chunks that the summary lists."""
    data = Path("a.mcap").read_bytes()
    assert data[:8] == data[-8:] == b"\x89MCAP0\r\n" and data[-37] == FOOTER
    summary = list(records(data, *struct.unpack_from("<Q", data, len(data) - 28)))

    found = []
    for index in (body for kind, body in summary if kind == CHUNK_INDEX):
        time, _, at, size = struct.unpack_from("<4Q", index)
        found.append((time, data[at + 49:at + size]))
        assert data[at] == CHUNK
        assert (zlib.crc32(found[-1][1]),) == struct.unpack_from("<I", data, at + 33)

    [statistics] = (body for kind, body in summary if kind == STATISTICS)
    assert struct.unpack_from("<Q", statistics) == (5 * len(found),)

    # A reader that goes from the start can find one chunk more.
    kinds = [kind for kind, _ in records(data, 8)]
    assert kinds.count(CHUNK) - len(found) in (0, 1) and kinds.count(DATA_END) == 1
    return found


def after_each(fault):
    """Twenty pictures take the summary across one move."""
    record(Camera(64, 24), [[(1000 + n, 500)] for n in range(20)])
    run(*BAG)
    whole, counts = chunks(), []
    assert Path("a.mcap").stat().st_size < sum(len(chunk) + 400 for _, chunk in whole) + 6000

    for done in with_fault_at_each_write(fault, "a.mcap", *BAG):
        kept = chunks() if Path("a.mcap").exists() else []
        assert kept == whole[:len(kept)]
        counts.append(len(kept))
        yield done, len(kept)

    assert counts == sorted(counts) and set(counts) == set(range(21))


def test_a_bag_has_its_summary_after_a_kill_at_any_write():
    assert all(done.returncode == -9 for done, _ in after_each("signal=KILL:when={}"))


def test_a_bag_has_its_summary_after_the_disk_fills_at_any_write():
    for done, count in after_each("error=ENOSPC:when={}+"):
        assert count == 20 or "No space left on device" in done.stderr
        assert count in (0, 20) or f"a.mcap has {count} picture" in done.stderr


def test_an_input_without_times_gets_those_of_the_usual_rate():
    run("depthcam", "capture", record(Camera(), [[(1000, 500)]] * 3), "-o", "in.npy")
    errors = run("depthcam", "depth", "in.npy", *BAG[3:])[1]
    assert [time for time, _ in chunks()] == [0, 20_000_000, 40_000_000]
    assert errors.count("has no times") == 1


def test_what_a_bag_cannot_be_is_refused():
    record(Camera(), [[(1000, 500)]])
    for options, cause in [(["--radial"], "along the camera's axis"), (["--frame-id="], "1 to 255"),
                           (["--frame-id", os.fsdecode(b"\xff")], "UTF-8"),
                           (["--numbered"], "is for .png"), (["--noise", "b.mcap"], "must end in"),
                           (["-o", "b.npy", "--frame-id", "a"], "is for -o FILE.mcap")]:
        command = BAG[:-2] if "-o" in options else BAG
        assert cause in refused(*command, *options, status=2)

    assert "needs --lens" in refused("depthcam", "depth", "in.raw", "-o", "a.mcap", status=2)
    Path("a.mcap").symlink_to("/dev/null")
    assert "regular file" in refused(*BAG)


main(globals())
