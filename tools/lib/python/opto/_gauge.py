# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The line sensor as a gauge."""

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._device import File, Numbers, Quantity, Setting
from ._library import libopto
from ._line import Lines
from ._results import Result
from ._sensor import Sensor, copy_of, text_of

# One capture of the covered sensor, or the files of several integrations
Darks = Union[Lines, Sequence[File]]
DarksInEffect = Union[str, tuple[str, ...], NDArray[np.float32], None]


class State(str, enum.Enum):
    """What a gauge sees. Each equals its own word, and is worse than those before it."""

    OK = "ok"
    LOW = "low"
    HIGH = "high"
    #: There is light, and no object.
    EMPTY = "empty"
    #: An object cannot be measured, as when it is pale or partly out of view.
    UNCLEAR = "unclear"
    DARK = "dark"
    SATURATED = "saturated"
    #: There is no sensor.
    ABSENT = "absent"

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True, eq=False)
class Reading(Result):
    """What a gauge has made of the lines of one interval. Its stamp is that of the last."""

    #: The worst that the interval had
    state: State
    #: What has caused a state from UNCLEAR on
    remark: Optional[str]
    #: Of the interval, since 1970; 0 if a file does not tell
    start_ns: int
    #: In the interval, whatever their states
    lines: int
    #: Exposures since the reading before
    newly_lost: int
    #: Of the lines in each state; that of ABSENT is 1 if the sensor was away
    counts: Mapping[State, int]
    #: The least width of a single line; like the next four, NaN if no line had a width
    min_um: float
    mean_um: float
    max_um: float
    #: The standard deviation of the widths
    scatter_um: float
    #: The mean of the object's centre, from the outer edge of pixel 2
    position_um: float
    #: The mean of each line's highest level, from 0 to 255
    light: float


class Gauge(Sensor[Reading]):
    """An MLX75306 that watches a width. Its settings are the options of "linescan gauge"."""

    __slots__ = ()
    _KIND = _library.GAUGE

    spidev: Setting[Optional[str], File] = Setting()
    gpio: Setting[Optional[str], str] = Setting()
    speed: Setting[Optional[float], Quantity] = Setting()
    integration: Setting[Optional[float], Quantity] = Setting()
    rate: Setting[Optional[float], Quantity] = Setting()
    window: Setting[tuple[int, int], Numbers] = Setting()
    analog_checks: Setting[Optional[str], str] = Setting()
    dark: Setting[DarksInEffect, Darks] = Setting()
    flat: Setting[Union[str, NDArray[np.float32], None], Lines] = Setting()
    calibration: Setting[Optional[str], File] = Setting()
    magnification: Setting[float, float] = Setting()
    min_width: Setting[Optional[float], Quantity] = Setting()
    interval: Setting[float, Quantity] = Setting()
    limits: Setting[Optional[tuple[float, float]], Numbers] = Setting()

    def __init__(
        self,
        *,
        file: Optional[File] = None,
        uri: Optional[str] = None,
        device: Optional[str] = None,
        count: Optional[int] = None,
        max_age: Optional[Quantity] = None,
        spidev: Optional[File] = None,
        gpio: Optional[str] = None,
        speed: Optional[Quantity] = None,
        integration: Optional[Quantity] = None,
        rate: Optional[Quantity] = None,
        window: Optional[Numbers] = None,
        analog_checks: Optional[str] = None,
        dark: Optional[Darks] = None,
        flat: Optional[Lines] = None,
        calibration: Optional[File] = None,
        magnification: Optional[float] = None,
        min_width: Optional[Quantity] = None,
        interval: Optional[Quantity] = None,
        limits: Optional[Numbers] = None,
        start: bool = True,
        **misspelt: NoReturn,
    ) -> None:
        """Open the device, or with file= a stored capture. A missing sensor is no error."""
        self._open(locals())

    def _copy_result(self) -> Reading:
        r = libopto.opto_reading(self._handle.pointer).contents

        return Reading(*self._stamp_of(r), list(State)[r.state], text_of(r.remark), r.start_ns,
                       r.lines, r.lost, dict(zip(State, r.counts)), r.min_um, r.mean_um, r.max_um,
                       r.scatter_um, r.position_um, r.light)

    @property
    def levels(self) -> Optional[NDArray[np.float32]]:
        """The newest line that has been read, after any correction; None if there is none."""
        with self._handle.lock:
            if not (line := libopto.opto_last_line(self._handle.pointer)):
                return None

            return copy_of(line.contents.levels, (line.contents.pixels,), np.float32)
