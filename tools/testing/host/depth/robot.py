#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The depth camera with no option given, through the driver, the Verilog and the model.

The model's distances are 60 mm too long, and up to 50 mm more off by the pixel. Whatever is valid
must be that near the truth, but for its harmonic error and for six times its stated noise.
"""

import json
import signal
import warnings

import numpy as np
import opto

from lib.board import running_board, set_knobs
from lib.tap import main, run
from lib.tof import rays

Status = opto.DepthStatus
# Two rows of corners and all that lies between them would take the simulation too long.
BAND = 0, 104, 320, 32
MIDDLE = 128, 104, 64, 32
USUAL = {"wall_mm": 0, "wall_percent": 80, "card_mm": 0, "card_side_mm": 40, "card_mm_per_s": 0,
         "ambient_e_per_ms": 20000, "noise": 1}
SUNLIT = 3_000_000


def change(**knobs):
    set_knobs(board, "tof", **knobs)


def scene(**knobs):
    change(**USUAL | knobs)


def camera(**options):
    return opto.DepthCamera(uri=board.uri, lens=260, max_age=0, **options)


def first(count, **options):
    with camera(count=count, **options) as pictures:
        return list(pictures)


def is_near(picture, mm, allowance=100):
    return abs(picture.mm - (mm + 60.0)) < allowance + 6 * picture.noise_mm


def assert_right(picture, *mm):
    assert ((picture.status == 0) == (picture.mm > 0)).all()
    wrong = (picture.mm > 0) & ~np.any([is_near(picture, each) for each in mm], axis=0)
    assert not wrong.any(), (mm, wrong.sum(), picture.mm[wrong][:8])


def valid(picture):
    return (picture.mm > 0).mean()


def scatter(pictures):
    """Return each pixel's deviation, and the one that it states, where it is always valid."""
    always = np.all([each.mm > 0 for each in pictures], axis=0)
    seen = np.var([each.mm[always] for each in pictures], axis=0, ddof=1)
    stated = np.mean([each.noise_mm[always] ** 2 for each in pictures], axis=0)
    return np.sqrt(seen), np.sqrt(stated)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def test_whole_walls_from_35_cm_to_7_m_are_valid_from_the_first_picture():
    for mm in 350, 1000, 3000, 7000:
        scene(wall_mm=mm)
        pictures = first(2)
        for picture in pictures:
            assert_right(picture, mm)
            assert valid(picture) > 0.9, mm

        noise = rms(scatter(pictures)[0])
        print(f"# {mm} mm: {100 * valid(pictures[0]):.2f} % valid, {noise:.1f} mm of scatter, "
              f"{1e6 * picture.integration_s:.0f} us")
        assert noise < 50


def test_no_wall_out_to_15_m_is_valid_and_wrong():
    for iq in False, True:
        for mm in 7400, 7600, 9000, 9400, 12000, 15000:
            scene(wall_mm=mm)
            [picture] = first(1, iq=iq, window=BAND)
            assert_right(picture, mm)
            assert valid(picture) > 0.9, mm


def test_the_duty_is_within_a_tenth_at_ten_pictures_a_second():
    for mm in 500, 9000:
        scene(wall_mm=mm)
        pictures = first(3, window=MIDDLE)
        frame_s = (pictures[2].timestamp_ns - pictures[1].timestamp_ns) / 2e9
        assert 4 * pictures[2].integration_s / frame_s <= 0.1

        # The simulated network is slow, and holds frames up.
        rate = pictures[2].settings["rate"]
        assert 4 * pictures[2].integration_s * rate <= 0.1 and rate >= 20
        assert pictures[2].settings["integration"] == pictures[2].integration_s


def test_a_small_near_object_is_seen_before_a_far_wall():
    for iq in False, True:
        scene(wall_mm=6000, card_mm=400, card_side_mm=6)
        [picture] = first(1, iq=iq, window=BAND)
        assert is_near(picture, 400)[15:17, 159:161].all() and not (picture.status & 1).any()
        assert_right(picture, 400, 6000)


def pictures_to_settle(pictures, is_changed, is_settled, *mm):
    """Count from the first picture that shows a change, up to the first that is settled."""
    count = 0
    for _, picture in zip(range(300), pictures):
        assert_right(picture, *mm)
        count += bool(count or is_changed(picture))
        if count and is_settled(picture):
            return count
    raise AssertionError("it never settled")


def test_it_settles_within_five_pictures_when_the_scene_changes():
    for iq in False, True:
        scene(wall_mm=7000)
        with camera(iq=iq) as pictures:
            pictures.read()
            for was, mm in (7000, 350), (350, 7000):
                change(wall_mm=mm)
                count = pictures_to_settle(
                    pictures, lambda p: is_near(p, was).mean() < 0.5 or valid(p) < 0.5,
                    lambda p: valid(p) > 0.9 and rms(p.noise_mm) < 50 and is_near(p, mm).all(),
                    was, mm)
                print(f"# from {was} to {mm} mm, picture {count} is settled")
                assert count <= 5


def test_empty_space_in_bright_light_has_no_distance():
    for iq in False, True:
        for ambient in 600_000, SUNLIT:
            scene(wall_mm=5000, wall_percent=0, ambient_e_per_ms=ambient)
            for picture in first(2, iq=iq, window=BAND):
                assert valid(picture) == 0 and (picture.status == Status.TOO_WEAK).all()


def test_the_stated_noise_is_the_real_scatter():
    for iq in False, True:
        for knobs in ({"wall_mm": 400}, {"wall_mm": 2000}, {"wall_mm": 9000}, {},
                      {"wall_mm": 1500, "ambient_e_per_ms": SUNLIT // 4}):
            scene(**knobs)
            seen, stated = scatter(first(6, iq=iq, window=BAND))
            halves = stated < np.median(stated), stated >= np.median(stated)
            ratios = [rms(seen[half]) / rms(stated[half]) for half in halves]
            print(f"# iq={iq} {knobs}: real over stated noise {ratios[0]:.2f}, {ratios[1]:.2f}")
            assert 0.8 < min(ratios) and max(ratios) < 1.2


def room_surfaces():
    """Return the Z of each of the room's surfaces at each pixel, even where it is hidden."""
    ray = rays(260)
    u, v = ray[..., 0] / ray[..., 2], ray[..., 1] / ray[..., 2]
    towards = ray @ (420, 300, 1600)
    inside = np.clip(towards ** 2 - (420 ** 2 + 300 ** 2 + 1600 ** 2) + 350 ** 2, 0, None)
    ball = (towards - np.sqrt(inside)) * ray[..., 2]
    return 2600 / (1 - 0.3 * u), 650 / np.maximum(v, 0.01), ball, np.full(u.shape, 1200)


def test_the_rooms_flying_pixels_go_and_its_floor_stays():
    def hanging(picture):
        near_one = np.any([is_near(picture, z) for z in room_surfaces()], axis=0)
        return ((picture.mm > 0) & ~near_one).sum()

    scene()
    [kept], [picture] = first(1, flying_pixels=0), first(1)
    flying = picture.status == Status.FLYING
    print(f"# {hanging(kept)} pixels hang, and by default {hanging(picture)}; "
          f"{flying.sum()} are dropped")
    assert hanging(kept) > 100 and hanging(picture) <= hanging(kept) / 50
    assert flying.sum() < 2 * hanging(kept) and (picture.mm[180:, :120] > 0).all()


def test_the_filters_lower_the_noise_and_leave_no_trail():
    scene(wall_mm=5000, card_mm=2500, card_side_mm=200)
    plain = rms(scatter(first(6, window=BAND))[0])

    for options, most in ({"spatial_filter": True}, 0.3), ({"temporal_filter": True}, 0.5):
        change(card_mm_per_s=0)
        pictures = first(12, window=BAND, **options)
        seen, stated = (rms(each) for each in scatter(pictures[5::6]))
        print(f"# {options}: {seen / plain:.2f} of the scatter, {seen / stated:.2f} of the stated")
        assert seen < most * plain and 0.7 < seen / stated < 1.3

        change(card_mm_per_s=1000)
        pictures = first(8, window=BAND, **options)
        for picture in pictures:
            assert_right(picture, 2500, 5000)
            # The card is 21 pixels wide, and moves by 10 from one picture to the next.
            assert 3 <= is_near(picture, 2500)[16].sum() <= 22
        assert len({is_near(picture, 2500)[16].argmax() for picture in pictures}) > 3


def test_one_calibration_serves_both_frequencies():
    device = "-u", board.uri, "-w", ",".join(map(str, MIDDLE))
    taught = range(600, 2900, 390)
    for mm in taught:
        scene(wall_mm=mm)
        run("depthcam", "capture", *device, "-m20MHz,16MHz", f"-t{min(mm ** 2 // 2000, 1200)}us",
            "-n8", "-o", f"{mm}.raw")
    report = json.loads(run("depthcam", "calibrate", "--json", "--lens", 260, "-o", "a.cal",
                            *(f"{mm}mm={mm}.raw" for mm in taught))[0])
    assert (report["frequency_hz"], report["alternate"]["frequency_hz"]) == (20e6, 16e6)

    errors = []
    for mm in 350, 1200, 4100, 7000, 9000, 14000:
        scene(wall_mm=mm)
        [picture] = first(1, window=MIDDLE, calibration="a.cal")
        errors.append(picture.mm[picture.mm > 0].mean() - mm)
        assert valid(picture) > 0.9
    print("# calibrated walls are off by", ", ".join(f"{mm:.1f}" for mm in errors), "mm")
    assert np.abs(errors).max() < 10


warnings.simplefilter("ignore", opto.CaptureWarning)
# A wait that never ends must fail the suite, and not hang it.
signal.alarm(2400)
with running_board() as board:
    main(globals())
