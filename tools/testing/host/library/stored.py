#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The installed library and Python module, on stored captures."""

import json
import locale
import os
import re
import shutil
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import opto

from lib.tap import SAMPLES, TOP, main, raises, run
from lib.tof import read_cloud
from lib.tof_frames import Calibration, Camera

LIBRARY = Path(os.environ["LD_LIBRARY_PATH"], "libopto.so.1")
rng = np.random.default_rng(14)


def record(camera, count):
    shape = camera.height, camera.width
    frames = [camera.frame(n, camera.expose(n, rng.uniform(500, 3000, shape), 800))
              for n in range(count)]
    Path("in.raw").write_bytes(b"".join(frames))
    Calibration(20e6, rng.uniform(-50, 50, shape)).save("a.cal")
    return frames


def symbols(which):
    lines = run("nm", "-D", which, LIBRARY)[0].splitlines()
    return {line.split()[-1].split("@")[0] for line in lines}


def test_it_is_installed_and_exports_its_header_alone():
    assert TOP not in Path(opto.__file__).parents and TOP not in LIBRARY.parents
    assert Path(opto.__file__).with_name("py.typed").exists()
    assert "Library soname: [libopto.so.1]" in run("readelf", "-d", LIBRARY)[0]

    flags = run("pkg-config", "--cflags", "libopto")[0].split()
    strict = "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only", *flags
    for compiler in ("cc", "-xc", "-std=c99"), ("c++", "-xc++"):
        run(*compiler, *strict, "-", stdin=b"#include <libopto.h>\n")

    header = run("cc", "-E", *flags, "-", stdin=b"#include <libopto.h>\n")[0]
    assert symbols("--defined-only") == {"LIBOPTO_1", "LIBOPTO_2", "LIBOPTO_3", "LIBOPTO_4",
                                         *re.findall(r"(opto_\w+)\(", header)}


def test_it_cannot_print_exit_or_take_a_signal():
    forbidden = {"stdout", "stderr", "printf", "__printf_chk", "puts", "putchar", "perror", "exit",
                 "_exit", "abort", "__assert_fail", "atexit", "__cxa_atexit", "signal", "sigaction",
                 "setlocale", "prctl", "getpwuid", "getgrgid", "strtok", "strerror"}
    used = symbols("--undefined-only")
    assert "iio_buffer_refill" in used and not used & forbidden


def test_the_tools_reach_devices_only_through_it():
    for tool in "linescan", "seg7", "depthcam", "ccdcam":
        needed = run("readelf", "-d", shutil.which(tool))[0]
        assert "[libopto.so.1]" in needed and "libiio" not in needed and "libgpiod" not in needed


def test_raw_frames_are_the_tools_and_a_loss_after_the_last_is_counted():
    frames = record(Camera(), 3)
    damaged = bytearray(frames[2])
    damaged[200] ^= 1
    Path("in.raw").write_bytes(frames[0] + frames[1] + damaged)
    run("depthcam", "capture", "in.raw", "-o", "taps.npy", status=1)

    with opto.RawDepthCamera(file="in.raw") as camera, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        results = [(frame, camera.frame_bytes()) for frame in camera]
        assert camera.tally == opto.Tally(results=2, lost=1, damaged=1, missing=0, marginal=0)

    assert [data for _, data in results] == frames[:2]
    assert np.array_equal([frame.samples for frame, _ in results], np.load("taps.npy"))
    assert (results[1][0].frequency_hz, results[1][0].lost) == (20e6, 0)


def test_pictures_are_the_tools_and_stay_valid():
    record(Camera(), 6)
    options = "-c a.cal --average 2 --flying-pixels 0.5 --lens 260,261 --z".split()
    run("depthcam", "depth", "in.raw", "-o", "mm.npy", "--amplitude", "amplitude.npy", *options)
    run("depthcam", "depth", "in.raw", "-o", "first.ply", *options)

    with opto.DepthCamera(file=Path("in.raw"), calibration="a.cal", average=2, flying_pixels=0.5,
                          lens=np.array([260, 261.0]), z=True, flip=False, uri=None) as camera:
        pictures = list(camera)

    assert np.array_equal([picture.mm for picture in pictures], np.load("mm.npy"))
    assert np.array_equal([picture.amplitude for picture in pictures], np.load("amplitude.npy"))
    assert [picture.sequence for picture in pictures] == [1, 3, 5]

    first = pictures[0]
    assert np.array_equal(first.points[first.mm != 0], read_cloud("first.ply")[:, :3])
    assert (first.mm == 0).any() and np.isnan(first.points[first.mm == 0]).all()
    assert (first.integration_s, round(first.temperature_c, 2)) == (250e-6, 31.85)


def test_lines_and_shadows_are_the_tools():
    levels = np.full((5, 142), 200, np.uint8)
    for number, line in enumerate(levels[:4]):
        line[40:60 + number] = 20
    np.save("lines.npy", levels)
    output = run("linescan", "measure", "lines.npy", "--json", "--magnification", 2, status=1)[0]

    with opto.LineSensor(file="lines.npy", magnification=2) as sensor:
        lines = list(sensor)

    assert np.array_equal([line.levels for line in lines], levels) and lines[0].first_pixel == 2
    for line, reading in zip(lines[:4], map(json.loads, output.splitlines())):
        assert round(line.shadow.width_um, 2) == reading["width_um"] and not line.shadow.remark
        assert round(line.shadow.centroid_um, 2) == reading["centroid_um"]
    assert np.isnan(lines[4].shadow.width_um) and "contrast" in lines[4].shadow.remark


def test_images_are_the_tools():
    for name in "kai29050-v1.raw", "kai29050-v2.raw":
        for flags in [], ["black"]:
            run("ccdcam", "convert", SAMPLES / name, "-n", 1, "-fo", "a.npy",
                *(f"--{flag}" for flag in flags))
            with opto.CcdCamera(file=SAMPLES / name, **dict.fromkeys(flags, True)) as camera:
                image = next(camera)

            expected = np.load("a.npy")
            assert np.array_equal(image.pixels, expected) and image.pixels.dtype == expected.dtype


def test_errors_name_their_cause():
    record(Camera(), 1)
    Path("empty.raw").touch()

    raises(FileNotFoundError, "cannot open none.raw", opto.DepthCamera, file="none.raw")
    raises(ValueError, "no option 'colour'", opto.DepthCamera, file="in.raw", colour=1)
    raises(ValueError, "average: 0 is outside", opto.DepthCamera, file="in.raw", average=0)
    raises(ValueError, "flip is for a device", opto.DepthCamera, file="in.raw", flip=True)
    raises(ValueError, "null byte", opto.DepthCamera, file="in.raw\0")
    raises(OSError, "in.raw is a raw MLX75024", opto.LineSensor, file="in.raw")
    raises(OSError, "no whole, good frame", list, opto.CcdCamera(file="empty.raw"))
    raises(ValueError, "z needs lens", list, opto.DepthCamera(file="in.raw", z=True))

    with opto.DepthCamera(file="in.raw") as camera:
        assert len(list(camera)) == 1 and not list(camera)
        raises(EOFError, "no more", camera.read)
    raises(ValueError, "closed", next, camera)
    camera.close()


def test_a_loss_is_visible():
    frames = record(Camera(), 5)
    Path("in.raw").write_bytes(frames[0] + frames[1][:-1] + b"?" + frames[2] + frames[4])

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", opto.CaptureWarning)
        seen = [(picture.sequence, picture.lost) for picture in opto.DepthCamera(file="in.raw")]

    assert seen == [(0, 0), (2, 1), (4, 2)]
    assert [str(warning.message) for warning in caught][:2] == [
        "in.raw: frame 1 has a bad checksum", "in.raw: frames 3 to 3 are missing"]


def test_a_wait_can_be_resumed_within_a_frame_and_closed_from_another_thread():
    stream = b"".join(record(Camera(), 2))
    expected = next(opto.DepthCamera(file="in.raw", average=2)).mm
    reading, writing = os.pipe()

    camera = opto.DepthCamera(file=f"/proc/self/fd/{reading}", average=2)
    for piece in stream[:5], stream[5:100], stream[100:9000], stream[9000:-1]:
        os.write(writing, piece)
        assert camera.read(timeout=0) is None
    os.write(writing, stream[-1:])
    assert np.array_equal(next(camera).mm, expected)

    waiting = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(lambda: waiting.set() or next(camera))
        waiting.wait()
        camera.close()
        assert isinstance(result.exception(), (InterruptedError, ValueError))


def test_a_wait_for_a_silent_pipe_of_lines_ends():
    sample = SAMPLES / "linescan-v1-flat.csv"
    expected = [line.levels for line in opto.LineSensor(file=sample, count=2)]
    header, *rows = sample.read_text().splitlines()[:3]

    for encoding, mark in ("utf-8", ""), ("utf-16-le", "\ufeff"):
        reading, writing = os.pipe()
        os.write(writing, f"{mark}{header}\r".encode(encoding))
        sensor = opto.LineSensor(file=f"/proc/self/fd/{reading}")

        for row, levels in zip(rows, expected):
            text = f"\n{row}\r".encode(encoding)
            for piece in text[:1], text[1:2], text[2:-1], text[-1:]:
                assert sensor.read(timeout=0) is None
                os.write(writing, piece)
            assert np.array_equal(next(sensor).levels, levels)

        with ThreadPoolExecutor(1) as pool:
            result = pool.submit(next, sensor)
            sensor.close()
            assert isinstance(result.exception(), (InterruptedError, ValueError))


def test_handles_in_threads_do_not_mix():
    record(Camera(width=320, height=48), 40)

    def read(average):
        with opto.DepthCamera(file="in.raw", calibration="a.cal", average=average) as camera:
            return np.array([picture.mm for picture in camera])

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(read, [1, 2, 3, 4] * 4))
    assert all(np.array_equal(got, read(1 + n % 4)) for n, got in enumerate(together))


def test_a_locale_with_decimal_commas():
    record(Camera(), 1)
    options = {"file": "in.raw", "calibration": "a.cal", "lens": "2.605e2", "z": True}
    expected = next(opto.DepthCamera(**options)).mm

    run("localedef", "-i", "de_DE", "-f", "UTF-8", Path("de_DE.UTF-8").resolve())
    os.environ["LOCPATH"] = os.getcwd()
    locale.setlocale(locale.LC_NUMERIC, "de_DE.UTF-8")
    try:
        assert np.array_equal(next(opto.DepthCamera(**options)).mm, expected)
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")
        del os.environ["LOCPATH"]


def peak_kib(command, frames):
    timed = ["/usr/bin/time", "-f%M", *command]
    with subprocess.Popen(timed, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE) as process:
        for frame in frames:
            process.stdin.write(frame)
        errors = process.communicate()[1]

    assert process.returncode == 0, errors
    return int(errors.split()[-1])


def test_memory_stays_the_same_however_long_the_stream():
    camera = Camera(dividers=(2, 3))
    taps = [camera.expose(n, np.full((24, 64), 1000), 800) for n in (0, 1)]
    tool = "depthcam depth - -o - --flying-pixels 5cm --lens 260 --z".split()
    program = sys.executable, "-c", "import opto\nfor _ in opto.DepthCamera(file='-', lens=260): 0"

    for command in tool, program:
        short, long = (peak_kib(command, (camera.frame(n, taps[n % 2]) for n in range(count)))
                       for count in (100, 6000))
        assert long - short < 1024, (command, short, long)


main(globals())
