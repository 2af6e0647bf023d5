#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A sensor that is opened once, and then set, paused and snapped, on the board's iiod."""

import os
import select
import signal
import subprocess
import sys
import textwrap
import time
import warnings
from pathlib import Path

import numpy as np
import opto

from lib.board import running_board
from lib.relay import Relay
from lib.tap import main, raises, run

SMALL = 32, 60, 32, 8
BAND = {"rows": (2224, 2227), "exposure": "1ms"}
BRIGHT, DIM = 50000, 20000


def light(nw_cm2):
    board.run(f"echo {nw_cm2} >$sim/line0/light_nw_cm2")


def on_board(device, attribute):
    return board.run(f"cat $(iio_device {device})/{attribute}").strip()


def test_an_open_sensor_tells_what_it_is_and_exposes_nothing():
    with opto.LineSensor(uri=uri, start=False) as sensor:
        assert sensor.info == opto.Info("mlx75306", sensor.info.name, 142, 1, 50, True)
        assert (sensor.integration, sensor.window, sensor.bits) == (500e-6, (2, 143), 8)
        assert (sensor.rate, sensor.pattern, sensor.analog_checks) == (None, "none", "drop")
        assert on_board("mlx75306", "buffer/enable") == "0"
        raises(ValueError, "is paused", next, sensor)
        raises(OSError, "uri cannot change", setattr, sensor, "uri", "local:")
        name = sensor.info.name

    opto.LineSensor(uri=uri, device=name, start=False).close()


def test_a_remote_board_lists_its_sensors():
    assert [info.chip for info in opto.devices(uri)] == ["mlx75306", "mlx75024", "kai29050"]
    raises(ValueError, "uri needs a host", opto.devices, "ip:")


def test_a_changed_setting_holds_for_the_very_next_line():
    light(DIM)
    with opto.LineSensor(uri=uri, max_age=0) as sensor:
        first = next(sensor)
        sensor.integration, sensor.window = "1.00004ms", (10.0, 130.0)
        second = next(sensor)

        assert sensor.integration == second.integration_s == second.settings["integration"] == 1e-3
        assert (first.settings["integration"], first.settings["window"]) == (500e-6, (2, 143))
        assert (second.first_pixel, len(second.levels)) == (10, 121)
        assert 1.8 < np.median(second.levels) / np.median(first.levels) < 2.1
        assert second.sequence - second.lost == 1

        sensor.integration = None
        assert next(sensor).integration_s == 500e-6


def test_settings_take_effect_together_or_not_at_all():
    with opto.LineSensor(uri=uri, rate=500, integration="1ms") as sensor:
        sensor.integration, sensor.bits = "5ms", 4
        raises(ValueError, "rate: 500 lines a second leave no time", next, sensor)
        assert (sensor.integration, sensor.bits) == (1e-3, 8)
        assert next(sensor).integration_s == 1e-3

        sensor.integration = "5ms"
        sensor.rate = 100
        assert next(sensor).integration_s == 5e-3
        assert float(on_board("mlx75306", "sampling_frequency")) == 100


def test_a_snap_is_exposed_after_the_call():
    for running in True, False:
        with opto.LineSensor(uri=uri, max_age=0, start=running) as sensor:
            light(BRIGHT)
            bright = sensor.snap()
            light(DIM)
            dim = sensor.snap()

            assert np.median(dim.levels) < 0.5 * np.median(bright.levels)
            assert on_board("mlx75306", "buffer/enable") == str(int(running))


def test_a_pause_keeps_the_device_and_the_count():
    with opto.LineSensor(uri=uri, max_age=0) as sensor:
        last = sensor.read_block(5)
        sensor.pause()
        assert on_board("mlx75306", "buffer/enable") == "0"
        assert str(os.getpid()) in on_board("mlx75306", "owner")

        sensor.start()
        line = next(sensor)
        assert line.sequence - line.lost == 5 and line.timestamp_ns > last.timestamp_ns[-1]


def test_stale_lines_are_skipped_and_counted_unless_that_is_turned_off():
    for max_age in None, 0:
        light(BRIGHT)
        began = time.monotonic()
        with opto.LineSensor(uri=uri, rate=200, max_age=max_age) as sensor, \
                warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            first = next(sensor)
            waited = time.monotonic() - began
            light(DIM)
            time.sleep(waited + 0.6)
            later = next(sensor)

        is_dim = np.median(later.levels) < 0.5 * np.median(first.levels)
        told = [w.message.code for w in caught if "max_age" in str(w.message)]
        assert later.sequence - later.lost == 1
        if max_age is None:
            assert is_dim and later.lost >= 100 and told == [opto.WarningCode.LOSS]
        else:
            assert not is_dim and not told


def test_a_block_has_each_line_or_counts_it_as_lost():
    light(BRIGHT)
    with opto.LineSensor(uri=uri, rate=500, window=(10, 130), count=450) as sensor:
        raises(TimeoutError, "did not come", sensor.read_block, 400, timeout=0)
        blocks = sensor.read_block(400), sensor.read_block(400)
        raises(EOFError, "no more", sensor.read_block, 1)

    assert [block.levels.shape for block in blocks] == [(400, 121), (50, 121)]
    assert np.array_equal(np.concatenate([b.sequence - b.lost for b in blocks]), np.arange(450))
    assert (np.diff(blocks[0].timestamp_ns) > 0).all() and blocks[0].settings["rate"] == 500


def test_a_sensor_whose_count_is_used_up_is_free_and_can_start_again():
    for kind, options in [(opto.LineSensor, {}), (opto.DepthCamera, {"window": SMALL}),
                          (opto.CcdCamera, BAND)]:
        with kind(uri=uri, count=1, **options) as sensor:
            next(sensor)
            assert on_board(sensor.info.chip, "owner") == ""
            assert not list(sensor)

            sensor.start()
            assert len(list(sensor)) == 1


def test_the_depth_camera_changes_its_window_and_its_flip():
    with opto.DepthCamera(uri=uri, window=SMALL, flip=True, max_age=0, modulation=20e6,
                          integration=250e-6) as camera, warnings.catch_warnings():
        warnings.simplefilter("error")
        first = next(camera)
        camera.window, camera.flip, camera.modulation = (0, 0, 48, 2), False, ("20MHz", 16e6)
        second = next(camera)

        assert (first.mm.shape, second.mm.shape) == ((8, 32), (2, 48)) and second.mm.all()
        assert (first.sequence, second.sequence, second.lost) == (0, 2, 0)
        assert on_board("mlx75024", "flip") == "0" and camera.modulation == (20e6, 16e6)

        camera.integration, camera.rate = "5ms", 1000
        raises(ValueError, "cannot set sampling_frequency", camera.apply)
        camera.lens = 260
        assert camera.snap().points.shape == (2, 48, 3) and camera.integration == 250e-6


def test_one_thread_polls_two_sensors():
    with opto.LineSensor(uri=uri, rate=50, count=30, max_age=0) as sensor, \
            opto.RawDepthCamera(uri=uri, window=SMALL, iq=True, count=2, max_age=0) as camera:
        results = {sensor: [], camera: []}
        running = list(results)

        while running:
            for ready in select.select(running, [], [])[0]:
                try:
                    while result := ready.read(timeout=0):
                        results[ready].append(result)
                except EOFError:
                    running.remove(ready)

    assert [line.sequence - line.lost for line in results[sensor]] == list(range(30))
    assert [frame.samples.shape for frame in results[camera]] == [(2, 8, 32)] * 2


def test_polling_for_a_slow_frame_is_not_falling_behind():
    # The simulated read-out takes many times the default max_age.
    with opto.CcdCamera(uri=uri, rows=(2200, 2251), exposure="1ms") as camera:
        longest_absence, image = 0, None
        while not image:
            left = time.monotonic()
            select.select([camera], [], [])
            longest_absence = max(longest_absence, time.monotonic() - left)
            image = camera.read(timeout=0)

    # A host that has held this program up for longer has made it fall behind.
    assert image.lost == 0 or longest_absence > 0.5


def test_a_program_that_seldom_asks_and_never_waits_gets_results():
    with opto.LineSensor(uri=uri, max_age="10ms") as sensor, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(300):
            time.sleep(0.2)
            if sensor.read(timeout=0):
                break

        assert sensor.tally.results == 1


def test_a_program_that_polls_hears_of_a_silent_board():
    def poll(sensor):
        while select.select([sensor], [], []):
            sensor.read(timeout=0)

    relay = Relay(board.port, b"READBUF")
    with opto.LineSensor(uri=f"ip:127.0.0.1:{relay.port}", max_age=0) as sensor:
        raises(OSError, "has gone silent", poll, sensor)

    relay.hang_up()
    board.run("eventually reads '' $(iio_device mlx75306)/owner")


def test_a_paused_sensor_gives_read_outs_and_its_two_special_pixels():
    with opto.LineSensor(uri=uri, start=False, pattern="zebra12") as sensor:
        assert len(sensor.read_out()) == 159 and sensor.snap().zebra_level >= 140

        sensor.pattern, sensor.bits = None, 4
        assert len(sensor.read_out()) < 100 and sensor.snap().dark_level <= 40

        sensor.start()
        raises(ValueError, "a device that is paused", sensor.read_out)


def test_a_ccds_frame_is_stored_with_its_cut_and_the_boards_clocks_come_back():
    with opto.CcdCamera(uri=uri, start=False, columns=(101, 110), **BAND) as camera:
        image = camera.snap()
        Path("a.raw").write_bytes(camera.frame_bytes())

        for given, taken in ("reverse", "reverse"), (None, "forward"):
            camera.vertical_clocks = given
            assert camera.vertical_clocks == on_board("kai29050", "vertical_clocks") == taken

    stored, = opto.CcdCamera(file="a.raw")
    assert stored.first_column == 101 and np.array_equal(stored.pixels, image.pixels)


def test_the_ccds_supplies_rise_once_and_fall_with_the_claim():
    with opto.CcdCamera(uri=uri, start=False, **BAND) as camera:
        board.run("reads 0 $sim/ccd/powered")
        assert camera.snap().pixels.shape == (4, 6644)

        # This fault would strike if the supplies rose again.
        board.run("echo 1 >$sim/ccd-esd/enable_error")
        camera.columns, camera.exposure = (100, 163), 2e-3
        image = camera.snap()
        camera.start()
        camera.rows = 2222, 2229
        assert next(camera).pixels.shape == (8, 64)
        board.run("reads 1 $sim/ccd-esd/enable_error; echo 0 >$sim/ccd-esd/enable_error")

        assert image.pixels.shape == (4, 64) and image.integration_s == image.settings["exposure"]
        assert abs(camera.exposure - 2e-3) < 1e-5 and image.sequence == 1

    board.run("reads 0 $sim/ccd/powered")


def test_the_supplies_fall_if_a_paused_program_is_killed():
    program = f"""
        import opto, time
        camera = opto.CcdCamera(uri="{uri}", start=False, **{BAND})
        print(camera.snap().sequence, flush=True)
        time.sleep(2400)
    """
    with subprocess.Popen([sys.executable, "-c", textwrap.dedent(program)],
                          stdout=subprocess.PIPE) as python:
        assert python.stdout.readline() == b"0\n"
        board.run("reads 1 $sim/ccd/powered")
        python.kill()

    board.run("eventually reads '' $(iio_device kai29050)/owner; reads 0 $sim/ccd/powered")


def test_a_forked_child_leaves_its_parents_sensor_alone():
    output = run(sys.executable, "-c", textwrap.dedent(f"""
        import opto, os, sys
        sensor = opto.LineSensor(uri="{uri}", integration="3ms")
        next(sensor)
        if not os.fork():
            try:
                next(sensor)
            except PermissionError as error:
                print(error)
            sys.exit(0)
        os.wait()
        print(len(sensor.read_block(100)))
    """))[0]
    assert "not to a forked child" in output and output.endswith("100\n")


# A wait that never ends must fail the suite, and not hang it.
signal.alarm(2400)
with running_board() as board:
    uri = board.uri
    main(globals())
