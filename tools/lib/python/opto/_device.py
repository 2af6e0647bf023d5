# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""What every sensor and the display are: a context manager, with settings as attributes."""

import difflib
import os
import weakref
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, Optional, TypeVar, Union, cast

from numpy.typing import NDArray

from ._handle import Handle
from ._info import Info, info_of
from ._library import libopto
from ._options import Option, Options

D = TypeVar("D", bound="Device")
Got = TypeVar("Got")
Given = TypeVar("Given")

# A number in the SI unit, or a text with a unit of its own
Quantity = Union[float, str]
# Several numbers, or a text as the tools take it
Numbers = Union[Sequence[Quantity], NDArray[Any], str]
File = Union[str, "os.PathLike[str]"]


class UnknownSetting(AttributeError, ValueError):
    """A keyword is no setting. It is a ValueError too, as any other bad keyword is."""


class Setting(Generic[Got, Given]):
    """An attribute that reads what is in effect, and that can be set at any time."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, device: Optional["Device"], owner: type) -> Got:
        return cast(Got, self if device is None else device._get(self.name))

    def __set__(self, device: "Device", value: Optional[Given]) -> None:
        device._set(self.name, value)


def tidy_up(handle: Handle, options: Options) -> None:
    try:
        handle.close()
    finally:
        options.drop_arrays()


class Device:
    """Each setting is a keyword and an attribute. They have the names of the tool's options."""

    # With slots, a misspelt setting is an error, and no new attribute.
    __slots__ = "_handle", "_options", "__weakref__"
    _KIND: ClassVar[int]

    def _open(self, keywords: Mapping[str, Any]) -> None:
        """Take the arguments of a constructor."""
        self._handle = Handle(self._KIND)
        self._options = Options(self._handle)
        # A program that forgets to close still leaves the device as it was.
        weakref.finalize(self, tidy_up, self._handle, self._options)

        try:
            for name in keywords["misspelt"]:
                self._refuse(name)
            for name in self._options.known:
                self._options.set(name, keywords[name])

            begin = libopto.opto_start if keywords.get("start") else libopto.opto_open
            self._handle.call_or_cancel(begin)
        except BaseException:
            self.close()
            raise

    def _refuse(self, name: str) -> None:
        alike = difflib.get_close_matches(name, self._options.known, 1)
        hint = f"; did you mean '{alike[0]}'?" if alike else ""

        raise UnknownSetting(f"{type(self).__name__} has no option '{name}'{hint}")

    def _get(self, name: str) -> Any:
        with self._handle.lock:
            self.apply()
            return self._options.get(name)

    def _set(self, name: str, value: object) -> None:
        with self._handle.lock:
            self._options.set(name, value)

    @property
    def info(self) -> Info:
        """The chip, the device's name and the size of its array."""
        with self._handle.lock:
            if not (found := libopto.opto_info(self._handle.pointer)):
                raise ValueError("the device is not open")

            return info_of(found)

    @property
    def options(self) -> dict[str, Option]:
        """The type, the unit and the range of each setting."""
        with self._handle.lock:
            return self._options.describe_all()

    def apply(self) -> None:
        """Let the settings that have been given take effect now."""
        self._handle.call(libopto.opto_apply)

    def close(self) -> None:
        """Give the device up. A sensor gets its old settings back."""
        tidy_up(self._handle, self._options)

    def __enter__(self: D) -> D:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
