# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""libopto.h, for ctypes."""

import ctypes
from ctypes import (POINTER, Structure, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64,
                    c_void_p)
from pathlib import Path
from typing import Any

SONAME = "libopto.so.1"
LINE_SENSOR, DEPTH_CAMERA, CCD_CAMERA = 1, 2, 3


class Stamp(Structure):
    _fields_ = [
        ("sequence", c_uint64),
        ("lost", c_uint64),
        ("timestamp_ns", c_int64),
        ("integration_s", c_double),
        ("temperature_c", c_double),
    ]


class Line(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("levels", c_void_p),
        ("pixels", c_int),
        ("first_pixel", c_int),
        ("saturated", c_int),
    ]


class Shadow(Structure):
    _fields_ = [
        ("width_um", c_double),
        ("centroid_um", c_double),
        ("left_um", c_double),
        ("right_um", c_double),
        ("remark", c_char_p),
    ]


class Depth(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("mm", c_void_p),
        ("amplitude", c_void_p),
        ("width", c_int),
        ("height", c_int),
    ]


class Image(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("bayer_pattern", c_char_p),
        ("stalled_s", c_double),
        ("width", c_int),
        ("height", c_int),
        ("is_signed", c_int),
        ("first_column", c_int),
        ("first_row", c_int),
        ("binning", c_int),
        ("pixel_size", c_int),
    ]


# Each function's result, and then its arguments
PROTOTYPES: dict[str, list[Any]] = {
    "opto_new": [c_void_p, c_int],
    "opto_set": [c_int, c_void_p, c_char_p, c_char_p],
    "opto_start": [c_int, c_void_p],
    "opto_next": [c_int, c_void_p, c_int],
    "opto_line": [POINTER(Line), c_void_p],
    "opto_shadow": [POINTER(Shadow), c_void_p],
    "opto_depth": [POINTER(Depth), c_void_p],
    "opto_image": [POINTER(Image), c_void_p],
    "opto_copy_points": [c_int, c_void_p, c_void_p, c_size_t],
    "opto_copy_rows": [c_int, c_void_p, c_int, c_int, c_void_p, c_size_t],
    "opto_cancel": [None, c_void_p],
    "opto_stop": [c_int, c_void_p],
    "opto_free": [None, c_void_p],
    "opto_error": [c_char_p, c_void_p],
    "opto_warning": [c_char_p, c_void_p],
}


def locate() -> str:
    """Prefer a library under this module's own prefix, where the loader may not look."""
    for directory in Path(__file__).resolve().parents:
        if directory.name == "lib" and (directory / SONAME).exists():
            return str(directory / SONAME)

    return SONAME


def load() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(locate())
    except OSError as error:
        raise ImportError(f"{error}; install libopto1, or run make install") from error

    for name, (result, *arguments) in PROTOTYPES.items():
        function = getattr(library, name)
        function.restype = result
        function.argtypes = arguments

    return library


libopto = load()
