#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""depthcam against NumPy, and against the simulated board's known distances."""

import json
import re
from pathlib import Path

import numpy as np
from PIL import Image

from lib.tap import SAMPLES, main, on_board, refused, run
from lib.tof import planes, rays, read_cloud

rng = np.random.default_rng(75024)


def depth(array, *options):
    """Most of these arrays are random, and would be all flying pixels."""
    np.save("in.npy", array)
    run("depthcam", "depth", "in.npy", "--force", "-o", "out.npy", "--flying-pixels", 0, *options)
    return np.load("out.npy")


def test_any_size_type_order_and_phases():
    mm = rng.uniform(2, 7490, (7, 13))
    for dtype in "<f4", ">f8", "<i2", ">i2", "<i8":
        array = planes(mm, 20e6, 30000).round().astype(dtype)
        for layout in array, np.asfortranarray(array):
            result = depth(layout, "--frequency", "20MHz")
            assert result.dtype == np.uint16 and abs(result - mm).max() < 0.56

    assert abs(depth(planes(mm, 20e6).astype("f2"), "-f", "20e6") - mm).max() < 2
    for phases in (0, 90, 180, 270), (-10, 200, 75, 130):
        result = depth(planes(mm, 20e6, phases=phases), "-f", "20MHz", "--phases",
                       ",".join(map(str, phases)))
        assert abs(result - mm).max() < 0.51

    run("depthcam", "depth", "in.npy", "-f", "20MHz", "-o", "a.png", "--amplitude", "a.npy",
        "--phases", "-10,200,75,130", "--preview", "colour.png", "--flying-pixels", 0)
    assert (np.asarray(Image.open("a.png")) == result).all() and (np.load("a.npy") == 1000).all()
    assert Image.open("colour.png").mode == "RGB"


def test_weak_pixels_are_masked_unless_told():
    array = planes([[1000, 1000]], 20e6, np.array([[4.9, 5.1]]))
    assert depth(array, "-f", "20MHz").tolist() == [[0, 1000]]
    assert depth(array, "-f", "20MHz", "--min-amplitude", 0).tolist() == [[1000, 1000]]


def test_unwrapping():
    for f1, f2, reach in (20e6, 15e6, 29970), (80e6, 60e6, 7490), (40e6 / 3, 20e6, 22480):
        mm = rng.uniform(40, reach - 40, (50, 50))
        array = np.concatenate([planes(mm, f1), planes(mm, f2)])
        assert abs(depth(array, "-f", f"{f1},{f2}") - mm).max() < 0.51
        assert abs(depth(array + rng.normal(0, 5, array.shape), "-f", f"{f1},{f2}") - mm).max() < 30


def test_frequencies_that_disagree_are_invalid():
    mm = rng.uniform(40, 22000, (50, 50))
    np.save("in.npy", np.concatenate([planes(mm, 20e6), planes(mm, 40e6 / 3)]))
    command = "depthcam", "depth", "in.npy", "--force", "-o", "out.npy", "-f"
    assert not run(*command, "20MHz,13.333MHz")[1]

    errors = run(*command, "13.333MHz,20MHz")[1]
    assert not np.load("out.npy").any() and re.search("disagree at [45][0-9] %", errors)


def test_an_array_that_is_no_cosine_at_the_delays():
    mm = rng.uniform(500, 7000, (20, 20))
    command = "depthcam", "depth", "in.npy", "-f", "20MHz", "--force", "-o", "out.npy"
    np.save("in.npy", planes(mm, 20e6, 100) + rng.normal(0, 20, (4, 20, 20)))
    assert not run(*command)[1]

    for array in planes(mm, 20e6, phases=(0, 90, 180, 270)), mm + rng.normal(0, 9, (4, 20, 20)):
        np.save("in.npy", array)
        assert "give its own with --phases" in run(*command)[1]
        assert not np.load("out.npy").any()


def test_flying_pixels_go_from_the_given_step_on():
    array = planes([[1000, 1000, 1500, 2000, 2000, 2030]] * 3, 20e6)
    assert depth(array, "-f", "20MHz").all()
    assert depth(array, "-f", "20MHz", "--flying-pixels", "5cm")[1].tolist() == \
        [1000, 1000, 0, 2000, 2000, 2030]


def test_z_and_point_cloud_through_a_distorting_lens():
    depth(planes(np.full((30, 40), 2000), 20e6), "-f", "20MHz")
    lens = "-f", "20MHz", "--lens", "50,55,19,14", "--distortion", "-0.2,0.05,0.001,-0.002"
    run("depthcam", "depth", "in.npy", "-o", "cloud.ply", *lens)
    points = read_cloud("cloud.ply")
    assert len(points) == 1200
    x, y, z, _ = points.reshape(30, 40, 4).transpose(2, 0, 1)

    u, v = x / z, y / z
    r2 = u * u + v * v
    radial = 1 - 0.2 * r2 + 0.05 * r2 * r2
    column = 19 + 50 * (u * radial + 0.002 * u * v - 0.002 * (r2 + 2 * u * u))
    row = 14 + 55 * (v * radial - 0.004 * u * v + 0.001 * (r2 + 2 * v * v))
    assert abs(column - np.arange(40)).max() < 0.001
    assert abs(row.T - np.arange(30)).max() < 0.001
    assert abs(np.sqrt(x * x + y * y + z * z) - 2).max() < 0.0006
    assert abs(depth(np.load("in.npy"), "--z", *lens) - 1000 * z).max() < 0.51


def test_uniformity():
    mm = rng.integers(2000, 2020, (24, 33)) + np.arange(33) * 3
    amplitude = rng.integers(900, 1100, mm.shape)
    np.save("in.npy", planes(mm, 20e6, amplitude))
    result = json.loads(run("depthcam", "uniformity", "in.npy", "-f", "20MHz", "--json")[0])

    def blocks(a, n):
        return a[:24 // n * n, :33 // n * n].reshape(24 // n, n, -1, n)

    means = blocks(amplitude, 10).mean((1, 3))
    assert np.allclose(list(result.values()), [
        np.ptp(blocks(mm, 10).mean((1, 3))) / 10, blocks(mm, 3).var((1, 3)).mean() ** 0.5 / 10,
        100 * np.ptp(means) / means.mean(),
        100 * blocks(amplitude, 3).var((1, 3)).mean() ** 0.5 / amplitude.mean()], atol=0.001)


def test_uniformity_of_what_is_no_flat_field():
    def warnings(mm, amplitude=1000):
        np.save("in.npy", planes(mm, 20e6, amplitude))
        output = run("depthcam", "uniformity", "in.npy", "-f", "20MHz", "--json")[0]
        return " ".join(json.loads(output)["warnings"])

    left = np.indices((20, 40))[1] < 10
    assert "in.npy is no flat field" in warnings(2000 + 900 * left)
    assert "only 6 of 8 blocks" in warnings(np.full((20, 40), 2000), 1000 * ~left)


def test_version_2_sample():
    sample = SAMPLES / "mlx75024-v2.raw"
    lines = run("depthcam", "info", "--json", sample)[0].splitlines()
    assert [json.loads(line)["frequency_hz"] for line in lines] == [36000000, 40000000]

    assert not run("depthcam", "depth", sample, "-o", "a.npy")[1]
    assert np.load("a.npy").shape == (2, 32) and abs(np.load("a.npy").mean() - 1554) < 1
    run("depthcam", "capture", sample, "-o", "taps.npy")
    run("depthcam", "depth", "taps.npy", "-o", "b.npy")
    assert (np.load("a.npy") == np.load("b.npy")).all()
    assert "for depthcam" in refused("ccdcam", "info", sample)


def test_version_1_notes():
    sample = SAMPLES / "depthcam-v1.npy"
    assert not run("depthcam", "depth", sample, "-c", SAMPLES / "depthcam-v1.cal", "-o", "a.npy")[1]
    run("depthcam", "depth", SAMPLES / "mlx75024-v1.raw", "-c", SAMPLES / "depthcam-v1.cal", "-o",
        "b.npy")
    assert (np.load("a.npy") == np.load("b.npy")).all()

    data = sample.read_bytes()
    for content, cause in [(data.replace(b"cam 1", b"cam 2"), "newer"),
                           (data.replace(b" 144 119", b" 944 119"), "damaged")]:
        Path("in.npy").write_bytes(content)
        assert cause in refused("depthcam", "depth", "in.npy", "-o", "out.npy")

    # A calibration from a .npy without notes knows only the window's size, and no temperature.
    text = (SAMPLES / "depthcam-v1.cal").read_text().replace("144 119", "0 0")
    Path("cal").write_text(text)
    assert "another window" in refused("depthcam", "depth", sample, "-c", "cal", "-o", "c.npy")
    Path("cal").write_text(text.replace("kelvin 300.00", "kelvin 0"))
    assert "not its place" in run("depthcam", "depth", sample, "-c", "cal", "-o", "c.npy")[1]

    np.save("bare.npy", np.load(sample))
    errors = run("depthcam", "depth", "bare.npy", "-f", "20MHz", "-c", SAMPLES / "depthcam-v1.cal",
                 "-o", "d.npy")[1]
    assert "no temperature" in errors and "not its place" in errors
    assert (np.load("c.npy") == np.load("d.npy")).all()


def test_bad_arrays_are_named():
    good = planes(np.ones((4, 4)), 20e6)
    nan = good.copy()
    nan[2, 1, 1] = np.nan
    for array, cause in [(good[:3], "wrong shape"), (good[0], "wrong shape"), (nan, "NaN"),
                         (good.astype(complex), "neither"), (good[:, :0], "empty"),
                         (np.concatenate([good, good]), "F1,F2")]:
        np.save("in.npy", array)
        assert cause in refused("depthcam", "depth", "in.npy", "-f", "20MHz", "-o", "out.png")

    data = Path("in.npy").read_bytes()
    absurd = data.replace(b"(8, 4, 4), }" + b" " * 12, b"(4, 9999999, 9999999), }")
    cut = data.replace(b"(8, 4, 4)", b"(4, 8, 4)")[:-1]
    for content, cause in (cut, "cut short"), (absurd, "2^27"), (b"", "not a .npy"):
        Path("in.npy").write_bytes(content)
        assert cause in refused("depthcam", "depth", "in.npy", "-f", "20MHz", "-o", "out.png")
    np.save("in.npy", good)
    assert "give --frequency" in refused("depthcam", "depth", "in.npy", "-o", "out.png",
                                         status=2)
    assert "three differ" in refused("depthcam", "depth", "in.npy", "-f", "20MHz",
                                     "--phases", "0,0,180,180", "-o", "out.png", status=2)


def test_damaged_captures_keep_their_good_frames():
    data = (SAMPLES / "mlx75024-v1.raw").read_bytes()
    a, b, c = data[:4096], data[4096:8192], data[8192:]
    flipped = b[:200] + bytes([b[200] ^ 1]) + b[201:]
    swapped = b[:136] + b[144:152] + b[136:144] + b[152:]
    for content, good, status, cause in [
        (data, [0, 1, 2], 0, ""), (data[1001:-7], [1], 0, "7184 bytes were in no"),
        (a + c, [0, 2], 1, "frames 1 to 1 are missing"), (a + b[:999] + c, [0, 2], 1, "cut short"),
        (a + flipped + c, [0, 2], 1, "1 has a bad checksum"), (a + swapped, [0], 1, "checksum"),
        (a + b[:8] + b"\3" + b[9:], [0], 1, "newer format"), (b"", [], 1, "no whole, good frame"),
        ((SAMPLES / "kai29050-v1.raw").read_bytes(), [], 1, "another kind of sensor"),
    ]:
        output, errors = run("depthcam", "info", "--json", "-", stdin=content, status=status)
        assert [json.loads(line)["sequence"] for line in output.splitlines()] == good
        assert cause in errors and (cause or not errors)

    run("depthcam", "depth", "-", "-o", "out.npy", stdin=a + flipped + c, status=1)
    assert np.load("out.npy").shape == (2, 2, 16)


def test_version_1_samples_however_they_are_saved():
    raw, text = SAMPLES / "mlx75024-v1.raw", (SAMPLES / "depthcam-v1.cal").read_text()
    run("depthcam", "depth", raw, "-o", "plain.npy")
    assert abs(np.load("plain.npy") - 1560.0).max() < 60

    for content in (text.encode(), text.replace("\n", "\r\n").upper().encode("utf-16"),
                    text.replace(" ", "\t").encode("utf-8-sig")):
        Path("cal").write_bytes(content)
        run("depthcam", "depth", raw, "-c", "cal", "--force", "-o", "fixed.npy")
        shift = np.load("plain.npy") - np.load("fixed.npy").astype(float)
        assert abs(shift - 60 - np.arange(32).reshape(2, 16)).max() <= 1

    for old, new, cause in [("20000000", "40000000", "for the frequency 40 MHz"),
                            ("window 144", "window 160", "another window"),
                            ("end", "", "cut short"), ("tion 1", "tion 3", "version")]:
        Path("cal").write_text(text.replace(old, new))
        assert cause in refused("depthcam", "depth", raw, "-c", "cal", "-o", "out.npy")


def test_calibration_finds_a_reversed_sign():
    z = rays(60, 16, 12)[..., 2]
    for mm in 800, 1900, 3100:
        np.save(f"{mm}.npy", planes(-mm / z - 400, 20e6))
    options = "-f", "20MHz", "--lens", 60
    fit = json.loads(run("depthcam", "calibrate", "-o", "cal", "--json", *options,
                         "0.8=800.npy", "1.9m=1900.npy", "3100mm=3100.npy")[0])
    assert fit["sign"] == -1 and abs(fit["offset_mm"] - 400) < 0.1
    assert (depth(planes(-5000 / z - 400, 20e6), "-c", "cal", "--z", *options) == 5000).all()
    assert "do not fit" in refused("depthcam", "calibrate", "-o", "out.cal", *options,
                                   "1=800.npy", "3=800.npy", "5=800.npy")


def check_npy_keeps_the_meaning():
    # From an odd frame on, so that only the frames' own numbers pair them right
    whole = Path("frequencies.raw").read_bytes()
    Path("odd.raw").write_bytes(whole[len(whole) // 4:])

    for name in "frequencies", "odd", "times", "saturated":
        run("depthcam", "capture", f"{name}.raw", "-o", f"{name}.npy")
        for source in "raw", "npy":
            assert not run("depthcam", "depth", f"{name}.{source}", "--lens", 260, "--force", "-o",
                           f"{source}.ply", "--amplitude", f"{source}-amplitude.npy")[1]
        assert Path("raw.ply").read_bytes() == Path("npy.ply").read_bytes()
        assert (np.load("raw-amplitude.npy") == np.load("npy-amplitude.npy")).all()
        np.save(f"bare-{name}.npy", np.load(f"{name}.npy"))

    assert b"vertex 2880" not in Path("npy.ply").read_bytes()
    assert "contradicts" in refused("depthcam", "depth", "times.npy", "-f", "40MHz", "-o", "a.png")
    bare = "-f", "20MHz", "--lens", 260, "--force", "-o", "bare.ply"
    assert "alternate" in refused("depthcam", "depth", "bare-frequencies.npy", *bare)
    assert "window" in run("depthcam", "depth", "bare-saturated.npy", *bare)[1]
    assert 0 < len(read_cloud("bare.ply")) <= len(read_cloud("npy.ply"))


def test_image_order_and_raw_frames_against_their_npy():
    on_board("""
        echo 0 >/sys/kernel/debug/simboard/tof/noise
        depthcam capture -n 2 -o room.raw
        depthcam capture -w 32,10,160,100 --flip --mirror -o turned.npy
        depthcam capture -n 4 -w 128,60,32,90 --flip -m 20MHz,13.33MHz -o frequencies.raw
        depthcam capture -n 4 -w 32,60,32,90 --mirror -t 50us,3ms -o times.raw
        depthcam capture -w 32,60,32,90 -t 3ms -o saturated.raw
        depthcam capture -w 0,0,16,2 --pattern columns -o pattern.raw
        depthcam capture -o again.raw
    """)
    assert "320x240 at 0,0," in run("depthcam", "info", "again.raw")[0]
    assert "test pattern" in run("depthcam", "depth", "pattern.raw", "-o", "out.npy")[1]
    assert "no flat wall" in refused("depthcam", "calibrate", "--lens", 260, "-o", "cal",
                                     "2m=room.raw")
    check_npy_keeps_the_meaning()

    run("depthcam", "capture", "room.raw", "-o", "room.npy")
    room = np.load("room.npy")
    assert room.shape == (2, 4, 2, 240, 320)
    assert (np.load("turned.npy")[0] == room[0, ..., 109:9:-1, 191:31:-1]).all()

    run("depthcam", "depth", "room.raw", "--flying-pixels", 0, "-o", "direct.npy")
    direct = np.load("direct.npy").astype(float)
    assert abs(direct - depth(room, "-f", "20MHz")).max() <= 1
    assert abs(direct[0, 120, 160] - 2660) < 40 and abs(direct[0, 60, 40] - 1380) < 60


def test_calibrated_error_is_under_5_mm_from_half_a_metre_to_seven():
    taught = {600: 295, 950: 310, 1300: 300, 1650: 315, 2000: 295, 2300: 305, 4400: 315}
    checked = {500: 300, 900: 320, 1400: 297, 2100: 305, 3000: 290, 5200: 312, 7000: 300}
    script = "rmmod mlx75306  # libiio starts much sooner without its attributes"
    for mm, kelvin in (taught | checked).items():
        script += f"""
            echo {mm} >/sys/kernel/debug/simboard/tof/wall_mm
            echo {kelvin} >/sys/kernel/debug/simboard/tof/temperature_k
            until depthcam capture -w 0,0,16,1 -o - | depthcam info --json - |
                grep -q '"temperature_c": {kelvin - 273.15:.2f}'; do sleep 0.3; done
            depthcam capture -w 96,90,128,60 -n 2 -t {min(mm * mm // 3000, 5000)}us -o {mm}.raw
        """
    on_board(script)
    walls = [f"{n}mm={n}.raw" for n in taught]
    assert not run("depthcam", "calibrate", "-o", "cal", "--lens", 260, *walls)[1]

    def error(mm, *options):
        run("depthcam", "depth", f"{mm}.raw", "--average", 2, "--force", "-o", "out.npy", *options)
        return (np.load("out.npy") - mm / rays(260)[90:150, 96:224, 2]).mean()

    before = np.abs([error(mm) for mm in checked])
    after = np.abs([error(mm, "-c", "cal") for mm in checked])
    print(f"# mean error: {before.mean():.1f} mm before, {after.mean():.2f} mm after, "
          f"{after.max():.2f} mm at the worst distance")
    assert before.mean() > 30 and after.max() < 5


main(globals())
