# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""What every sensor is: an iterator over its results, which can also be paused and snapped."""

import ctypes
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Generic, Optional, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._device import Device, File, Quantity, Setting
from ._handle import Wait
from ._library import libopto
from ._results import Tally

R = TypeVar("R")
S = TypeVar("S", bound="Sensor[Any]")


def copy_of(address: int, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def text_of(text: Optional[bytes]) -> Optional[str]:
    return os.fsdecode(text) if text else None


class Sensor(Device, ABC, Generic[R]):
    """Each setting is a keyword and an attribute. They have the names of the tool's options.

    Settings that have been given take effect together: when a result is asked for, or any of them
    is read. If they are refused then, the sensor keeps those that it had. None gives a setting its
    default. A device's settings are None for a stored capture.
    """

    __slots__ = ()

    file: Setting[Optional[str], File] = Setting()
    count: Setting[int, int] = Setting()
    max_age: Setting[float, Quantity] = Setting()
    uri: Setting[Optional[str], str] = Setting()
    device: Setting[Optional[str], str] = Setting()

    def _stamp_of(self, result: Any) -> tuple[int, int, int, float, float, Mapping[str, Any]]:
        stamp = result.stamp.contents

        return (stamp.sequence, stamp.lost, stamp.timestamp_ns, stamp.integration_s,
                stamp.temperature_c, self._options.in_effect(stamp.settings))

    @abstractmethod
    def _copy_result(self) -> R:
        """Return the library's result, as one that owns its arrays."""

    def _wait(self, first: Wait, timeout: Optional[float]) -> Optional[R]:
        with self._handle.lock:
            if not self._handle.wait(first, libopto.opto_next, timeout):
                return None

            return self._copy_result()

    @property
    def tally(self) -> Tally:
        """The counts of results and of losses, as they now stand."""
        with self._handle.lock:
            now = libopto.opto_tally(self._handle.pointer).contents

            return Tally(now.results, now.lost, now.damaged, now.missing, now.marginal)

    def start(self) -> None:
        """Begin the capture, or go on after a pause. After its end, open the device anew."""
        self._handle.call(libopto.opto_start)

    def pause(self) -> None:
        """Expose nothing until the next start, but keep the device."""
        self._handle.call(libopto.opto_pause)

    def read(self, timeout: Optional[float] = None) -> Optional[R]:
        """Return the next result, or None after timeout seconds. Raise EOFError after the last."""
        return self._wait(libopto.opto_next, timeout)

    def snap(self, timeout: Optional[float] = None) -> R:
        """Return a result that is exposed wholly after this call, with the settings as they stand.

        The sensor stays running or paused. After timeout seconds, raise TimeoutError.
        """
        result = self._wait(libopto.opto_snap, timeout)
        if result is None:
            raise TimeoutError(f"no result came in {timeout} s")

        return result

    def fileno(self) -> int:
        """Return a descriptor for select or asyncio.

        When it is readable, call read(timeout=0) until that gives None, which may be at once.
        """
        return self._handle.call(libopto.opto_fd)

    def __iter__(self: S) -> S:
        return self

    def __next__(self) -> R:
        try:
            result = self.read()
        except EOFError:
            raise StopIteration from None

        assert result is not None
        return result


class FrameSensor(Sensor[R]):
    """A camera whose results are each made of one frame."""

    __slots__ = ()

    def frame_bytes(self) -> bytearray:
        """Return the last result's frame. Such frames in a row are a raw capture."""
        with self._handle.lock:
            if not (frame := libopto.opto_frame(self._handle.pointer)):
                raise ValueError("there is no result, or a setting has changed since")

            data = bytearray(frame.contents.size)
            address = np.frombuffer(data, np.uint8).ctypes.data
            self._handle.call(libopto.opto_copy_frame, 0, len(data), address)

            return data
