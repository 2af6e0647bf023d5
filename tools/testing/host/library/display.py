#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The display and the list of devices, from Python on the board itself."""

import math
import os
import re
import select
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import opto

from lib.tap import TOP, main, raises, run

SIM = Path("/sys/kernel/debug/simboard")
BIG, SMALL = "max6951::display", "max6950::display"
DASHES = "40 40 40 40 40"


def shown(model):
    return (SIM / f"display{model}/display").read_text().strip()


def test_the_board_lists_what_it_has():
    found = opto.devices()
    assert [info.chip for info in found] == ["mlx75306", "mlx75024", "kai29050", *["max6951"] * 2]
    assert [info.name for info in found[3:]] == [BIG, SMALL]

    with opto.LineSensor(device=found[0].name, start=False) as sensor:
        assert sensor.info == found[0] and opto.devices() == found


def test_text_numbers_bars_and_segments():
    with opto.Display(SMALL) as display:
        assert display.info.width == 5
        for show, value, expected in [
            (display.text, "1.2°", "86 5b 63 00 00"), (display.number, 12, "00 00 00 06 5b"),
            (display.number, 1.23456, "86 5b 4f 66 7d"), (display.number, math.nan, DASHES),
            (display.bar, 0.3, "36 30 00 00 00"), (display.segments, range(5), "00 01 02 03 04"),
        ]:
            show(value)
            assert shown(1) == expected, (value, shown(1))

        raises(ValueError, "has 5 digits, not 1", display.segments, [1])
        raises(ValueError, "longer than 1021 bytes", display.text, "1" * 2000)
        display.number(-2.25, decimals=1)

    assert shown(1) == "00 00 40 db 4f"


def test_chips_in_a_row_and_on_spidev():
    with opto.Display(all=True) as display:
        display.text("000000001")
        assert (shown(0)[-2:], shown(1)[:2]) == ("3f", "06")
        raises(ValueError, "takes 14 digits of 13", display.text, "1" * 14)
        display.text("1" * 13 + "7", first=13)
        assert display.shown[:5] == bytes([0x07, 0, 0, 0, 0x06]) and shown(0).startswith("07 00")

    # Closing gives the lock up.
    for text, expected in ("1", "06"), ("2", "5b"):
        with opto.Display(spidev="/dev/spidev0.4", digits=4) as display:
            display.text(text)
        assert shown(2).startswith(expected)


def test_a_setting_shows_at_once_and_leaves_the_others():
    with opto.Display(brightness=3) as display:
        assert (display.brightness, display.blink) == (3, "off")
        run("seg7", "brightness", 9)
        display.blink = "fast"
        assert run("seg7", "show")[0].endswith("brightness 9, blink fast\n")

        raises(ValueError, "brightness: 16 is outside", setattr, display, "brightness", 16)
        display.blink = "off"


def test_a_shared_display_refuses_nobody_and_tells_what_others_show():
    with opto.Display(SMALL, share=True) as display:
        display.number(2)
        run("seg7", "number", "-d", SMALL, 1)
        assert display.shown == bytes([0, 0, 0, 0, 0x06])


def test_the_digits_are_claimed_from_their_first_use_whatever_thread_made_that():
    with opto.Display(SMALL) as display:
        run("seg7", "number", "-d", SMALL, 1)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(display.number, 2).result()

        assert f"(pid {os.getpid()} " in run("seg7", "number", "-d", SMALL, 1, status=1)[1]

    run("seg7", "number", "-d", SMALL, 1)


def test_a_local_sensor_can_be_polled():
    with opto.LineSensor(rate=20, count=5, max_age=0) as sensor:
        while sensor.tally.results < 5:
            select.select([sensor], [], [])
            sensor.read(timeout=0)

        assert not list(sensor)


def test_a_failed_or_killed_program_leaves_dashes():
    def fail():
        with opto.Display(SMALL) as display:
            display.number(1)
            raise KeyError("no reading")

    raises(KeyError, "no reading", fail)
    assert shown(1) == DASHES

    if not (child := os.fork()):
        display = opto.Display(SMALL)
        display.number(1)
        os.kill(os.getpid(), signal.SIGKILL if shown(1) != DASHES else signal.SIGTERM)

    assert os.waitpid(child, 0)[1] == signal.SIGKILL
    while shown(1) != DASHES:
        time.sleep(0.1)


def test_the_manuals_example():
    blocks = re.findall(r"^\.\. code:: python\n((?:\n|    .*\n)+)", Path(MANUAL).read_text(), re.M)
    example, = (textwrap.dedent(block) for block in blocks if "Display" in block)

    exec(example)
    assert shown(0).startswith("00 00 00 00 00 86 5b")


MANUAL = os.path.abspath("libopto.rst")
if not SIM.exists():
    files = __file__, TOP / "tools/testing/host/lib", TOP / "Documentation/libopto.rst"
    sys.exit(subprocess.call([TOP / "tools/testing/python-on-board", "arm64-6.12", *files]))

main(globals())
