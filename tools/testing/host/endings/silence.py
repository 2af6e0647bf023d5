#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The tools on a remote board that stops answering, at any step."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lib.board import eventually, free_port, running_board, without_losses
from lib.relay import Relay
from lib.tap import main, refused

# Twice a second; so this many outlast the 6 s after which a silent board is given up.
SIGNS_OF_LIFE = 16


def start(line, relay):
    return subprocess.Popen([*line.split(), "-u", f"ip:127.0.0.1:{relay.port}"], text=True,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


def check_end(tool, relay):
    """The link stays open until the tool has ended, so only its own patience can end it."""
    errors = without_losses(tool.communicate(timeout=600)[1])
    relay.hang_up()

    assert relay.silent and tool.returncode == 1, (tool.args, errors)
    assert errors.count("\n") == 1 and f":{relay.port} " in errors and "silent" in errors, errors


def test_every_tool_ends_with_one_message():
    # Each round has at most one case that gets as far as claiming each device.
    rounds = [[
        ("linescan capture -n 0 -t 3ms -o a.csv", b"READBUF"),
        ("depthcam capture -w 0,0,16,1 -o a.raw", b"SET "),
        ("linescan view", b"PRINT"),
        ("linescan dump", b"TIMEOUT"),
        ("ccdcam selftest", b"READ "),
    ], [
        ("linescan capture -n 2 -t 2ms -o whole.csv", b"CLOSE"),
        ("depthcam view --flip", b"OPEN"),
    ]]

    def check(line, command):
        relay = Relay(board.port, command)
        check_end(start(line, relay), relay)

    for cases in rounds:
        with ThreadPoolExecutor(len(cases)) as pool:
            list(pool.map(lambda case: check(*case), cases))
        board.run("""
            for owner in /sys/bus/iio/devices/*/owner; do eventually reads '' $owner; done
        """)

    assert [path.name for path in Path().iterdir()] == ["whole.csv"]


def test_a_board_that_is_merely_exposing_is_not_given_up():
    board.run("echo 0 >$sim/ccd/skip_idle")
    relay = Relay(board.port)
    tool = start("ccdcam capture -e 1h -o a.fits", relay)

    eventually(lambda: relay.heard.partition(b"READBUF")[2].count(b"GETTRIG") > SIGNS_OF_LIFE
               or tool.poll() is not None)
    relay.go_silent()
    assert tool.poll() is None
    check_end(tool, relay)


def test_nobody_there():
    uri = f"ip:127.0.0.1:{free_port()}"
    errors = refused("linescan", "view", "-u", uri)
    assert len(errors.splitlines()) == 1 and f"cannot reach {uri}: Connection refused" in errors


with running_board() as board:
    main(globals())
