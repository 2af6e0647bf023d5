# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The LED display."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NoReturn, Optional, Union

from . import _library
from ._device import Device, File, Quantity, Setting
from ._library import libopto

# No display has room for more.
MOST_DECIMALS = 128

Names = Union[File, Sequence[File]]


class Display(Device):
    """One or more MAX6950 or MAX6951 of this machine, as one row of digits.

    From the first thing that it shows until it is closed, other programs are refused. Closing
    leaves what is shown. If the program is killed, or an exception ends a "with" block, dashes
    take its place, so that no old reading passes for the present one.
    """

    __slots__ = ("_has_shown",)
    _KIND = _library.DISPLAY

    display: Setting[Union[str, tuple[str, ...], None], Names] = Setting()
    all: Setting[bool, bool] = Setting()
    spidev: Setting[Union[str, tuple[str, ...], None], Names] = Setting()
    digits: Setting[Optional[int], int] = Setting()
    scan: Setting[Optional[int], int] = Setting()
    reverse: Setting[bool, bool] = Setting()
    speed: Setting[Optional[float], Quantity] = Setting()
    brightness: Setting[int, int] = Setting()
    blink: Setting[str, str] = Setting()

    def __init__(
        self,
        display: Optional[Names] = None,
        *,
        all: Optional[bool] = None,
        spidev: Optional[Names] = None,
        digits: Optional[int] = None,
        scan: Optional[int] = None,
        reverse: Optional[bool] = None,
        speed: Optional[Quantity] = None,
        brightness: Optional[int] = None,
        blink: Optional[str] = None,
        **misspelt: NoReturn,
    ) -> None:
        """Open the first display, or the one that is named. It stays as it is."""
        self._has_shown = False
        self._open(locals())

    def _set(self, name: str, value: object) -> None:
        """A display's settings do not limit each other, so each shows at once."""
        super()._set(name, value)
        self.apply()

    def _show(self, function: Callable[..., int], *arguments: object) -> None:
        self._handle.call(function, *arguments)
        self._has_shown = True

    def text(self, text: str) -> None:
        """Show text from the left. On one chip with its driver, a long one scrolls."""
        self._show(libopto.opto_show_text, text.replace("\0", " ").encode(errors="replace"))

    def number(self, value: float, decimals: Optional[int] = None) -> None:
        """Show a number on the right; NaN as dashes. A float gets as many decimals as fit."""
        if decimals is None:
            decimals = 0 if isinstance(value, numbers.Integral) else MOST_DECIMALS

        self._show(libopto.opto_show_number, float(value),
                   max(-1, min(operator.index(decimals), MOST_DECIMALS)))

    def bar(self, fraction: float) -> None:
        """Show a bar of two strokes a digit, which 1 fills."""
        self._show(libopto.opto_show_bar, float(fraction))

    def segments(self, segments: Iterable[int]) -> None:
        """Take a number for each digit, with segment a in bit 0 and the dot in bit 7."""
        data = bytes(list(segments))
        self._show(libopto.opto_show_segments, data, len(data))

    def __exit__(self, *exception: object) -> None:
        try:
            if exception[0] and self._has_shown and self._handle.address:
                self.number(math.nan)
        finally:
            self.close()
