#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Numbered files: one way of numbering, and never two runs in a series."""

import shutil
from pathlib import Path

from lib.tap import SAMPLES, main, refused, run

TOF, CCD = SAMPLES / "mlx75024-v1.raw", SAMPLES / "kai29050-v1.raw"


def names(pattern):
    return sorted(path.name for path in Path().glob(pattern))


def numbered(stem, extension, first, last):
    return [f"{stem}-{number:04}.{extension}" for number in range(first, last + 1)]


def commands():
    """Give each way to make a series of up to six files, and their extension."""
    Path("ccd.raw").write_bytes(CCD.read_bytes() * 6)
    Path("tof.raw").write_bytes(TOF.read_bytes() * 2)
    yield ("ccdcam", "convert", "ccd.raw", "-o", "s.fits"), "fits"
    yield ("depthcam", "depth", "tof.raw", "--numbered", "-o", "s.png"), "png"


def test_a_second_run_is_refused_continued_or_put_in_place_of_the_first():
    for command, extension in commands():
        run(*command)
        assert names(f"s*.{extension}") == numbered("s", extension, 1, 6)

        errors = refused(*command, "-n", 3)
        assert f"--continue goes on at s-0007.{extension}, and --force replaces" in errors

        run(*command, "-n", 3, "--force")
        assert names(f"s*.{extension}") == numbered("s", extension, 1, 3)

        run(*command, "-n", 1, "--continue", "--force")
        assert names(f"s*.{extension}") == numbered("s", extension, 1, 4)


def test_any_member_counts_and_nothing_else_does():
    for command, extension in commands():
        strangers = [f"s-{tail}.{extension}" for tail in ("1", "00001", "0001a", "dark", "-001")]
        for name in *strangers, f"s-0009.{extension}":
            Path(name).write_text("mine")
        assert f"s-0009.{extension} exists" in refused(*command, "-n", 2)

        run(*command, "-n", 2, "--force")
        assert names(f"s*.{extension}") == sorted(strangers + numbered("s", extension, 1, 2))


def test_force_spares_a_year_an_input_and_a_run_that_gives_nothing():
    Path("m31-2024.png").write_text("mine")
    assert "may be of no series" in refused("depthcam", "depth", TOF, "-n", 2, "--force",
                                            "-o", "m31.png")

    shutil.copy(CCD, "a-0002.raw")
    assert "would replace the input" in refused("ccdcam", "convert", "a-0002.raw", "-fo", "a.raw")

    Path("empty.raw").touch()
    assert "no whole" in refused("ccdcam", "convert", "empty.raw", "-fo", "a.raw")


def test_outputs_that_go_together_have_the_same_numbers():
    Path("p-0004.png").touch()
    run("depthcam", "depth", TOF, "-n", 2, "-o", "d.png", "--preview", "p.png", "--continue")
    assert names("*.png") == numbered("d", "png", 5, 6) + numbered("p", "png", 4, 6)


def test_one_frame_keeps_its_name():
    run("ccdcam", "convert", CCD, "-o", "a.fits")
    assert "gave only 1 of the 5 frames" in run("ccdcam", "convert", CCD, "-n", 5, "-o", "b.npy")[1]
    assert names("*") == ["a.fits", "b.npy"]


def test_nothing_that_was_asked_for_is_dropped_silently():
    assert not run("depthcam", "depth", TOF, "-n", 3, "-o", "a.png")[1]
    assert names("*") == numbered("a", "png", 1, 3)

    errors = run("depthcam", "depth", TOF, "-n", 5, "-o", "b.npy", "--preview", "p.png")[1]
    assert "p.png gets only the first picture" in errors and "only 3 of the 5 pictures" in errors

    for option in ("--type", "dark"), ("--object", "M31"):
        for name in "d.raw", "d.npy", "d.png":
            assert "only FITS" in refused("ccdcam", "convert", CCD, *option, "-o", name, status=2)


main(globals())
