#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""What every tool does with a file of the wrong kind, and with an output that is an input."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
from astropy.io import fits
from PIL import Image

from lib.tap import SAMPLES, main, refused, run
from lib.tof import planes

TOF, CCD = SAMPLES / "mlx75024-v1.raw", SAMPLES / "kai29050-v1.raw"


def test_a_file_of_another_kind_is_named():
    np.savez("z.npz", np.ones(3))
    fits.writeto("any.fits", np.ones((3, 3)))
    Image.new("L", (3, 3)).save("a.png")
    kinds = {"z.npz": ".npz", "any.fits": "a FITS image", "a.png": "a PNG picture",
             CCD: "a raw KAI-29050 capture", TOF: "a raw MLX75024 capture"}

    for line, takes in [
        ("depthcam depth {} -o out.png", TOF), ("depthcam depth {} -f 20MHz -o out.png", TOF),
        ("depthcam info {}", TOF), ("depthcam capture {} -o out.npy", TOF),
        ("depthcam view {}", TOF), ("depthcam uniformity {}", TOF),
        ("depthcam calibrate --lens 260 -o cal 1m={}", TOF),
        (f"depthcam depth {TOF} -c {{}} -o out.png", None),
        (f"depthcam depth {TOF} --lens {{}} -o out.ply", None),
        ("ccdcam convert {} -o out.fits", CCD), ("ccdcam info {}", CCD),
        (f"ccdcam convert {CCD} --defect-map {{}} -o out.fits", None),
        ("ccdcam grade --mv-per-count 1 --flat x --dark {}", "any.fits"),
        ("linescan decode {}", None), ("linescan measure {}", None),
        (f"linescan measure {SAMPLES}/linescan-v1-flat.csv --dark {{}}", None),
    ]:
        for name, kind in kinds.items():
            if name != takes:
                errors = refused(*line.format(name).split())
                assert f"{name} is " in errors and kind in errors, (line, errors)

    piped = run("ccdcam", "info", "-", stdin=Path("any.fits").read_bytes(), status=1)[1]
    assert "standard input is a FITS image" in piped
    assert "array from linescan" in refused("depthcam", "uniformity", SAMPLES / "linescan-v1.npy")


def test_no_output_replaces_an_input():
    for name, source in [("a.raw", TOF), ("c.raw", CCD), ("a.npy", SAMPLES / "depthcam-v1.npy"),
                         ("cal.npy", SAMPLES / "depthcam-v1.cal"),
                         ("map.png", SAMPLES / "ccdcam-v1-defects.csv")]:
        shutil.copy(source, name)
    os.symlink("a.npy", "link.npy")
    fits.writeto("dark.fits", np.ones((3, 3)))

    for line in ["depthcam depth a.npy -o a.npy", "depthcam depth a.npy -o link.npy",
                 "depthcam depth a.npy -o b.png --amplitude ./a.npy",
                 "depthcam depth a.raw -c cal.npy -o cal.npy", "depthcam capture a.raw -o a.raw",
                 "depthcam calibrate --lens 260 -o a.raw 1m=a.raw",
                 "ccdcam convert c.raw -f -o c.raw",
                 "ccdcam convert c.raw -f --defect-map map.png -o map.png",
                 "ccdcam grade --mv-per-count 1 --dark dark.fits --flat x --picture dark.fits"]:
        assert "would replace the input" in refused(*line.split(), "--force"), line
    assert "would replace" in refused("sh", "-c", "depthcam capture - -o a.raw <a.raw")

    for line in ["depthcam depth a.raw -o b.png --preview ./b.png",
                 "ccdcam convert c.raw -o b.png --preview ./b.png"]:
        assert "two outputs" in refused(*line.split()), line


def test_any_name_stays_text_in_json():
    name = 'a "b"\\\n\u00e9\udcff.npy'
    np.save(name, planes(2000 + 50 * np.indices((10, 20))[1], 20e6))
    output = run("depthcam", "uniformity", name, "-f", "20MHz", "--json")[0]
    assert json.loads(output)["warnings"][0].startswith(name.replace("\udcff", ""))


main(globals())
