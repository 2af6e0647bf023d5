# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The line sensor."""

import ctypes
import operator
from typing import NoReturn, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library
from ._device import File, Numbers, Quantity, Setting
from ._library import libopto
from ._results import Line, LineBlock, Shadow
from ._sensor import Sensor, copy_of, text_of

# A capture's file, or the levels of one or more lines
Lines = Union[File, ArrayLike]
MOST_LINES = 2**20
# No read-out is longer.
READ_OUT_BYTES = 256


class LineSensor(Sensor[Line]):
    """An MLX75306. Its settings are the options of "linescan capture" and "linescan measure"."""

    __slots__ = ()
    _KIND = _library.LINE_SENSOR

    spidev: Setting[Optional[str], File] = Setting()
    gpio: Setting[Optional[str], str] = Setting()
    speed: Setting[Optional[float], Quantity] = Setting()
    integration: Setting[float, Quantity] = Setting()
    auto_exposure: Setting[bool, bool] = Setting()
    rate: Setting[Optional[float], Quantity] = Setting()
    trigger: Setting[Optional[str], str] = Setting()
    window: Setting[tuple[int, int], Numbers] = Setting()
    bits: Setting[int, Quantity] = Setting()
    threshold_high: Setting[int, int] = Setting()
    threshold_low: Setting[int, int] = Setting()
    threshold_accuracy: Setting[str, str] = Setting()
    direction: Setting[str, str] = Setting()
    pattern: Setting[str, str] = Setting()
    analog_checks: Setting[str, str] = Setting()
    dark: Setting[Union[str, NDArray[np.float32], None], Lines] = Setting()
    flat: Setting[Union[str, NDArray[np.float32], None], Lines] = Setting()
    bright: Setting[bool, bool] = Setting()
    calibration: Setting[Optional[str], File] = Setting()
    magnification: Setting[float, float] = Setting()
    min_width: Setting[Optional[float], Quantity] = Setting()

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
        auto_exposure: Optional[bool] = None,
        rate: Optional[Quantity] = None,
        trigger: Optional[str] = None,
        window: Optional[Numbers] = None,
        bits: Optional[Quantity] = None,
        threshold_high: Optional[int] = None,
        threshold_low: Optional[int] = None,
        threshold_accuracy: Optional[str] = None,
        direction: Optional[str] = None,
        pattern: Optional[str] = None,
        analog_checks: Optional[str] = None,
        dark: Optional[Lines] = None,
        flat: Optional[Lines] = None,
        bright: Optional[bool] = None,
        calibration: Optional[File] = None,
        magnification: Optional[float] = None,
        min_width: Optional[Quantity] = None,
        start: bool = True,
        **misspelt: NoReturn,
    ) -> None:
        """Open the device, or with file= a stored capture. With start=False it stays paused."""
        self._open(locals())

    def _copy_result(self) -> Line:
        line = libopto.opto_line(self._handle.pointer).contents
        shadow = libopto.opto_shadow(self._handle.pointer).contents

        return Line(
            *self._stamp_of(line),
            levels=copy_of(line.levels, (line.pixels,), np.float32),
            first_pixel=line.first_pixel,
            saturated=bool(line.saturated),
            shadow=Shadow(shadow.width_um, shadow.centroid_um, shadow.left_um, shadow.right_um,
                          text_of(shadow.remark)),
            zebra_level=line.zebra_level,
            dark_level=line.dark_level,
        )

    def _copy_block(self) -> LineBlock:
        block = libopto.opto_block(self._handle.pointer).contents
        each = (block.lines,)

        return LineBlock(
            levels=copy_of(block.levels, (block.lines, block.pixels), np.float32),
            sequence=copy_of(block.sequence, each, np.uint64),
            lost=copy_of(block.lost, each, np.uint64),
            timestamp_ns=copy_of(block.timestamp_ns, each, np.int64),
            integration_s=copy_of(block.integration_s, each, np.float64),
            temperature_c=copy_of(block.temperature_c, each, np.float64),
            saturated=copy_of(block.saturated, each, np.bool_),
            first_pixel=block.first_pixel,
            settings=self._options.in_effect(block.settings),
        )

    def read_block(self, lines: int, timeout: Optional[float] = None) -> LineBlock:
        """Return the next lines as arrays; fewer if the results end. Then raise EOFError.

        After timeout seconds, raise TimeoutError. The lines so far wait for the next call.
        """
        # ctypes would cut a larger number down to 32 bits.
        if not 1 <= (wanted := operator.index(lines)) <= MOST_LINES:
            raise ValueError(f"a block has 1 to {MOST_LINES} lines, not {lines}")

        def next_block(handle: int, milliseconds: int) -> int:
            return int(libopto.opto_next_block(handle, wanted, milliseconds))

        with self._handle.lock:
            if not self._handle.wait(next_block, next_block, timeout):
                raise TimeoutError(f"{lines} lines did not come in {timeout} s")

            return self._copy_block()

    def read_out(self) -> bytes:
        """Return one read-out of a paused sensor, as the chip sends it and with no check."""
        room = ctypes.create_string_buffer(READ_OUT_BYTES)
        length = self._handle.call(libopto.opto_read_out, room, len(room))

        return room.raw[:length]
