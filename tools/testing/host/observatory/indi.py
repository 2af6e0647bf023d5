#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""indi_opto_ccd as installed, with a colour sensor that has a thermometer."""

import os
import shutil
import signal
import subprocess
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import opto
from astropy.io import fits

from lib.board import eventually, running_board, set_knobs
from lib.indi import DEVICE, serving
from lib.relay import Relay
from lib.tap import SAMPLES, main, run

USUAL = {"scene": 0, "filter": 1, "noise": 1, "nonlinearity": 0, "temperature_k": 300,
         "light_permille": 1000, "skip_idle": 1}
DARK, FLAT = 1, 2
# Across both seams, which are at 3288 and 2192
MIDDLE = 3088, 2160, 400, 64


def scene(**knobs):
    set_knobs(board, "ccd", **USUAL | knobs)


def await_supplies(powered):
    board.run(f"eventually reads {powered} $sim/ccd/powered")


def quarters(data):
    return data.reshape(2, len(data) // 2, 2, -1).mean((1, 3))


def test_the_list_of_drivers_has_it():
    program = Path(shutil.which("indi_opto_ccd"))
    [entries] = [path / "usr/share/indi/indi_opto.xml" for path in program.parents[1:4]
                 if (path / "usr/share/indi/indi_opto.xml").exists()]
    driver = ElementTree.parse(entries).find("devGroup[@group='CCDs']/device/driver")
    assert (driver.get("name"), driver.text) == (DEVICE, program.name)


def test_it_saves_its_uri_and_keeps_the_supplies_up_while_connected():
    with serving(Path.cwd()) as server:
        server.set("CONNECTION", "Alert", CONNECT="On")
        server.set("OPTO_URI", URI=board.uri)

    with serving(Path.cwd()) as server:
        server.connect()
        board.run("reads 1 $sim/ccd/powered")
        for name, value in dict(MAX_X=6576, MAX_Y=4384, PIXEL_SIZE=5.5, BITSPERPIXEL=16).items():
            assert float(server.get(f"CCD_INFO.CCD_{name}")) == value

        # This fault would stop an exposure that had to raise a supply.
        board.run("echo 1 >$sim/ccd-esd/enable_error")
        server.choose(*MIDDLE)
        server.expose(0.001)
        board.run("reads 1 $sim/ccd-esd/enable_error; echo 0 >$sim/ccd-esd/enable_error")

        server.set("CONNECTION", "Idle", DISCONNECT="On")
        await_supplies(0)

        server.connect()
        os.kill(server.driver_pid(), signal.SIGKILL)
        await_supplies(0)


def test_exact_sub_frames_with_their_pattern_and_their_bins():
    scene(noise=0)
    with opto.CcdCamera(uri=board.uri, rows=(2202, 2249), exposure=0.002, black=True, trim=True,
                        count=1) as camera:
        band = next(camera).pixels

    with serving() as server:
        server.connect(board.uri)
        frames = {"RGGB": (0, 2168, 6576, 48), "BGGR": (3281, 2185, 13, 9),
                  "GRBG": (6575, 2200, 1, 1), "GBRG": (700, 2171, 50, 4)}
        for colours, (x, y, width, height) in frames.items():
            server.choose(x, y, width, height)
            assert server.get("CCD_CFA.CFA_TYPE") == colours

            data, header = server.expose(0.002)
            assert (data == band[y - 2168:, x:][:height, :width] + 1000).all()
            assert (header["BAYERPAT"], header["XORGSUBF"], header["YORGSUBF"]) == (colours, x, y)

        for n in 2, 3, 4:
            server.choose(1001, 2170, 101, 19, n)
            data, header = server.expose(0.002)
            part = band[2:, 1001:][:19 // n * n, :101 // n * n]
            assert abs(data - 1000 - part.reshape(19 // n, n, -1, n).sum((1, 3))).max() <= n * n / 2
            assert header["XBINNING"] == header["YBINNING"] == n and "BAYERPAT" not in header

        scene(scene=FLAT)
        assert (server.expose(0.02)[0] == 65535).all()


def test_what_cannot_be_done_gives_alert():
    with serving() as server:
        server.connect(board.uri)
        server.set("CCD_BINNING", "Alert", HOR_BIN=2, VER_BIN=1)
        server.set("CCD_BINNING", HOR_BIN=3)
        assert server.get("CCD_BINNING.VER_BIN") == "3"
        server.set("CCD_FRAME", "Alert", X=6500, Y=0, WIDTH=77, HEIGHT=10)

        for seconds, side in (3601, 64), (0.00002, 64), (0.001, 2):
            server.set("CCD_ABORT_EXPOSURE", ABORT="On")
            server.choose(*MIDDLE[:2], side, side, 3)
            server.set("CCD_EXPOSURE", "Alert", CCD_EXPOSURE_VALUE=seconds)

        server.choose(*MIDDLE)
        scene(skip_idle=0)
        server.set("CCD_EXPOSURE", "Busy", CCD_EXPOSURE_VALUE=3600)
        server.set("CCD_FRAME", "Alert", X=0, Y=0, WIDTH=10, HEIGHT=10)
        board.run("eventually reads 1 $(iio_device kai29050)/buffer/enable")
        board.run("echo 1 >$sim/ccd/faults/clock_lost")
        server.await_value("CCD_EXPOSURE._STATE", "Alert")

        board.run("echo 0 >$sim/ccd/faults/clock_lost")
        server.await_value("CCD_TEMPERATURE._STATE", "Ok")
        server.expose(0.001)


def test_a_countdown_and_an_abort():
    scene(skip_idle=0)
    with serving() as server:
        server.connect(board.uri)
        server.choose(*MIDDLE)
        server.set("CCD_EXPOSURE", "Busy", CCD_EXPOSURE_VALUE=3600)
        eventually(lambda: 0 < float(server.get("CCD_EXPOSURE.CCD_EXPOSURE_VALUE")) < 3599)

        server.set("CCD_ABORT_EXPOSURE", ABORT="On")
        board.run("eventually reads 0 $(iio_device kai29050)/buffer/enable")
        assert server.get("CCD_EXPOSURE._STATE") == "Idle"
        board.run("reads 1 $sim/ccd/powered")

        # The simulation takes longer than the countdown, and a new exposure replaces an old one.
        server.set("CCD_EXPOSURE", "Busy", CCD_EXPOSURE_VALUE=3600)
        assert server.expose(0.3)[1]["EXPTIME"] == 0.3


def test_a_dark_has_no_seam_its_dark_current_and_its_own_times():
    scene(scene=DARK, temperature_k=299)
    with serving() as server:
        server.set("OPTO_OPTIONS", GAINS=SAMPLES / "ccdcam-v1.gains")
        server.connect(board.uri)
        server.choose(*MIDDLE)
        eventually(lambda: abs(float(server.get("CCD_TEMPERATURE.CCD_TEMPERATURE_VALUE")) - 25.85)
                   < 0.01)
        assert server.get("CCD_TEMPERATURE._PERM") == "ro"

        bias, header = server.expose(5, kind="BIAS")
        assert np.ptp(quarters(bias)) < 1.5 and abs(bias.mean() - 1002) < 2
        assert (header["EXPTIME"], header["IMAGETYP"]) == (31e-6, "Bias Frame")
        assert (header["GAINB"], header["CCD-TEMP"]) == (1.39, 25.85)

        dark, dark_header = server.expose(600, kind="DARK")
        expected = 600 * 7 * 2 ** ((299 - 313.15) / 7) * 0.68
        assert abs(np.median(dark[:32, :200]) - 1000 - expected) < 6
        assert (dark_header["EXPTIME"], dark_header["IMAGETYP"]) == (600, "Dark Frame")
        run("fitsverify", "-q", "image.fits")

        # An exposure lasts whole ticks of 25 ns.
        after = server.expose(0.00100002)[1]
        assert after["EXPTIME"] == 0.001000025

        # The board's clock has leapt with the dark, and this machine's has not.
        times = [datetime.fromisoformat(each["DATE-OBS"]) for each in (header, dark_header, after)]
        assert times[0] < times[1] and (times[2] - times[1]).total_seconds() > 600


def test_a_client_gets_image_after_image():
    scene()
    with serving() as server:
        server.connect(board.uri)
        server.choose(*MIDDLE)
        server.set("UPLOAD_MODE", UPLOAD_CLIENT="On")

        for seconds in 0.001, 0.002:
            with subprocess.Popen(["indi_getprop", "-t", "600", f"{DEVICE}.CCD1.CCD1"]) as client:
                # Nothing tells when the client has asked for images.
                while client.poll() is None:
                    server.set("CCD_EXPOSURE", CCD_EXPOSURE_VALUE=seconds)
            data, header = fits.getdata(f"{DEVICE}.CCD1.CCD1.fits", header=True, memmap=False)
            assert (data.shape, header["EXPTIME"]) == ((64, 400), seconds)


def test_it_survives_a_board_that_goes_away():
    scene(skip_idle=0)
    relay = Relay(board.port)
    with serving() as server:
        server.connect(f"ip:127.0.0.1:{relay.port}")
        server.choose(*MIDDLE)
        pid = server.driver_pid()

        for is_exposing in True, False:
            if is_exposing:
                server.set("CCD_EXPOSURE", "Busy", CCD_EXPOSURE_VALUE=3600)
            relay.go_silent()
            server.await_value("CCD_TEMPERATURE._STATE", "Alert")
            server.await_value("CCD_EXPOSURE._STATE", "Alert" if is_exposing else "Ok")

            relay.hang_up()
            await_supplies(0)
            relay.silent = False
            server.await_value("CCD_TEMPERATURE._STATE", "Ok")
            assert server.expose(0.001)[0].shape == (64, 400)

        assert server.driver_pid() == pid


with running_board("--overlay", str(Path(__file__).with_name("colour.dtso"))) as board:
    main(globals())
