# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The three sensors, each a context manager and an iterator over its results."""

import ctypes
import os
import weakref
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar, Generic, Optional, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _library
from ._handle import Handle
from ._library import libopto
from ._results import DepthPicture, Image, Line, Shadow

R = TypeVar("R")
S = TypeVar("S", bound="Sensor[Any]")


def words_of(value: object) -> list[bytes]:
    """Return a value as the tools take it, or each of several."""
    if isinstance(value, (str, bytes, os.PathLike)):
        return [os.fsencode(value)]
    if isinstance(value, Iterable):
        return [word for item in value for word in words_of(item)]

    return [str(value).encode()]


def stamp_of(result: Any) -> tuple[int, int, int, float, float]:
    stamp = result.stamp.contents
    return stamp.sequence, stamp.lost, stamp.timestamp_ns, stamp.integration_s, stamp.temperature_c


def copy_of(address: int, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def text_of(text: Optional[bytes]) -> Optional[str]:
    return text.decode() if text else None


class Sensor(ABC, Generic[R]):
    _KIND: ClassVar[int]

    def __init__(self, **options: object) -> None:
        """Open the device, or with file= a stored capture, and start.

        The keywords are the long options of the chip's tool, with _ for -. A number is in the
        SI unit, a text can have its own, and a sequence stands for values with commas between.
        count= ends the results after so many.
        """
        self._handle = Handle(self._KIND)
        # A program that forgets to close still leaves the device as it was.
        weakref.finalize(self, self._handle.close)

        try:
            for keyword, value in options.items():
                self._set(keyword.replace("_", "-"), value)
            self._handle.start()
        except BaseException:
            self.close()
            raise

    def _set(self, option: str, value: object) -> None:
        if value is None or value is False:
            return

        words = words_of(value)
        # This is the one option that a tool takes more than once.
        if option != "calibration":
            words = [b",".join(words)]

        for word in words:
            self._handle.set(option, word)

    @abstractmethod
    def _copy_result(self) -> R:
        """Return the library's result, as one that owns its arrays."""

    def read(self, timeout: Optional[float] = None) -> Optional[R]:
        """Return the next result, or None after timeout seconds. Raise EOFError after the last."""
        with self._handle.lock:
            if not self._handle.advance(timeout):
                return None

            return self._copy_result()

    def close(self) -> None:
        """End the capture, and give the device its old settings back."""
        self._handle.close()

    def __iter__(self: S) -> S:
        return self

    def __next__(self) -> R:
        try:
            result = self.read()
        except EOFError:
            raise StopIteration from None

        assert result is not None
        return result

    def __enter__(self: S) -> S:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class LineSensor(Sensor[Line]):
    """An MLX75306. The keywords are the options of "linescan capture" and "linescan measure"."""

    _KIND = _library.LINE_SENSOR

    def _copy_result(self) -> Line:
        line = libopto.opto_line(self._handle.pointer).contents
        shadow = libopto.opto_shadow(self._handle.pointer).contents

        return Line(
            *stamp_of(line),
            levels=copy_of(line.levels, (line.pixels,), np.float32),
            first_pixel=line.first_pixel,
            saturated=bool(line.saturated),
            shadow=Shadow(shadow.width_um, shadow.centroid_um, shadow.left_um, shadow.right_um,
                          text_of(shadow.remark)),
        )


class DepthCamera(Sensor[DepthPicture]):
    """An MLX75024. The keywords are the options of "depthcam depth"."""

    _KIND = _library.DEPTH_CAMERA

    def __init__(self, **options: object) -> None:
        self._has_lens = options.get("lens") is not None
        super().__init__(**options)

    def _copy_points(self, shape: tuple[int, int]) -> NDArray[np.float32]:
        points = np.empty((*shape, 3), np.float32)
        self._handle.check(libopto.opto_copy_points(self._handle.pointer, points.ctypes.data,
                                                    points.nbytes))
        return points

    def _copy_result(self) -> DepthPicture:
        depth = libopto.opto_depth(self._handle.pointer).contents
        shape = depth.height, depth.width

        return DepthPicture(
            *stamp_of(depth),
            mm=copy_of(depth.mm, shape, np.uint16),
            amplitude=copy_of(depth.amplitude, shape, np.uint16),
            points=self._copy_points(shape) if self._has_lens else None,
        )


class CcdCamera(Sensor[Image]):
    """A KAI-29050. The keywords are the options of "ccdcam capture"."""

    _KIND = _library.CCD_CAMERA

    def _copy_result(self) -> Image:
        image = libopto.opto_image(self._handle.pointer).contents
        dtype: DTypeLike = np.float32 if image.is_signed else np.uint16
        pixels = np.empty((image.height, image.width), dtype)
        self._handle.check(libopto.opto_copy_rows(self._handle.pointer, 0, image.height,
                                                  pixels.ctypes.data, pixels.nbytes))

        return Image(
            *stamp_of(image),
            pixels=pixels,
            bayer_pattern=text_of(image.bayer_pattern),
            stalled_s=image.stalled_s,
            first_column=image.first_column,
            first_row=image.first_row,
            binning=image.binning,
        )
