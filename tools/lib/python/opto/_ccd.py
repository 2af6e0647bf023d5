# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The CCD camera."""

import itertools
from typing import NoReturn, Optional, Union

import numpy as np
from numpy.typing import DTypeLike

from . import _library
from ._device import File, Numbers, Quantity, Setting
from ._library import libopto
from ._results import Image
from ._sensor import FrameSensor, text_of


class CcdCamera(FrameSensor[Image]):
    """A KAI-29050. Its settings are the options of "ccdcam capture"."""

    __slots__ = ()
    _KIND = _library.CCD_CAMERA

    exposure: Setting[float, Quantity] = Setting()
    overlap: Setting[bool, bool] = Setting()
    outputs: Setting[str, str] = Setting()
    binning: Setting[int, int] = Setting()
    skip: Setting[int, int] = Setting()
    rows: Setting[tuple[int, int], Numbers] = Setting()
    columns: Setting[tuple[int, int], Numbers] = Setting()
    overscan: Setting[tuple[int, int], Union[int, Numbers]] = Setting()
    external: Setting[bool, bool] = Setting()
    black: Setting[bool, bool] = Setting()
    match_gains: Setting[bool, bool] = Setting()
    level: Setting[bool, bool] = Setting()
    square: Setting[bool, bool] = Setting()
    trim: Setting[bool, bool] = Setting()
    defect_map: Setting[Optional[str], File] = Setting()
    gains: Setting[Optional[str], File] = Setting()
    vertical_clocks: Setting[str, str] = Setting()
    keep_powered: Setting[str, str] = Setting()

    def __init__(
        self,
        *,
        file: Optional[File] = None,
        uri: Optional[str] = None,
        device: Optional[str] = None,
        count: Optional[int] = None,
        max_age: Optional[Quantity] = None,
        exposure: Optional[Quantity] = None,
        overlap: Optional[bool] = None,
        outputs: Optional[str] = None,
        binning: Optional[int] = None,
        skip: Optional[int] = None,
        rows: Optional[Numbers] = None,
        columns: Optional[Numbers] = None,
        overscan: Optional[Union[int, Numbers]] = None,
        external: Optional[bool] = None,
        black: Optional[bool] = None,
        match_gains: Optional[bool] = None,
        level: Optional[bool] = None,
        square: Optional[bool] = None,
        trim: Optional[bool] = None,
        defect_map: Optional[File] = None,
        gains: Optional[File] = None,
        vertical_clocks: Optional[str] = None,
        keep_powered: Optional[str] = None,
        start: bool = True,
        **misspelt: NoReturn,
    ) -> None:
        """Open the device, or with file= a stored capture. With start=False it stays paused."""
        self._open(locals())

    def _gains(self) -> dict[str, tuple[float, float]]:
        gains = {}
        for index in itertools.count():
            found = libopto.opto_output(self._handle.pointer, index)
            if not found:
                break
            output = found.contents
            if output.electrons_per_count:
                gains[chr(output.letter)] = output.electrons_per_count, output.read_noise_e
        return gains

    def _copy_result(self) -> Image:
        image = libopto.opto_image(self._handle.pointer).contents
        dtype: DTypeLike = np.float32 if image.is_signed else np.uint16
        pixels = np.empty((image.height, image.width), dtype)
        self._handle.call(libopto.opto_copy_rows, 0, image.height, pixels.ctypes.data,
                          pixels.nbytes)

        return Image(
            *self._stamp_of(image),
            pixels=pixels,
            bayer_pattern=text_of(image.bayer_pattern),
            stalled_s=image.stalled_s,
            first_column=image.first_column,
            first_row=image.first_row,
            binning=image.binning,
            column_binning=image.column_binning,
            pedestal=image.pedestal,
            gains=self._gains(),
        )
