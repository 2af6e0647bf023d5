#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The installed library and Python module, and the manual's examples, on the board's iiod."""

import ast
import os
import re
import signal
import subprocess
import sys
import textwrap
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import opto
from astropy.nddata import CCDData

from lib.board import eventually, running_board, without_losses
from lib.examples import example_commands
from lib.relay import Relay
from lib.tap import TOP, main, raises, run

WIRE_UM = 1234
SMALL = "32,60,32,8"


def examples(language):
    page = (TOP / "Documentation/libopto.rst").read_text().replace("ip:192.168.1.20", uri)
    blocks = re.findall(rf"^\.\. code:: {language}\n((?:\n|    .*\n)+)", page, re.MULTILINE)
    return [textwrap.dedent(block) for block in blocks]


def run_example(word, then=""):
    """Run the one Python example that has this word. Return what it prints."""
    text, = (example for example in examples("python") if word in example)
    return run("env", "MPLBACKEND=agg", sys.executable, "-c", text + then)


def settings(device):
    """Return every attribute of the device itself, and its integration time."""
    channel = "intensity2" if device == "mlx75306" else "intensity0"
    return (run("iio_attr", "-u", uri, "-c", device, channel, "integration_time")[0],
            [run("iio_attr", "-u", uri, "-d", device, name)[0] for name in {
                "mlx75306": ["resolution"],
                "mlx75024": ["window_width", "sampling_frequency", "trigger_mode"],
                "kai29050": ["window_height", "trigger_mode"],
            }[device]])


def test_the_width_gauge_in_c():
    Path("gauge.c").write_text(*examples("c"))
    flags = run("pkg-config", "--cflags", "--libs", "libopto")[0].split()
    run("cc", "-Wall", "-Wextra", "-Werror", "-fsanitize=address", "gauge.c", *flags)

    output, errors = run("./a.out", uri)
    widths = [float(line.split()[0]) for line in output.splitlines()]
    assert len(widths) == 10 and np.allclose(widths, WIRE_UM, atol=10)
    assert not without_losses(errors)
    assert "--uri needs a host" in run("./a.out", "ip:", status=1)[1]


def outputs_of(example):
    """Return the numbers that its programs in C and in Python print, a row a line."""
    outputs = (run(*command, uri)[0] for command in example_commands(example))
    return np.array([[re.findall(r"-?[\d.]+", line) for line in output.splitlines()]
                     for output in outputs], float)


def test_the_line_sensors_programs_in_examples():
    widths, sweeps = outputs_of("width"), outputs_of("sweep")
    assert widths.shape == (2, 10, 1) and np.allclose(widths, WIRE_UM, atol=10)

    steps = np.diff(sweeps[..., 1])
    assert (sweeps[..., 0] == [100, 200, 300, 400]).all()
    assert steps.min() > 10 and np.allclose(steps, steps.mean(), rtol=0.1)


def test_the_cameras_programs_in_examples():
    distances, bands = outputs_of("distance"), outputs_of("band")
    assert distances.shape == (2, 1, 1) and np.allclose(distances, 2700, atol=200)
    assert (bands[..., 0] == range(2224, 2228)).all()
    assert bands[..., 1].min() > 10 and np.allclose(*bands[..., 1], rtol=0.02)


def test_the_live_plot():
    levels = np.array(ast.literal_eval(run_example("matplotlib", "print(list(map(float, "
                                                   "curve.get_ydata())))")[0]))

    # The wire swings, so its shadow is smeared in the mean.
    assert len(levels) == 142 and 0 < levels.min() < 0.9 * levels.max() and levels.max() > 50


def test_the_search_for_an_integration():
    seconds, peak = map(float, run_example("start=False")[0].split())
    assert seconds > 100e-6 and abs(peak - 200) < 10


def test_the_example_that_polls():
    width, distance = map(float, run_example("select.select")[0].split())
    assert abs(width - WIRE_UM) < 10 and abs(distance - 2700) < 300


def test_a_lost_line_is_counted():
    with opto.LineSensor(uri=uri, integration="2ms", max_age=0) as sensor:
        lines = [next(sensor)]
        board.run("echo 3 >$sim/line0/faults/crc; eventually reads 0 $sim/line0/faults/crc")
        while lines[-1].sequence < len(lines) + 2:
            lines.append(next(sensor))

    assert all(line.sequence == number + line.lost for number, line in enumerate(lines))
    assert lines[-1].lost >= 3


def test_a_doubtful_result_gives_a_warning():
    for options, expected in ({}, 0), ({"pattern": "columns"}, 1):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            with opto.DepthCamera(uri=uri, window=SMALL, max_age=0, **options) as camera:
                next(camera)

        assert [warning.category for warning in caught] == [opto.CaptureWarning] * expected


def test_the_point_cloud():
    assert run_example("room.xyz") == ("", "")
    run("depthcam", "depth", "-u", uri, "--lens", 260, "--z", "-o", "z.npy")

    cloud, z = np.loadtxt("room.xyz"), np.load("z.npy")
    assert len(cloud) > 70000 and abs(np.median(cloud[:, 2]) * 1000 - np.median(z[z != 0])) < 10


def test_the_frame_for_astropy():
    assert run_example("astropy") == ("", "")
    run("ccdcam", "capture", "-u", uri, *"-e 20ms -r 2200-2251 --black -o tool.npy".split())

    band, expected = CCDData.read("band.fits"), np.load("tool.npy")
    assert band.shape == expected.shape == (52, 6644), (band.shape, expected.shape)
    assert band.meta["YORGSUBF"] == 2200
    assert abs(band.meta["EXPTIME"] - 0.02) < 1e-4
    assert np.corrcoef(band.data.ravel(), expected.ravel())[0, 1] > 0.99


def test_a_window_is_where_it_was_asked_for():
    run("depthcam", "capture", "-u", uri, "-w", SMALL, "-n", 1, "-o", "a.raw")
    first_row, rows = np.fromfile("a.raw", "<u4", 2, offset=32 + 4 * 15)
    assert (first_row, rows) == (60, 8)


def test_plain_pylibiio_and_the_order_of_its_channels():
    listing = "print([channel.id for channel in device.channels])"
    levels, names = map(ast.literal_eval, run_example("iio.Context", listing)[0].splitlines())

    dark = np.flatnonzero(np.array(levels) < max(levels) / 2)
    assert len(levels) == 142 and abs(len(dark) - WIRE_UM / 50) < 2 and np.ptp(dark) < len(dark)
    assert names.index("intensity100") < names.index("intensity11")


def test_two_sensors_from_two_threads():
    before = settings("mlx75306"), settings("mlx75024")

    # The camera starts last, since iiod gives every client the time-out of the last.
    with opto.LineSensor(uri=uri, integration="600us", count=300) as sensor, \
            opto.DepthCamera(uri=uri, window=SMALL, integration=300e-6, count=4,
                             flying_pixels=0, max_age=0) as camera, \
            ThreadPoolExecutor(2) as pool:
        lines, pictures = pool.map(list, (sensor, camera))

    assert len(lines) == 300 and abs(lines[-1].shadow.width_um - WIRE_UM) < 10
    assert lines[0].integration_s == 600e-6
    assert [picture.sequence for picture in pictures] == [1, 3, 5, 7]
    assert pictures[0].mm.shape == (8, 32) and pictures[0].mm.all()
    assert before == (settings("mlx75306"), settings("mlx75024"))


def test_depthcam_follows_the_camera_until_ctrl_c():
    before = settings("mlx75024")
    with subprocess.Popen(["depthcam", "depth", "-u", uri, "-w", SMALL, "--flying-pixels=0", "-o-"],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tool:
        pictures = np.frombuffer(tool.stdout.read(3 * 8 * 32 * 2), "<u2")
        tool.send_signal(signal.SIGINT)
        errors = tool.communicate()[1]

    assert len(pictures) == 3 * 8 * 32 and pictures.all()
    assert (tool.returncode, errors) == (0, b"") and settings("mlx75024") == before


def test_ctrl_c_ends_an_exposure_of_an_hour():
    board.run("echo 0 >$sim/ccd/skip_idle")
    before = settings("kai29050")
    program = f"""
        import opto, signal
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        with opto.CcdCamera(uri="{uri}", exposure="1h", rows="2200-2251") as camera:
            print(camera.read(timeout=0), flush=True)
            next(camera)
    """
    with subprocess.Popen([sys.executable, "-c", textwrap.dedent(program)], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as python:
        assert python.stdout.readline() == "None\n" and settings("kai29050") != before
        python.send_signal(signal.SIGINT)
        errors = python.communicate(timeout=300)[1]

    assert "KeyboardInterrupt" in errors and settings("kai29050") == before


def test_a_program_that_fails_or_forgets_leaves_the_device_as_it_was():
    before = settings("mlx75306")
    run(sys.executable, "-c",
        f"import opto; sensor = opto.LineSensor(uri='{uri}', bits=4); next(sensor); 1 / 0",
        status=1)
    assert settings("mlx75306") == before

    # The driver refuses this rate only after it has taken the other settings.
    before = settings("mlx75024")
    raises(ValueError, "cannot set sampling_frequency", opto.DepthCamera, uri=uri, window=SMALL,
           integration="5ms", rate=1000)
    assert settings("mlx75024") == before


def test_a_busy_device_is_named_before_any_setting_is_tried():
    with opto.DepthCamera(uri=uri, window=SMALL, external=True) as camera:
        assert camera.read(timeout=0.2) is None
        before = settings("mlx75024")
        raises(OSError, "in use by this program itself", opto.DepthCamera, uri=uri, flip=True)

        errors = run("depthcam", "view", "-u", uri, "-t", "1ms", status=1)[1]
        assert f"(pid {os.getpid()} " in errors and settings("mlx75024") == before


def test_a_killed_program_leaves_the_device_as_it_was():
    before = settings("kai29050")
    run(sys.executable, "-c", f"""if True:
        import opto, os
        camera = opto.CcdCamera(uri="{uri}", exposure="1h", rows="2200-2251")
        os.kill(os.getpid(), 9)
    """, status=-signal.SIGKILL)

    eventually(lambda: settings("kai29050") == before)
    board.run("eventually reads 0 $sim/ccd/powered")


def test_a_sensor_outlives_the_thread_that_made_it_and_a_forked_child():
    with ThreadPoolExecutor(1) as pool:
        sensor = pool.submit(opto.LineSensor, uri=uri, integration="3ms").result()

    with sensor:
        if not (child := os.fork()):
            sensor.close()
            os._exit(0)
        os.waitpid(child, 0)

        assert str(os.getpid()) in board.run("cat $(iio_device mlx75306)/owner")
        assert all(next(sensor).integration_s == 3e-3 for _ in range(300))


def test_a_silent_board_is_an_error_and_leaves_nothing_behind():
    def leftovers():
        """Count the library's threads and the sockets, without those of Python's relay."""
        sockets = len(os.listdir("/proc/self/fd")) - len(relay.sockets)
        return len(os.listdir("/proc/self/task")) - threading.active_count(), sockets

    # The board goes silent while the program waits for data, and while it stops the capture.
    for command in b"READBUF", None:
        relay = Relay(board.port, command)
        before = leftovers()

        with opto.LineSensor(uri=f"ip:127.0.0.1:{relay.port}", integration="3ms") as sensor:
            if command:
                raises(OSError, "has gone silent", list, sensor)
            else:
                relay.go_silent()
                raises(OSError, "has gone silent", sensor.pause)

        eventually(lambda: leftovers() == before)
        relay.hang_up()
        board.run('eventually reads "" $(iio_device mlx75306)/owner')


# A wait that never ends must fail the suite, and not hang it.
signal.alarm(2400)
with running_board() as board:
    uri = board.uri
    main(globals())
