#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depthcam's bags, as rosbags, the MCAP project's reader and OpenCV take them."""

import json
import os
import subprocess
from pathlib import Path

import cv2
import numpy as np

from lib.faults import with_fault_at_each_write
from lib.tap import main, run
from lib.tof_frames import Camera
from lib.tof_scenes import PAIR, record

HERE = Path(__file__).resolve().parent
Y, X = np.indices((24, 64))
BAG = "depthcam", "depth", "in.raw", "--force", "-o", "a.mcap", "--lens", "260,262,150.5,125.25"
TOPICS = ["/depth/camera_info", "/depth/image_raw", "/depth/status", "/amplitude/image_raw",
          "/depth/points"]


def by_rosbags(*names):
    python = Path(os.environ["ROS_READERS"], "conda/bin/python")
    return [json.loads(line) for line in run(python, HERE / "read.py", *names)[0].splitlines()]


def by_mcap(name):
    return [json.loads(line) for line in run("node", HERE / "read.mjs", name)[0].splitlines()]


def pictures():
    """Return each picture's messages by their topics, if both readers agree on them."""
    [messages] = by_rosbags("a.mcap")
    assert sorted(messages, key=key_of) == sorted(by_mcap("a.mcap"), key=key_of)
    return [{each["topic"]: each for each in messages[at:at + len(TOPICS)]}
            for at in range(0, len(messages), len(TOPICS))]


def key_of(message):
    return *message["header"]["stamp"].values(), message["topic"]


def array(message, dtype):
    values = np.frombuffer(bytes.fromhex(message["data"]), dtype)
    assert values.nbytes == message["height"] * message.get("step", message.get("row_step"))
    return values.reshape(message["height"], message["width"], -1).squeeze()


def test_the_topics_have_the_pictures_under_one_header():
    record(Camera(**PAIR), [[(2000 + 10 * X + 99 * n, 500 * (Y > 3))] for n in range(3)])
    run(*BAG, "--status", "status.npy", "--amplitude", "amplitude.npy", "--frame-id", "tête 1")
    run(*BAG, "-o", "mm.npy")

    assert len(got := pictures()) == 3
    for n, picture in enumerate(got):
        seconds, nanoseconds = divmod(1_800_000_000 * 10 ** 9 + (2 * n + 1 << 24), 10 ** 9)
        header = {"stamp": {"sec": seconds, "nanosec": nanoseconds}, "frame_id": "tête 1"}
        assert [picture[topic]["header"] for topic in TOPICS] == [header] * len(TOPICS)

        for topic, name, encoding in zip(TOPICS[1:], ("mm", "status", "amplitude"),
                                         ("16UC1", "mono8", "mono16")):
            expected = np.load(f"{name}.npy")[n]
            assert picture[topic]["encoding"] == encoding
            assert (array(picture[topic], expected.dtype) == expected).all()

        cloud = picture["/depth/points"]
        assert [tuple(field.values()) for field in cloud["fields"]] == \
            [("x", 0, 7, 1), ("y", 4, 7, 1), ("z", 8, 7, 1)] and not cloud["is_dense"]
        points, mm = array(cloud, "f4"), np.load("mm.npy")[n]
        assert (np.isnan(points) == (mm == 0)[..., None]).all() and (mm[:4] == 0).all()
        assert np.allclose(points[4:, :, 2], mm[4:] / 1000)


def test_camera_info_puts_each_point_on_its_pixel():
    """A flip or a mirror changes the pixels' order, and leaves each point where it is."""
    lenses = {"-0.2,0.05,0.004,-0.003": ("plumb_bob", 5),
              "-0.2,0.05,0.004,-0.003,0,0.1": ("rational_polynomial", 8),
              "-0.2,0,0,0,0,0,0,0,0.01": ("rational_polynomial", 12)}

    for distortion, model in lenses.items():
        clouds = []
        for flip, mirror in (False, False), (False, True), (True, False), (True, True):
            record(Camera(left=48, top=200, flip=flip, mirror=mirror), [[(2000, 1500)]])
            run(*BAG, "--distortion", distortion)
            [picture] = pictures()
            info, points = picture["/depth/camera_info"], array(picture["/depth/points"], "f4")
            k = np.reshape(info["k"], (3, 3))

            assert (info["distortion_model"], len(info["d"])) == model
            assert (np.reshape(info["p"], (3, 4)) == np.c_[k, [0, 0, 0]]).all()
            pixels = cv2.projectPoints(points.reshape(-1, 3).astype(float), np.zeros(3),
                                       np.zeros(3), k, np.array(info["d"]))[0]
            assert abs(pixels.reshape(24, 64, 2) - np.dstack([X, Y])).max() < 0.01
            clouds.append(points[::-1 if flip else 1, ::-1 if mirror else 1])

        assert np.ptp(clouds, axis=0).max() < 0.02


def test_both_read_a_bag_after_a_kill_at_any_write():
    record(Camera(64, 24), [[(1000 + n, 500)] for n in range(20)])
    names = []
    for _ in with_fault_at_each_write("signal=KILL:when={}", "a.mcap", *BAG):
        if Path("a.mcap").exists():
            names.append(Path("a.mcap").rename(f"{len(names)}.mcap"))

    *kept, whole = by_rosbags(*names, "a.mcap")
    assert all(messages and messages == whole[:len(messages)] for messages in kept)

    # Its only complaint is of a second footer, which a move of the summary has for one write.
    strict = [subprocess.run(["node", HERE / "read.mjs", name], capture_output=True)
              for name in names]
    failed = [done.stderr.decode() for done in strict if done.returncode]
    assert len(failed) == 1 and "Footer" in failed[0], failed


main(globals())
