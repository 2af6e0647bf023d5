#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Settings, blocks and warnings in Python, on stored captures."""

import inspect
import os
import pickle
import select
import sys
import textwrap
import warnings
from pathlib import Path

import numpy as np
import opto

from lib.examples import example_commands, stand_in_for_display
from lib.tap import SAMPLES, main, raises, run

LINES, TOF, CCD = (SAMPLES / name for name in ("linescan-v1-flat.csv", "mlx75024-v1.raw",
                                               "kai29050-v1.raw"))


def python(program):
    return run(sys.executable, "-c", "import opto\n" + textwrap.dedent(program))


def save_lines():
    levels = (100 + np.arange(10)[:, None] + np.arange(142) % 7).astype(np.uint8)
    np.save("lines.npy", levels)
    return levels


def test_each_option_is_an_attribute_and_a_keyword():
    for kind, file in [(opto.LineSensor, LINES), (opto.DepthCamera, TOF), (opto.CcdCamera, CCD),
                       (opto.RawDepthCamera, TOF), (opto.Gauge, LINES), (opto.Spectrometer, LINES)]:
        with kind(file=file) as sensor:
            names = set(sensor.options)
            assert set(inspect.signature(kind).parameters) == names | {"start", "misspelt"}
            assert {n for n in dir(kind) if type(getattr(kind, n)).__name__ == "Setting"} == names
            assert {name: getattr(sensor, name) for name in names} == next(sensor).settings


def test_so_is_each_of_the_displays():
    stand_in_for_display()

    with opto.Display("./") as display:
        names = set(display.options)
        assert set(inspect.signature(opto.Display).parameters) == names | {"misspelt"}
        assert {name for name in names if getattr(display, name)} == {"display", "brightness",
                                                                      "blink", "lamp_test"}


def test_the_countdown_example():
    for command in example_commands("countdown"):
        stand_in_for_display()
        run(*command, "./")
        assert Path("message").read_text() == "End\n"


def test_an_option_tells_what_it_takes():
    with opto.LineSensor(file=LINES) as sensor:
        time, direction, window = map(sensor.options.get, ("integration", "direction", "window"))
        assert sensor.info == opto.Info("mlx75306", str(LINES), 142, 1, 50, False)

    assert (time.type, time.unit, time.min, round(time.max, 4)) == (float, "s", 10e-6, 0.0944)
    assert (direction.type, direction.choices) == (str, ("forward", "reverse"))
    assert (window.type, window.min, window.max, window.most_values) == (int, 2, 143, 2)


def test_a_misspelt_setting_is_refused():
    for kind in AttributeError, ValueError:
        raises(kind, "did you mean 'integration'", opto.LineSensor, file=LINES, integraton=1e-3)

    with opto.LineSensor(file=LINES) as sensor:
        raises(AttributeError, "integraton", setattr, sensor, "integraton", 1e-3)


def test_errors_have_pythons_names_and_leave_the_settings():
    with opto.LineSensor(file=LINES, min_width="1mm") as sensor:
        raises(ValueError, "min_width: 'wide' is not a", setattr, sensor, "min_width", "wide")

        sensor.magnification, sensor.dark = 2, "no --such-dark.csv"
        raises(FileNotFoundError, "cannot open no --such-dark.csv", sensor.apply)
        sensor.auto_exposure = True
        raises(ValueError, "auto_exposure is for a device", next, sensor)
        raises(OSError, "window cannot change", setattr, sensor, "window", (3, 9))
        raises(ValueError, "a snap needs a device", sensor.snap)

        assert (sensor.min_width, sensor.magnification, sensor.dark) == (1e-3, 1, None)
        assert len(list(sensor)) == 2


def test_corrections_change_in_the_middle_of_a_file():
    levels = save_lines()
    dark = np.full(142, 6.5) + np.arange(142) % 2

    with opto.LineSensor(file="lines.npy") as sensor:
        plain = next(sensor)
        sensor.dark = dark
        corrected = next(sensor)
        sensor.dark = np.zeros(3)
        raises(OSError, "the dark array", next, sensor)
        assert np.array_equal(sensor.dark, dark)
        sensor.dark = None
        again = next(sensor)

    assert np.array_equal([plain.levels, corrected.levels + dark, again.levels], levels[:3])
    assert plain.settings["dark"] is None and np.array_equal(corrected.settings["dark"], dark)
    assert pickle.loads(pickle.dumps(again)).settings == plain.settings


def test_a_new_lens_and_a_new_list_replace_the_old():
    with opto.DepthCamera(file=TOF, lens=np.array(260.0), average=np.float64(1)) as camera:
        wide = next(camera)
        camera.lens = 520
        narrow = next(camera)

        for _ in range(100):
            camera.calibration = "a.cal", "b.cal"
        raises(FileNotFoundError, "a.cal", camera.apply)

    slope = [np.nanmax(p.points[..., 0] / p.points[..., 2]) for p in (wide, narrow)]
    assert np.isclose(slope[0], 2 * slope[1], rtol=1e-4)


def test_blocks_have_the_lines_of_the_iterator():
    name = SAMPLES / "linescan-v2.npy"
    lines = list(opto.LineSensor(file=name))
    with opto.LineSensor(file=name) as sensor:
        raises(ValueError, "1 to 1048576 lines", sensor.read_block, 2**32 + 1)
        blocks = sensor.read_block(1), sensor.read_block(1000)
        raises(EOFError, "no more", sensor.read_block, 1)

    for field in "levels sequence lost timestamp_ns integration_s temperature_c saturated".split():
        assert np.array_equal(np.concatenate([getattr(block, field) for block in blocks]),
                              [getattr(line, field) for line in lines], equal_nan=True), field
    assert blocks[1].first_pixel == lines[0].first_pixel


def test_a_block_comes_before_the_error_that_cuts_it_short():
    text = LINES.read_text()
    for tail, cause in (text.splitlines()[1].replace(",", ",x") + "\n", "line 4"), \
            (text.replace("pixel2,", "unused,"), "different windows"):
        Path("in.csv").write_text(text + tail)
        with opto.LineSensor(file="in.csv") as sensor:
            assert len(sensor.read_block(10)) == 2
            raises(OSError, cause, sensor.read_block, 10)

        sensor = opto.LineSensor(file="in.csv")
        sensor.read_block(10)
        raises(OSError, cause, sensor.close)


def test_the_start_of_a_block_that_is_given_up_counts_as_lost():
    header, first, second = LINES.read_text().splitlines(keepends=True)
    reading, writing = os.pipe()
    os.write(writing, (header + first).encode())

    with opto.LineSensor(file=f"/proc/self/fd/{reading}") as sensor:
        raises(TimeoutError, "did not come", sensor.read_block, 2, timeout=0)
        os.write(writing, second.encode())
        assert next(sensor).lost == 1


def is_readable(sensor, seconds):
    return bool(select.select([sensor], [], [], seconds)[0])


def test_the_descriptor_follows_a_pipe_a_pause_and_the_end():
    header, first, second = LINES.read_text().splitlines(keepends=True)
    reading, writing = os.pipe()
    os.write(writing, (header + first + second).encode())

    with opto.LineSensor(file=f"/proc/self/fd/{reading}", start=False) as sensor:
        assert not is_readable(sensor, 0.3)

        # The second line waits in the library, and no longer in the pipe.
        sensor.start()
        for _ in range(2):
            assert is_readable(sensor, 0) and sensor.read(timeout=0)

        # It also wakes by itself, so a slow machine may need several tries to find it quiet.
        assert any(sensor.read(timeout=0) is None and sensor.window and not is_readable(sensor, 0)
                   for _ in range(1000))
        os.write(writing, first.encode())
        assert is_readable(sensor, 0) and sensor.read(timeout=0)

        os.close(writing)
        raises(EOFError, "no more", sensor.read, timeout=0)
        assert is_readable(sensor, 0)


def test_each_sensor_warns_and_with_a_code():
    header, first, second = LINES.read_text().splitlines(keepends=True)
    Path("gap.csv").write_text(header + first + "9" + second)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for _ in range(2):
            list(opto.LineSensor(file="gap.csv"))

    assert [(w.message.code, w.filename) for w in caught] == [(opto.WarningCode.LOSS, __file__)] * 2
    assert not globals().get("__warningregistry__")


def test_a_million_changes_take_no_memory():
    save_lines()
    output = python("""
        import os, resource
        import numpy as np
        sensor = opto.LineSensor(file="lines.npy")
        for changes in 10000, 1000000:
            for number in range(changes):
                sensor.magnification = 1 + number
                if number % 1000 == 0:
                    sensor.dark = np.full(142, 6)
                if number % 300 == 0:
                    assert sensor.magnification == 1 + number
            print(resource.getrusage(0).ru_maxrss, len(os.listdir("/proc/self/fd")))
    """)[0]

    (kib, files), (later_kib, later_files) = (map(int, row.split()) for row in output.splitlines())
    assert later_kib - kib < 1024 and later_files == files


def test_a_sensor_can_be_made_after_the_main_thread_has_ended():
    assert python(f"""
        import threading
        def work():
            threading.main_thread().join()
            print(len(list(opto.LineSensor(file="{LINES}"))))
        threading.Thread(target=work).start()
    """) == ("2\n", "")


main(globals())
