#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A live recording of each sensor ends in each way: the file, the device, the next command."""

import json
import re
import shutil
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from astropy.io import fits

from lib.board import eventually, running_board, without_losses
from lib.relay import Relay
from lib.tap import main, run


@dataclass
class Sensor:
    driver: str
    device: str
    model: str
    # What makes its chip or its core dead, and how the tool then puts it
    fault: str
    death: str
    # A command that takes one result
    quick: str

    def shell(self):
        bus = "spi" if self.device.startswith("spi") else "platform"
        return f"""
            dev=$(iio_device {self.driver})
            rebind() {{
                echo {self.device} >/sys/bus/{bus}/drivers/{self.driver}/unbind
                echo {self.device} >/sys/bus/{bus}/drivers/{self.driver}/bind
            }}
            fault() {{ echo $(($1 * 1000001)) >$sim/{self.model}/faults/{self.fault}; }}
            settings() {{ cat $dev/in_intensity_integration_time $dev/owner $dev/buffer/enable; }}
        """


LINE = Sensor("mlx75306", "spi0.0", "line0", "miso_high", "no good data came in time",
              "linescan measure")
TOF = Sensor("mlx75024", "60000000.camera", "tof", "clock_lost", "does not answer properly",
             "depthcam capture -w 0,0,16,1 -o -")
CCD = Sensor("kai29050", "60010000.camera", "ccd", "clock_lost", "does not answer properly",
             "ccdcam capture -r 2225-2226 -e 1ms --force -o next.raw")


@dataclass
class Recording:
    sensor: Sensor
    command: str
    name: str

    @property
    def first_file(self):
        return "a-0001.fits" if self.sensor is CCD else self.name


LINE_CSV = Recording(LINE, "linescan capture -t 400us", "a.csv")
LINE_NPY = Recording(LINE, "linescan capture -t 400us", "a.npy")
TOF_RAW = Recording(TOF, "depthcam capture -t 200us -w 0,0,32,8", "a.raw")
TOF_NPY = Recording(TOF, "depthcam capture -t 200us -w 0,0,32,8", "a.npy")
PICTURES = Recording(TOF, "depthcam depth -t 200us -w 32,60,32,8 --flying-pixels 0", "mm.npy")
IMAGES = Recording(CCD, "ccdcam capture -e 1ms -r 2225-2226", "a.fits")


def count_lines(name):
    output, errors = run("linescan", "measure", name)
    widths = np.array(output.split(), float)
    rows = np.load(name) if name.endswith(".npy") else np.loadtxt(name, delimiter=",", skiprows=1)
    assert (abs(widths - 1234) < 10).all() and len(widths) == len(np.atleast_2d(rows))
    assert not without_losses(errors), errors
    return len(widths)


def count_frames(name):
    if name.endswith(".raw"):
        output, errors = run("depthcam", "info", "--json", name)
        numbers = [json.loads(line)["sequence"] for line in output.splitlines()]
        assert numbers == list(range(len(numbers))) and not errors
        return len(numbers)

    assert not run("depthcam", "depth", name, "--force", "-o", "seen.npy")[1]
    assert np.load("seen.npy").size == len(np.load(name)) * 8 * 32
    return len(np.load(name))


def count_kept(recording):
    """Check that the directory "out" has the recording alone, and that all of that opens."""
    files = sorted(str(path) for path in Path("out").iterdir())
    if recording is IMAGES:
        assert files == [f"out/a-{n + 1:04}.fits" for n in range(len(files))]
        assert all(fits.getdata(name).shape == (2, 6644) for name in files)
        return len(files)

    assert files == [f"out/{recording.name}"]
    if recording is PICTURES:
        assert np.load(files[0]).all()
        return np.load(files[0]).size // (8 * 32)
    return count_lines(files[0]) if recording.sensor is LINE else count_frames(files[0])


def check_end(recording, cause, status, errors):
    """A cause of None stands for SIGKILL, which leaves no message."""
    count = count_kept(recording)
    assert count > 0
    shutil.rmtree("out")

    errors = without_losses(errors)
    if cause is None:
        assert status in (-signal.SIGKILL, 128 + signal.SIGKILL) and not errors, errors
        return

    kept = rf"a-{count:04}.fits (is|are) saved" if recording is IMAGES else rf"has {count} \w+"
    assert re.fullmatch(rf".*{cause}.*; .*{kept}\n", errors), (errors, count)
    assert status == (0 if "stopped by" in cause else 1), (status, errors)


def settings(sensor):
    return board.run(sensor.shell() + "settings")


def check_device(sensor, before):
    """The driver has tidied up by itself, and the next command works."""
    board.run(sensor.shell() + f"""
        fault 0
        is_as_before() {{ [ "$(settings | xargs)" = '{" ".join(before.split())}' ]; }}
        eventually is_as_before
        same '' "$(grep -l Y $sim/tof-*/on $sim/ccd-*/on || true)"

        {sensor.quick} >/dev/null
        same 0 "$(cat $sim/violations)"
    """)


def end_on_the_board(recording, ending, cause, room="64m"):
    before = settings(recording.sensor)
    output = board.run(recording.sensor.shell() + f"""
        mkdir -p out && mount -t tmpfs -o size={room} tmpfs out
        {recording.command} -n 0 -o out/{recording.name} 2>errors &
        eventually [ -e out/{recording.first_file} ]
        {ending}
        wait $! 2>/dev/null && echo 0 || echo $?
        cat errors
        cp -r out /share && umount out
    """)
    shutil.move(board.share / "out", "out")

    status, errors = output.split("\n", 1)
    check_end(recording, cause, int(status), errors)
    check_device(recording.sensor, before)


def twice(name):
    return f"kill -{name} $!; kill -{name} $! || true", f"stopped by SIG{name}"


def test_sigint():
    for recording in LINE_CSV, TOF_NPY, IMAGES:
        end_on_the_board(recording, *twice("INT"))


def test_sigterm():
    for recording in LINE_NPY, PICTURES, IMAGES:
        end_on_the_board(recording, *twice("TERM"))


def test_sighup():
    for recording in LINE_CSV, TOF_RAW, IMAGES:
        end_on_the_board(recording, *twice("HUP"))


def test_sigkill():
    for recording in LINE_CSV, LINE_NPY, TOF_RAW, TOF_NPY, PICTURES, IMAGES:
        end_on_the_board(recording, "kill -9 $!", None)


def test_a_full_disk():
    for recording, room in [(LINE_CSV, "40k"), (LINE_NPY, "40k"), (TOF_RAW, "28k"),
                            (TOF_NPY, "28k"), (PICTURES, "4k"), (IMAGES, "80k")]:
        end_on_the_board(recording, "", "No space left on device", room)


def test_a_dead_chip():
    for recording in LINE_NPY, TOF_RAW, IMAGES:
        end_on_the_board(recording, "fault 1", recording.sensor.death)


def end_on_the_host(recording, ending, cause, relay=None):
    before = settings(recording.sensor)
    uri = f"ip:127.0.0.1:{relay.port}" if relay else board.uri
    Path("out").mkdir()

    with subprocess.Popen([*recording.command.split(), "-u", uri, "-n", "0", "-o",
                           f"out/{recording.name}"], stderr=subprocess.PIPE, text=True) as tool:
        eventually(lambda: Path("out", recording.first_file).exists() or tool.poll() is not None)
        ending(tool)
        errors = tool.stderr.read()

    if relay:
        relay.hang_up()
    check_end(recording, cause, tool.returncode, errors)
    check_device(recording.sensor, before)


def test_signals_over_iiod():
    def terminate_twice(tool):
        tool.terminate()
        tool.terminate()

    for recording in LINE_CSV, TOF_NPY, IMAGES:
        end_on_the_host(recording, terminate_twice, "stopped by SIGTERM")
        end_on_the_host(recording, subprocess.Popen.kill, None)


def test_a_dead_chip_over_iiod():
    for recording in LINE_CSV, PICTURES, IMAGES:
        end_on_the_host(recording, lambda _: board.run(recording.sensor.shell() + "fault 1"),
                        recording.sensor.death)


def test_a_silent_board():
    for recording in LINE_NPY, PICTURES, IMAGES:
        relay = Relay(board.port)
        end_on_the_host(recording, lambda _: relay.go_silent(), "has gone silent", relay)


def test_stock_clients_over_iiod():
    def capture_beside(command, *client):
        with subprocess.Popen([*command.split(), "-u", board.uri], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tool:
            eventually(lambda: "1" in board.run("cat /sys/bus/iio/devices/*/buffer/enable"))
            subprocess.run([client[0], "-u", board.uri, *client[1:]], capture_output=True)
            return *tool.communicate(), tool.returncode

    # Each new client resets iiod's one time-out, to less than this exposure takes here.
    assert capture_beside("ccdcam capture -e 1s -r 2225-2226 -n 2 -o s.fits",
                          "iio_attr", "-d", "mlx75306", "resolution") == ("", "", 0)
    assert Path("s-0002.fits").exists()

    output, errors, status = capture_beside("linescan measure -w 10-130 -n 0",
                                            "iio_readdev", "-s", "512", "mlx75306")
    assert status == 1 and re.fullmatch(".*another program.*\n", without_losses(errors)), errors
    assert (abs(np.array(output.split(), float) - 1234) < 10).all()


def test_a_board_whose_clock_was_never_set():
    def stamps():
        uri = "-u", board.uri
        run("ccdcam", "capture", *uri, *"-e 1ms -r 2225-2226 --force -o a.raw".split())
        run("depthcam", "capture", *uri, *"-w 0,0,16,1 --force -o b.raw".split())
        return [json.loads(run(*command, "--json")[0])["timestamp_ns"] / 1e9 for command in
                (["ccdcam", "info", "a.raw"], ["depthcam", "info", "b.raw"],
                 ["linescan", "measure", *uri])]

    # A clock that is ahead has been set, and may be the better one.
    for clock, ahead in (100000, 0), (time.time() + 86400, 86400):
        board.run(f"date -s @{clock:.0f}")
        before = time.time()
        assert all(before - 30 < stamp - ahead < time.time() + 30 for stamp in stamps())

    board.run(f"date -s @{time.time():.0f}")


def test_an_unbind():
    """This comes last, since iiod does not find a device again."""
    end_on_the_host(LINE_CSV, lambda _: board.run(LINE.shell() + "rebind"), "the device has gone")

    # An open device keeps its number, so this one comes back under another.
    board.run(LINE.shell() + "exec 3</dev/${dev##*/}; rebind")
    assert "restart iiod" in run("linescan", "measure", "-u", board.uri, status=1)[1]

    for recording in LINE_NPY, TOF_NPY, IMAGES:
        end_on_the_board(recording, "rebind", "the device has gone")


with running_board() as board:
    main(globals())
