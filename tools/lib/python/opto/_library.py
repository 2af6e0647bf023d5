# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""libopto.h, for ctypes. The library owns every structure, so each can end at its last use."""

import ctypes
from ctypes import (POINTER, Structure, c_char_p, c_double, c_float, c_int, c_int64, c_size_t,
                    c_uint64, c_void_p)
from pathlib import Path
from typing import Any

SONAME = "libopto.so.1"
LINE_SENSOR, DEPTH_CAMERA, CCD_CAMERA, DISPLAY, RAW_DEPTH_CAMERA = 1, 2, 3, 4, 5
GAUGE, SPECTROMETER = 6, 7
STATES = 8
FLAG, INTEGER, REAL, CHOICE, TEXT = 1, 2, 3, 4, 5
MOST_NUMBERS = 4


class Option(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("help", c_char_p),
        ("unit", c_char_p),
        ("choices", POINTER(c_char_p)),
        ("min", c_double),
        ("max", c_double),
        ("type", c_int),
        ("most_values", c_int),
        ("is_fixed", c_int),
    ]


class Info(Structure):
    _fields_ = [
        ("chip", c_char_p),
        ("name", c_char_p),
        ("pitch_um", c_double),
        ("width", c_int),
        ("height", c_int),
        ("is_live", c_int),
    ]


class Stamp(Structure):
    _fields_ = [
        ("sequence", c_uint64),
        ("lost", c_uint64),
        ("timestamp_ns", c_int64),
        ("integration_s", c_double),
        ("temperature_c", c_double),
        ("settings", c_uint64),
    ]


class Tally(Structure):
    _fields_ = [
        ("results", c_uint64),
        ("lost", c_uint64),
        ("damaged", c_uint64),
        ("missing", c_uint64),
        ("marginal", c_uint64),
    ]


class Line(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("levels", c_void_p),
        ("pixels", c_int),
        ("first_pixel", c_int),
        ("saturated", c_int),
        ("zebra_level", c_float),
        ("dark_level", c_float),
    ]


class Block(Structure):
    _fields_ = [
        ("levels", c_void_p),
        ("sequence", c_void_p),
        ("lost", c_void_p),
        ("timestamp_ns", c_void_p),
        ("integration_s", c_void_p),
        ("temperature_c", c_void_p),
        ("saturated", c_void_p),
        ("settings", c_uint64),
        ("lines", c_int),
        ("pixels", c_int),
        ("first_pixel", c_int),
    ]


class Shadow(Structure):
    _fields_ = [
        ("width_um", c_double),
        ("centroid_um", c_double),
        ("left_um", c_double),
        ("right_um", c_double),
        ("remark", c_char_p),
    ]


class Reading(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("remark", c_char_p),
        ("start_ns", c_int64),
        ("lines", c_uint64),
        ("lost", c_uint64),
        ("counts", c_uint64 * STATES),
        ("min_um", c_double),
        ("mean_um", c_double),
        ("max_um", c_double),
        ("scatter_um", c_double),
        ("position_um", c_double),
        ("light", c_double),
        ("state", c_int),
    ]


class Spectrum(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("wavelength_nm", c_void_p),
        ("intensity", c_void_p),
        ("transmittance", c_void_p),
        ("absorbance", c_void_p),
        ("pixel", c_void_p),
        ("status", c_void_p),
        ("lines", c_uint64),
        ("pixels", c_int),
    ]


class Lens(Structure):
    _fields_ = [
        ("fx", c_double),
        ("fy", c_double),
        ("cx", c_double),
        ("cy", c_double),
        ("distortion", c_double * 12),
    ]


class Depth(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("mm", c_void_p),
        ("amplitude", c_void_p),
        ("width", c_int),
        ("height", c_int),
        ("status", c_void_p),
        ("noise_mm", c_void_p),
        ("lens", POINTER(Lens)),
        ("is_radial", c_int),
    ]


class Frame(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("size", c_size_t),
    ]


class Taps(Structure):
    _fields_ = [
        ("stamp", POINTER(Stamp)),
        ("gain", c_char_p),
        ("frequency_hz", c_double),
        ("window", c_int * 4),
        ("planes", c_int),
        ("is_flipped", c_int),
        ("is_mirrored", c_int),
        ("is_paired", c_int),
        ("is_test_pattern", c_int),
        ("is_unlit", c_int),
        ("saturation", c_int),
    ]


class Digits(Structure):
    _fields_ = [
        ("segments", c_void_p),
        ("count", c_int),
    ]


class Area(Structure):
    _fields_ = [("x", c_int), ("y", c_int), ("width", c_int), ("height", c_int)]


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
        ("skip", c_int),
        ("overscan_pixels", c_int),
        ("overscan_lines", c_int),
        ("thumbnail_width", c_int),
        ("thumbnail_height", c_int),
        ("is_repaired", c_int),
        ("is_bias", c_int),
        ("array", Area),
        ("active", Area),
        ("outputs", c_char_p),
        ("sensor_filter", c_char_p),
        ("filter", c_char_p),
        ("column_binning", c_int),
        ("pedestal", c_int),
    ]


class Output(Structure):
    _fields_ = [
        ("black", c_double),
        ("gain", c_double),
        ("active", Area),
        ("dark", Area),
        ("overscan", Area),
        ("letter", c_int),
        ("electrons_per_count", c_double),
        ("read_noise_e", c_double),
    ]


# Each function's result, and then its arguments
PROTOTYPES: dict[str, list[Any]] = {
    "opto_new": [c_void_p, c_int],
    "opto_set": [c_int, c_void_p, c_char_p, c_char_p],
    "opto_reset": [c_int, c_void_p, c_char_p],
    "opto_apply": [c_int, c_void_p],
    "opto_get_numbers": [c_int, c_void_p, c_char_p, POINTER(c_double)],
    "opto_get_text": [c_char_p, c_void_p, c_char_p, c_int],
    "opto_option": [POINTER(Option), c_void_p, c_int],
    "opto_output": [POINTER(Output), c_void_p, c_int],
    "opto_open": [c_int, c_void_p],
    "opto_info": [POINTER(Info), c_void_p],
    "opto_list": [c_int, c_void_p],
    "opto_listed": [POINTER(Info), c_void_p, c_int],
    "opto_start": [c_int, c_void_p],
    "opto_pause": [c_int, c_void_p],
    "opto_next": [c_int, c_void_p, c_int],
    "opto_snap": [c_int, c_void_p, c_int],
    "opto_next_block": [c_int, c_void_p, c_int, c_int],
    "opto_fd": [c_int, c_void_p],
    "opto_block": [POINTER(Block), c_void_p],
    "opto_line": [POINTER(Line), c_void_p],
    "opto_shadow": [POINTER(Shadow), c_void_p],
    "opto_reading": [POINTER(Reading), c_void_p],
    "opto_last_line": [POINTER(Line), c_void_p],
    "opto_spectrum": [POINTER(Spectrum), c_void_p],
    "opto_take_reference": [c_int, c_void_p],
    "opto_take_dark": [c_int, c_void_p],
    "opto_depth": [POINTER(Depth), c_void_p],
    "opto_read_out": [c_int, c_void_p, c_void_p, c_size_t],
    "opto_tally": [POINTER(Tally), c_void_p],
    "opto_taps": [POINTER(Taps), c_void_p],
    "opto_frame": [POINTER(Frame), c_void_p],
    "opto_copy_taps": [c_int, c_void_p, c_void_p, c_size_t],
    "opto_copy_frame": [c_int, c_void_p, c_size_t, c_size_t, c_void_p],
    "opto_image": [POINTER(Image), c_void_p],
    "opto_copy_points": [c_int, c_void_p, c_void_p, c_size_t],
    "opto_copy_rows": [c_int, c_void_p, c_int, c_int, c_void_p, c_size_t],
    "opto_show_text": [c_int, c_void_p, c_char_p],
    "opto_show_number": [c_int, c_void_p, c_double, c_int],
    "opto_show_bar": [c_int, c_void_p, c_double],
    "opto_show_segments": [c_int, c_void_p, c_char_p, c_int],
    "opto_show_part": [c_int, c_void_p, c_char_p, c_int],
    "opto_digits": [POINTER(Digits), c_void_p],
    "opto_cancel": [None, c_void_p],
    "opto_stop": [c_int, c_void_p],
    "opto_free": [None, c_void_p],
    "opto_error": [c_char_p, c_void_p],
    "opto_warning": [c_char_p, c_void_p],
    "opto_warning_code": [c_int, c_void_p],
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
