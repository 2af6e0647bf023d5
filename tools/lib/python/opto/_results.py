# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""What the sensors give. Each result owns its arrays, so it stays valid after the next is read."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Result:
    """What every result says of its exposure, or of the last of several."""

    #: Its number, from 0 at the first start
    sequence: int
    #: How many exposures have been lost so far
    lost: int
    #: Since 1970, of a line's end or a frame's start; 0 if a file does not tell
    timestamp_ns: int
    #: Its integration or exposure; 0 if a file does not tell
    integration_s: float
    #: Of the sensor; NaN if unknown
    temperature_c: float
    #: Each setting that it was made with, by the name of its attribute
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Tally:
    """What has come since a sensor was opened, also after its last result."""

    results: int
    #: Exposures, for any reason
    lost: int
    #: Of those, a camera's frames that came with a fault
    damaged: int
    #: Of those, a camera's frames that did not come
    missing: int
    #: Lines that analog_checks has let through, up to the last pause or the end
    marginal: int


@dataclass(frozen=True)
class Shadow:
    """A line's widest shadow, in micrometres from the outer edge of pixel 2; NaN if none."""

    width_um: float
    centroid_um: float
    left_um: float
    right_um: float
    #: Why there is no shadow, or why its figures may be wrong
    remark: Optional[str]


@dataclass(frozen=True, eq=False)
class Line(Result):
    """A line, after any dark and flat correction."""

    #: From 0 to 255 before the correction
    levels: NDArray[np.float32]
    #: The data sheet's number of the first level, from 2
    first_pixel: int
    #: Whether a pixel was at the ADC's limit
    saturated: bool
    shadow: Shadow
    #: Of pixel 1, which only a test pattern charges; NaN from a file
    zebra_level: float
    #: Of pixel 144, which is covered; NaN from a file
    dark_level: float


@dataclass(frozen=True, eq=False)
class LineBlock:
    """Lines in a row. Each array has what a Line has under that name, for each line."""

    #: Shaped (lines, pixels)
    levels: NDArray[np.float32]
    sequence: NDArray[np.uint64]
    lost: NDArray[np.uint64]
    timestamp_ns: NDArray[np.int64]
    integration_s: NDArray[np.float64]
    temperature_c: NDArray[np.float64]
    saturated: NDArray[np.bool_]
    first_pixel: int
    settings: Mapping[str, Any]

    def __len__(self) -> int:
        return len(self.levels)


class DepthStatus(enum.IntFlag):
    """Why a pixel of a depth picture has no distance."""

    #: It has had too much light, so something may be very near.
    SATURATED = 1
    #: Its signal does not stand out of its noise.
    TOO_WEAK = 2
    #: The two frequencies do not agree on one distance, or the scene has moved between them.
    AMBIGUOUS = 4
    #: It sees two surfaces at once, and would hang between them.
    FLYING = 8
    #: The lens's distortion leaves it without a ray, and so without a Z.
    NO_RAY = 16
    #: It is beyond 65535 mm.
    TOO_FAR = 32


@dataclass(frozen=True, eq=False)
class Lens:
    """How a picture's own pixels follow from points, as OpenCV takes it."""

    #: Shaped (3, 3). A focal length is negative if the picture is mirrored or flipped.
    matrix: NDArray[np.float64]
    #: k1, k2, p1, p2, k3, k4, k5, k6 and s1 to s4
    distortion: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class DepthPicture(Result):
    """A picture of distances, shaped (rows, columns)."""

    #: Along the camera's axis, unless is_radial; 0 where invalid
    mm: NDArray[np.uint16]
    #: Of the modulation, in the ADC's counts
    amplitude: NDArray[np.uint16]
    #: With lens=, each pixel's metres to the right, down and ahead; NaN where invalid
    points: Optional[NDArray[np.float32]]
    #: 0 where valid, and elsewhere the bits of DepthStatus
    status: NDArray[np.uint8]
    #: The standard deviation to expect of each distance; 65535 where saturated
    noise_mm: NDArray[np.float32]
    #: None without lens=
    lens: Optional[Lens]
    #: Whether mm is along each pixel's ray: without a lens, or with radial=True
    is_radial: bool


@dataclass(frozen=True, eq=False)
class RawFrame(Result):
    """The samples of one of a depth camera's frames."""

    #: Shaped (phases, taps, rows, columns); with iq=True they are signed, and (2, rows, columns)
    samples: Union[NDArray[np.uint16], NDArray[np.int16]]
    #: Of the modulation
    frequency_hz: float
    #: Its column, row, width and height in the whole array
    window: tuple[int, int, int, int]
    #: A tap at or below this is saturated.
    saturation: int
    #: Whether the FPGA has cut the light; the exposure then counts as lost
    is_unlit: bool


@dataclass(frozen=True, eq=False)
class Image(Result):
    """A CCD's image, shaped (rows, columns)."""

    #: Raw counts, or floats without their black level
    pixels: Union[NDArray[np.uint16], NDArray[np.float32]]
    #: As in "RGGB", from the first pixel, if the pixels have such a filter
    bayer_pattern: Optional[str]
    #: How long the read-out waited for the computer, which adds dark current
    stalled_s: float
    #: In the whole array, from 0 and unbinned
    first_column: int
    first_row: int
    #: The array's rows that each row adds up
    binning: int
    #: The same for columns, with the setting square
    column_binning: int
    #: The counts at which the setting level has put each output's offset; otherwise 0
    pedestal: int
    #: With the setting gains: each output's electrons a count, and its read noise in electrons
    gains: dict[str, tuple[float, float]]
