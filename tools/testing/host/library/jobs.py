#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The gauge and the spectrometer in Python and C: on stored lines, and on the board's iiod."""

import contextlib
import re
import select
import signal
import textwrap
import warnings

import numpy as np
import opto

from lib.board import running_board
from lib.examples import example_commands
from lib.line_scenes import Chip, bands, shadow, write_lines
from lib.relay import Relay
from lib.tap import TOP, main, raises, run

N = np.arange(142)
# Of the model
NM = 385 + 2.25 * N + 0.001 * N ** 2


def scene(**settings):
    board.run("".join(f"echo {value} >$sim/line0/{name}\n" for name, value in settings.items()))


@contextlib.contextmanager
def spectrometers_scene():
    run("linescan", "wavelengths", "-o", "scale.cal", "--lines",
        ",".join(f"{n + 2}={NM[n]}" for n in (0, 50, 100, 141)))
    scene(lamp=1, light_nw_cm2=10000, dark_millilsb_ms=1000)
    try:
        yield
    finally:
        scene(lamp=0, light_nw_cm2=50000, dye_milli=0)


def test_a_gauge_on_a_file_takes_new_limits():
    chip = Chip()
    write_lines("in.csv", chip.expose([shadow(1750)] * 29 + [np.ones(142)]))
    darks = [chip.record("a.csv", 0), chip.record("b.csv", 0, us=5000)]

    with opto.Gauge(file="in.csv", interval="10ms", dark=darks,
                    flat=chip.expose(np.ones((64, 142)))) as gauge:
        assert gauge.levels is None and gauge.limits is None and gauge.dark == tuple(darks)
        first = next(gauge)
        assert (first.state, first.lines, first.sequence) == ("ok", 10, 9)
        assert abs(first.mean_um - 1750) < 2 and gauge.levels.min() < 3

        gauge.limits = 1.8e-3, 1.9e-3
        second, third = gauge

    # The line that had begun the second interval was judged by the old limits.
    assert (second.state, second.newly_lost, second.lost) == (opto.State.LOW, 1, 1)
    assert np.allclose(second.settings["limits"], (1.8e-3, 1.9e-3))
    assert (third.state, third.counts["low"], third.counts["empty"]) == ("empty", 8, 1)


def test_a_spectrometer_on_a_file_gives_a_spectrum_for_each_average():
    chip, light = Chip(), bands(NM, (550, 1, 40))
    write_lines("in.csv", chip.expose([light / 2] * 32 + [light * 2] * 32))

    with opto.Spectrometer(file="in.csv", average=32, dark=chip.record("dark.csv", 0),
                           reference=chip.record("reference.csv", light)) as spectrometer:
        raises(ValueError, "needs a device", spectrometer.take_dark)
        half, clipped = spectrometer

    assert half.wavelength_nm is None and list(half.pixel) == list(N + 2) and half.lines == 32
    assert np.allclose(half.absorbance[light > 0.3], 0.301, atol=0.01, rtol=0)
    assert (half.status[0], clipped.status[72]) == (opto.PixelStatus.UNLIT,
                                                    opto.PixelStatus.SATURATED)
    assert next(opto.Spectrometer(file="in.csv")).absorbance is None


def test_the_filament_example():
    for command in example_commands("filament"):
        readings = [line.split() for line in run(*command, board.uri)[0].splitlines()]
        widths = np.array([(words[1], words[3]) for words in readings], float)

        # A machine that stalls for half a second makes the sensor absent.
        assert len(readings) == 5 and {words[0] for words in readings} <= {"low:", "absent:"}
        assert abs(np.nanmedian(widths) - 1234) < 8


def test_a_polled_gauge_can_snap_and_outlives_its_connection():
    relay = Relay(board.port)

    def await_state(state):
        while not (reading := gauge.read(timeout=0)) or reading.state != state:
            select.select([gauge], [], [])
        return reading

    with opto.Gauge(uri=f"ip:127.0.0.1:{relay.port}", interval=0.1, rate=100) as gauge:
        assert gauge.integration is None and abs(await_state("ok").mean_um - 1234) < 5

        gauge.pause()
        gauge.integration = 20e-6
        assert any(gauge.snap().counts["dark"] for _ in range(100))
        gauge.start()

        relay.hang_up()
        assert await_state("absent").remark
        assert await_state("dark").integration_s == 20e-6

    board.run('eventually reads "" $(iio_device mlx75306)/owner')


def test_the_spectrometers_page_and_its_example():
    page = (TOP / "Documentation/spectrometer.rst").read_text()
    program, = re.findall(r"^\.\. code:: python\n((?:\n|    .*\n)+)", page, re.MULTILINE)
    program = textwrap.dedent(program).replace("start=", f"uri='{board.uri}', start=")
    steps = iter([{}, {"light_nw_cm2": 0}, {"light_nw_cm2": 10000, "dye_milli": 500}])
    printed = []

    with spectrometers_scene():
        exec(program, {"input": lambda _: scene(**next(steps)), "print": printed.append})
        absorbance, _, nm, _ = printed[0].split()
        assert abs(float(absorbance) - 0.5) < 0.01 and abs(float(nm) - 520) < 6

        for name, light in ("dark", 0), ("reference", 10000):
            scene(dye_milli=0, light_nw_cm2=light)
            run("linescan", "capture", "-u", board.uri, "-n64", "-t2ms", "-o", f"{name}.csv")

        scene(dye_milli=300)
        for command in example_commands("absorbance"):
            output = run(*command, board.uri)[0]
            nm, values = np.array(re.findall(r"(.*) nm: (.*)", output), float).T
            assert len(nm) > 80 and np.allclose(values, bands(nm, (520, 0.3), slit=30), atol=0.02)


def test_a_new_integration_needs_a_new_dark_and_keeps_the_reference():
    with spectrometers_scene(), opto.Spectrometer(uri=board.uri, average=32) as spectrometer:
        spectrometer.take_reference()
        chosen = spectrometer.integration
        scene(light_nw_cm2=0)
        spectrometer.take_dark()

        spectrometer.integration = 2 * chosen
        raises(OSError, "record the dark file at that time", spectrometer.snap)
        spectrometer.take_dark()

        scene(light_nw_cm2=4000)
        spectrum = spectrometer.snap()

    assert abs(spectrum.integration_s / chosen - 2) < 0.01
    assert abs(np.nanmedian(spectrum.transmittance) - 0.4) < 0.003


# A wait that never ends must fail the suite, and not hang it.
signal.alarm(2400)
warnings.simplefilter("ignore", opto.CaptureWarning)
with running_board() as board:
    main(globals())
