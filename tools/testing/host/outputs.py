#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Where an output goes, and that it replaces nothing and is good at every step of its making."""

import os
import signal
import subprocess
from pathlib import Path

import numpy as np

from lib.board import eventually
from lib.faults import traced, with_fault_at_each_write
from lib.tap import SAMPLES, main, refused, run
from lib.tof import planes, rays
from lib.tof_frames import Camera

TOF, CCD = SAMPLES / "mlx75024-v1.raw", SAMPLES / "kai29050-v1.raw"


def frames(count):
    camera = Camera(width=16, height=8)
    return [camera.frame(n, camera.expose(n, np.full((8, 16), 1000 + n), 500))
            for n in range(count)]


def test_no_file_is_replaced_without_force():
    np.save("wall.npy", planes(2000 / rays(60, 16, 12)[..., 2], 20e6))

    for line in [f"depthcam capture {TOF} -o a.raw", f"depthcam capture {TOF} -o a.npy",
                 f"depthcam depth {TOF} -o b.npy", f"depthcam depth {TOF} -o b.png",
                 f"depthcam depth {TOF} -o - --preview c.png",
                 "depthcam calibrate -f 20MHz --lens 60 2m=wall.npy -o a.cal",
                 f"ccdcam convert {CCD} -o a.fits"]:
        output = Path(line.split()[-1])
        output.touch(0o640)
        assert f"{output} exists; --force replaces it" in refused(*line.split())

        run(*line.split(), "--force")
        assert output.stat().st_size and output.stat().st_mode & 0o777 == 0o640

    assert "a.cal exists" in refused(*"ccdcam grade --mv-per-count 1 --dark d --flat f".split(),
                                     "--defect-map", "a.cal")
    run("sh", "-c", f"depthcam capture {TOF} -o /dev/stdout >shell.raw")
    assert Path("shell.raw").read_bytes() == TOF.read_bytes()


def test_a_link_leads_to_its_target():
    os.symlink("missing/x.npy", "lost.npy")
    assert "No such file" in run("depthcam", "depth", TOF, "-o", "lost.npy", status=1)[1]

    os.mkdir("missing")
    run("depthcam", "depth", TOF, "-o", "lost.npy")
    assert Path("lost.npy").is_symlink() and len(np.load("missing/x.npy")) == 3


def test_a_pipe_gets_a_whole_array():
    os.mkfifo("pipe.npy")
    for command in "depth", "capture":
        with subprocess.Popen(["depthcam", command, TOF, "-o", "pipe.npy"]) as tool:
            piped = Path("pipe.npy").read_bytes()

        run("depthcam", command, TOF, "--force", "-o", "file.npy")
        assert tool.returncode == 0 and piped == Path("file.npy").read_bytes()


def test_a_reader_that_leaves_does_not_cost_the_other_outputs_silently():
    Path("in.raw").write_bytes(b"".join(frames(400)))
    pipe = "set -o pipefail; depthcam depth in.raw -o - {} | head -c 100"
    assert not run("bash", "-c", pipe.format(""))[1]

    errors = run("bash", "-c", pipe.format("--amplitude a.npy"), status=1)[1]
    pictures = np.load("a.npy").size // (8 * 16)
    assert f"Broken pipe; a.npy has {pictures} picture" in errors and errors.count("\n") == 1


def feed(*command):
    """Return a tool that has opened its outputs, and waits for frames."""
    tool = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE)
    eventually(lambda: "poll" in Path(f"/proc/{tool.pid}/wchan").read_text())
    return tool


def test_the_directory_can_be_renamed_meanwhile():
    for name, options in ("a.npy", []), ("a.png", ["--numbered"]):
        os.mkdir("before")
        tool = feed("depthcam", "depth", "-", *options, "-o", f"before/{name}")
        os.rename("before", name[2:])
        assert tool.communicate(TOF.read_bytes()) == (None, b"") and tool.returncode == 0

    assert os.listdir("npy") == ["a.npy"] and len(os.listdir("png")) == 3


def test_a_name_that_is_taken_meanwhile_costs_neither_file():
    tool = feed("ccdcam", "convert", "-", "-o", "a.npy")
    Path("a.npy").write_text("mine")
    errors = tool.communicate(CCD.read_bytes())[1].decode()

    assert tool.returncode == 1 and Path("a.npy").read_text() == "mine"
    assert np.load(errors.split()[-1]).shape == (1, 6644)


def test_a_whole_file_is_on_the_disk_before_it_has_its_name():
    for line in f"ccdcam convert {CCD} -o a.fits", f"depthcam depth {TOF} -o a.png":
        assert traced("-e trace=/write|sync|rename", *line.split()).returncode == 0
        calls = [call.split("(")[0] for call in Path("trace").read_text().splitlines()]
        assert calls[-2] == "fdatasync" and calls[-1].startswith("rename"), calls


def frames_in(name, whole):
    """Check that the file is the start of the whole one, to NumPy and to depthcam alike."""
    if name.endswith(".raw"):
        count = len(run("depthcam", "info", "--json", name)[0].splitlines())
        assert Path(name).read_bytes() == Path(whole).read_bytes()[:count * 4096]
        return count

    array = np.load(name)
    assert (array == np.load(whole)[:len(array)]).all()
    assert not run("depthcam", "depth", name, "--force", "-o", "mm.npy")[1]
    assert np.load("mm.npy").reshape(-1, 8 * 16)[:, 0].tolist() == \
        np.load("all-mm.npy")[:len(array), 0, 0].tolist()
    return len(array)


def at_each_write(fault):
    """Give the name, the run and the frames kept, for a fault at each write in turn."""
    Path("in.raw").write_bytes(b"".join(frames(4)))
    run("depthcam", "depth", "in.raw", "-o", "all-mm.npy")

    for name in "a.raw", "a.npy":
        run("depthcam", "capture", "in.raw", "-o", f"whole-{name}")
        counts = []
        for done in with_fault_at_each_write(fault, name, "depthcam", "capture", "in.raw",
                                             "-o", name):
            counts.append(frames_in(name, f"whole-{name}") if Path(name).exists() else 0)
            yield name, done, counts[-1]

        counts.append(frames_in(name, f"whole-{name}"))
        assert counts == sorted(counts) and set(counts) == {0, 1, 2, 3, 4}, counts
        assert not list(Path().glob(".*"))


def test_a_recording_is_good_after_a_kill_at_any_write():
    for _, done, _ in at_each_write("signal=KILL:when={}"):
        assert done.returncode == -signal.SIGKILL


def test_a_recording_is_good_after_the_disk_fills_at_any_write():
    for name, done, count in at_each_write("error=ENOSPC:when={}+"):
        assert done.stderr.count("\n") == done.returncode and (done.returncode or count == 4)
        if done.returncode and count:
            assert f"No space left on device; {name} has {count} frame" in done.stderr


def test_memory_stays_constant():
    no_quarantine = "ASAN_OPTIONS=quarantine_size_mb=0:thread_local_quarantine_size_kb=0"

    def peak_kib(count, *command):
        Path("in.raw").write_bytes(frames(1)[0] * count)
        errors = run("env", no_quarantine, "time", "-f", "%M",
                     "depthcam", *command, "in.raw", "--force")[1]
        return int(errors.split()[-1])

    for command in ("capture", "-o", "a.npy"), ("depth", "-o", "b.npy"), \
            ("depth", "--lens", 260, "--spatial-filter", "--temporal-filter", "-o", "c.mcap"):
        assert peak_kib(20000, *command) < peak_kib(1000, *command) + 1000


main(globals())
