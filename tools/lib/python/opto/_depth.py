# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The depth camera, for distances and for raw frames."""

from collections.abc import Sequence
from typing import NoReturn, Optional, Union

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _library
from ._device import File, Numbers, Quantity, Setting
from ._library import libopto
from ._results import DepthPicture, Lens, RawFrame
from ._sensor import FrameSensor, R, Sensor, copy_of

# Two values alternate from frame to frame.
OneOrTwo = Union[float, tuple[float, float]]
Quantities = Union[Quantity, Numbers]
Files = Union[File, Sequence[File]]


def copy_lens(lens: _library.Lens) -> Lens:
    matrix = np.array([[lens.fx, 0, lens.cx], [0, lens.fy, lens.cy], [0, 0, 1]])
    return Lens(matrix, np.array(lens.distortion))


class Mlx75024(Sensor[R]):
    """The settings of the device itself."""

    __slots__ = ()

    integration: Setting[OneOrTwo, Quantities] = Setting()
    modulation: Setting[OneOrTwo, Quantities] = Setting()
    rate: Setting[float, Quantity] = Setting()
    external: Setting[bool, bool] = Setting()
    iq: Setting[bool, bool] = Setting()
    gain: Setting[str, Union[int, str]] = Setting()
    window: Setting[tuple[int, int, int, int], Numbers] = Setting()
    flip: Setting[bool, bool] = Setting()
    mirror: Setting[bool, bool] = Setting()
    pattern: Setting[str, str] = Setting()


class DepthCamera(Mlx75024[DepthPicture]):
    """An MLX75024. Its settings are the options of "depthcam depth"."""

    __slots__ = ()
    _KIND = _library.DEPTH_CAMERA

    frequency: Setting[Optional[str], Quantities] = Setting()
    phases: Setting[Optional[str], Numbers] = Setting()
    lens: Setting[Optional[str], Union[File, Quantities]] = Setting()
    distortion: Setting[Optional[str], Union[File, Quantities]] = Setting()
    min_amplitude: Setting[Optional[float], float] = Setting()
    calibration: Setting[Union[str, tuple[str, ...], None], Files] = Setting()
    average: Setting[int, int] = Setting()
    flying_pixels: Setting[Optional[float], Quantity] = Setting()
    spatial_filter: Setting[bool, bool] = Setting()
    temporal_filter: Setting[bool, bool] = Setting()
    radial: Setting[bool, bool] = Setting()
    z: Setting[bool, bool] = Setting()
    skip_amplitudes: Setting[bool, bool] = Setting()

    def __init__(
        self,
        *,
        file: Optional[File] = None,
        uri: Optional[str] = None,
        device: Optional[str] = None,
        count: Optional[int] = None,
        max_age: Optional[Quantity] = None,
        integration: Optional[Quantities] = None,
        modulation: Optional[Quantities] = None,
        rate: Optional[Quantity] = None,
        external: Optional[bool] = None,
        iq: Optional[bool] = None,
        gain: Optional[Union[int, str]] = None,
        window: Optional[Numbers] = None,
        flip: Optional[bool] = None,
        mirror: Optional[bool] = None,
        pattern: Optional[str] = None,
        frequency: Optional[Quantities] = None,
        phases: Optional[Numbers] = None,
        lens: Optional[Union[File, Quantities]] = None,
        distortion: Optional[Union[File, Quantities]] = None,
        min_amplitude: Optional[float] = None,
        calibration: Optional[Files] = None,
        average: Optional[int] = None,
        flying_pixels: Optional[Quantity] = None,
        spatial_filter: Optional[bool] = None,
        temporal_filter: Optional[bool] = None,
        radial: Optional[bool] = None,
        z: Optional[bool] = None,
        skip_amplitudes: Optional[bool] = None,
        start: bool = True,
        **misspelt: NoReturn,
    ) -> None:
        """Open the device, or with file= a stored capture. With start=False it stays paused."""
        self._open(locals())

    def _copy_points(self, shape: tuple[int, int]) -> NDArray[np.float32]:
        points = np.empty((*shape, 3), np.float32)
        self._handle.call(libopto.opto_copy_points, points.ctypes.data, points.nbytes)
        return points

    def _copy_result(self) -> DepthPicture:
        depth = libopto.opto_depth(self._handle.pointer).contents
        shape = depth.height, depth.width

        return DepthPicture(
            *self._stamp_of(depth),
            mm=copy_of(depth.mm, shape, np.uint16),
            amplitude=copy_of(depth.amplitude, shape, np.uint16),
            points=self._copy_points(shape) if depth.lens else None,
            status=copy_of(depth.status, shape, np.uint8),
            noise_mm=copy_of(depth.noise_mm, shape, np.float32),
            lens=copy_lens(depth.lens.contents) if depth.lens else None,
            is_radial=bool(depth.is_radial),
        )


class RawDepthCamera(Mlx75024[RawFrame], FrameSensor[RawFrame]):
    """An MLX75024 that gives its samples. Its settings are the options of "depthcam capture"."""

    __slots__ = ()
    _KIND = _library.RAW_DEPTH_CAMERA

    def __init__(
        self,
        *,
        file: Optional[File] = None,
        uri: Optional[str] = None,
        device: Optional[str] = None,
        count: Optional[int] = None,
        max_age: Optional[Quantity] = None,
        integration: Optional[Quantities] = None,
        modulation: Optional[Quantities] = None,
        rate: Optional[Quantity] = None,
        external: Optional[bool] = None,
        iq: Optional[bool] = None,
        gain: Optional[Union[int, str]] = None,
        window: Optional[Numbers] = None,
        flip: Optional[bool] = None,
        mirror: Optional[bool] = None,
        pattern: Optional[str] = None,
        start: bool = True,
        **misspelt: NoReturn,
    ) -> None:
        """Open the device, or with file= a stored capture. With start=False it stays paused."""
        self._open(locals())

    def _copy_result(self) -> RawFrame:
        taps = libopto.opto_taps(self._handle.pointer).contents
        left, top, width, height = taps.window
        is_iq = taps.planes == 2

        dtype: DTypeLike = np.int16 if is_iq else np.uint16
        samples = np.empty((2, height, width) if is_iq else (4, 2, height, width), dtype)
        self._handle.call(libopto.opto_copy_taps, samples.ctypes.data, samples.nbytes)

        return RawFrame(
            *self._stamp_of(taps),
            samples=samples,
            frequency_hz=taps.frequency_hz,
            window=(left, top, width, height),
            saturation=taps.saturation,
            is_unlit=bool(taps.is_unlit),
        )
