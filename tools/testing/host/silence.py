#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The tools on a remote board that stops answering, at any step."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lib.iiod import Relay, board_with_iiod, free_port
from lib.tap import main, refused


def check(iiod_port, line, command, when, *phrases):
    relay = Relay(iiod_port, command, **when)
    uri = f"ip:127.0.0.1:{relay.port}"
    done = subprocess.run([*line.split(), "-u", uri], capture_output=True, text=True, timeout=300)
    silence = time.monotonic() - relay.silent_from
    relay.hang_up()

    print(f"# {line.split()[0]} ended {silence:.1f} s after the silence at {command.decode()}")
    assert done.returncode == 1 and 0 < silence < 10, (line, command, done.stderr)
    assert len(done.stderr.splitlines()) == 1, done.stderr
    assert all(phrase in done.stderr for phrase in (uri, "silent", *phrases)), done.stderr


def test_every_tool_ends_in_time_and_says_what_is_left():
    # Each round has at most one case that gets as far as writing to each device.
    rounds = [[
        ("linescan capture -n 0 -t 3ms -o a.csv", b"READBUF", {"times": 3}, "a.csv has",
         "not put back: integration_time was 0.000500000", "may still be capturing"),
        ("depthcam capture -w 0,0,16,1 -o a.raw", b"SET ", {}, "window_width was 320"),
        ("linescan view", b"PRINT", {}, "no setting was changed"),
        ("linescan dump", b"TIMEOUT", {}, "no setting is left"),
        ("depthcam selftest", b"READ ", {}, "no setting is left"),
    ], [
        ("linescan capture -n 2 -t 2ms -o whole.csv", b"CLOSE", {}, "was 0.003000000"),
        ("depthcam view --flip", b"OPEN", {}, "flip was 0"),
    ], [
        # The long exposure runs alone, since iiod would give it any other client's time-out.
        # The wait of 8 s shows that a board that is merely exposing is not given up.
        ("ccdcam capture -e 1h -o a.fits", b"READBUF", {"delay": 8}, "back: integration_time"),
    ]]

    with board_with_iiod() as port:
        for cases in rounds:
            with ThreadPoolExecutor(len(cases)) as pool:
                list(pool.map(lambda case: check(port, *case), cases))

    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "whole.csv"]
    assert Path("a.csv").read_text().endswith(",1\n")


def test_nobody_there():
    uri = f"ip:127.0.0.1:{free_port()}"
    errors = refused("linescan", "view", "-u", uri)
    assert len(errors.splitlines()) == 1 and f"cannot reach {uri}: Connection refused" in errors


main(globals())
