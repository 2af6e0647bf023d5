# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The line sensor as a spectrometer."""

import enum
from dataclasses import dataclass
from typing import NoReturn, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._device import File, Quantity, Setting
from ._gauge import Darks, DarksInEffect
from ._library import libopto
from ._line import Lines
from ._results import Result
from ._sensor import Sensor, copy_of


class PixelStatus(enum.IntFlag):
    """Why a pixel of a spectrum lacks a value."""

    #: The sample was at the ADC's limit, so the pixel has no value at all.
    SATURATED = 1
    #: The reference was at that limit; the pixel has only an intensity.
    REFERENCE_SATURATED = 2
    #: The reference was too faint; likewise.
    UNLIT = 4
    #: The sample lets too little light through for an absorbance.
    OPAQUE = 8


@dataclass(frozen=True, eq=False)
class Spectrum(Result):
    """The mean of several lines. Each array goes by rising wavelength."""

    #: None without the setting wavelengths, and the arrays then go by pixel
    wavelength_nm: Optional[NDArray[np.float64]]
    #: In the ADC's counts, less any dark; like the next two, NaN as the status says
    intensity: NDArray[np.float64]
    #: The sample's light as a share of the reference's; None without both a reference and a dark
    transmittance: Optional[NDArray[np.float64]]
    #: The negated decimal logarithm of that; None likewise
    absorbance: Optional[NDArray[np.float64]]
    #: The data sheet's number of each
    pixel: NDArray[np.int32]
    #: 0, or bits of PixelStatus
    status: NDArray[np.uint8]
    #: That it is the mean of
    lines: int


class Spectrometer(Sensor[Spectrum]):
    """An MLX75306 behind a grating. Its settings are the options of "linescan spectrum"."""

    __slots__ = ()
    _KIND = _library.SPECTROMETER

    spidev: Setting[Optional[str], File] = Setting()
    gpio: Setting[Optional[str], str] = Setting()
    speed: Setting[Optional[float], Quantity] = Setting()
    integration: Setting[float, Quantity] = Setting()
    analog_checks: Setting[str, str] = Setting()
    wavelengths: Setting[Optional[str], File] = Setting()
    reference: Setting[Union[str, NDArray[np.float32], None], Lines] = Setting()
    dark: Setting[DarksInEffect, Darks] = Setting()
    average: Setting[Optional[int], int] = Setting()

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
        analog_checks: Optional[str] = None,
        wavelengths: Optional[File] = None,
        reference: Optional[Lines] = None,
        dark: Optional[Darks] = None,
        average: Optional[int] = None,
        start: bool = True,
        **misspelt: NoReturn,
    ) -> None:
        """Open the device, or with file= a stored capture. With start=False it stays paused."""
        self._open(locals())

    def _copy_result(self) -> Spectrum:
        s = libopto.opto_spectrum(self._handle.pointer).contents
        each = (s.pixels,)

        def floats(address: Optional[int]) -> Optional[NDArray[np.float64]]:
            return copy_of(address, each, np.float64) if address else None

        return Spectrum(*self._stamp_of(s), floats(s.wavelength_nm),
                        copy_of(s.intensity, each, np.float64), floats(s.transmittance),
                        floats(s.absorbance), copy_of(s.pixel, each, np.int32),
                        copy_of(s.status, each, np.uint8), s.lines)

    def take_reference(self) -> None:
        """Expose the light without the sample. That chooses the integration, unless one is set."""
        with self._handle.lock:
            self._handle.call_or_cancel(libopto.opto_take_reference)

    def take_dark(self) -> None:
        """Expose the covered sensor. Do that after the reference, and after a new integration."""
        with self._handle.lock:
            self._handle.call_or_cancel(libopto.opto_take_dark)
