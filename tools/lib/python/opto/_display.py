# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""The LED display."""

import ctypes
import errno
import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NoReturn, Optional, Union

from . import _library
from ._device import Device, File, Numbers, Quantity, Setting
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
    blink_only: Setting[Optional[str], Union[int, Numbers]] = Setting()
    lamp_test: Setting[str, str] = Setting()
    scroll_step: Setting[Optional[float], Quantity] = Setting()
    share: Setting[bool, bool] = Setting()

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
        blink_only: Optional[Union[int, Numbers]] = None,
        lamp_test: Optional[str] = None,
        scroll_step: Optional[Quantity] = None,
        share: Optional[bool] = None,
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

    @property
    def shown(self) -> bytes:
        """What the display was last told to show, as segments() takes it."""
        with self._handle.lock:
            if not (digits := libopto.opto_digits(self._handle.pointer)):
                self._handle.check(-errno.EIO)

            return ctypes.string_at(digits.contents.segments, digits.contents.count)

    def text(self, text: str, first: Optional[int] = None) -> None:
        """Show text from the left. On one chip with its driver, a long one scrolls.

        With first, show it from that digit on, so that a program can scroll on any display.
        """
        data = text.replace("\0", " ").encode(errors="replace")

        if first is None:
            self._show(libopto.opto_show_text, data)
        else:
            self._show(libopto.opto_show_part, data, operator.index(first))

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
