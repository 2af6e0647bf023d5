# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""A handle's options, with Python's names and values."""

import ctypes
import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, BinaryIO, Optional

import numpy as np

from . import _library
from ._handle import Handle, in_pythons_words
from ._library import libopto

TYPES = {_library.FLAG: bool, _library.INTEGER: int, _library.REAL: float, _library.CHOICE: str,
         _library.TEXT: str}
# These name a capture, for which an array of lines can stand.
TAKE_ARRAYS = "dark", "flat", "reference"


@dataclass(frozen=True)
class Option:
    """What one of a device's settings takes."""

    name: str
    help: str
    #: Of each value: bool, int, float or str
    type: type
    #: "s", "Hz", "m" or ""
    unit: str
    #: Of each number, on this board
    min: float
    max: float
    #: Empty unless the value is one of a few words
    choices: tuple[str, ...]
    #: Over 1 for a list, such as a window
    most_values: int
    #: Whether it must be given when the device is opened
    is_fixed: bool

    @property
    def is_list_of_texts(self) -> bool:
        return self.type is str and self.most_values > 1


class Snapshot(Mapping[str, Any]):
    """The settings at one time. Many results share one, so it cannot be changed."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


def in_c(name: str) -> bytes:
    return name.replace("_", "-").encode()


def words_of(value: object) -> list[bytes]:
    """Return a value as the tools take it, or each of several."""
    if isinstance(value, np.ndarray):
        value = value.tolist()

    if isinstance(value, (str, bytes, os.PathLike)):
        return [os.fsencode(value)]
    if isinstance(value, Iterable):
        return [word for item in value for word in words_of(item)]

    return [str(value).removesuffix(".0").encode()]


def names_files(value: object) -> bool:
    names = value if isinstance(value, (list, tuple)) else [value]

    return all(isinstance(name, (str, bytes, os.PathLike)) for name in names)


def describe(option: Any) -> Option:
    choices = itertools.takewhile(bool, option.choices) if option.choices else ()

    return Option(option.name.decode().replace("-", "_"), in_pythons_words(option.help),
                  TYPES[option.type], option.unit.decode(), option.min, option.max,
                  tuple(choice.decode() for choice in choices), option.most_values,
                  bool(option.is_fixed))


class Options:
    """The caller of each method holds the handle's lock."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.known = self.describe_all()
        # Arrays that the library reads as files, by path: for which option, which array, the file
        self.arrays: dict[str, tuple[str, Any, BinaryIO]] = {}
        self.snapshot, self.snapshot_number = Snapshot({}), 0

    def describe_all(self) -> dict[str, Option]:
        found = (libopto.opto_option(self.handle.pointer, index) for index in itertools.count())
        options = (describe(option.contents) for option in itertools.takewhile(bool, found))

        return {option.name: option for option in options}

    def texts(self, name: str) -> list[str]:
        found = (libopto.opto_get_text(self.handle.pointer, in_c(name), index)
                 for index in itertools.count())

        return [os.fsdecode(text) for text in itertools.takewhile(bool, found)]

    def numbers(self, name: str) -> list[Any]:
        room = (ctypes.c_double * _library.MOST_NUMBERS)()
        count = self.handle.call(libopto.opto_get_numbers, in_c(name), room)

        return [self.known[name].type(number) for number in room[:count]]

    def get(self, name: str) -> Any:
        """Return what is in effect: None, one value, or a tuple of several."""
        values = self.texts(name) if self.known[name].type is str else self.numbers(name)
        if len(values) != 1:
            return tuple(values) or None

        return self.arrays[values[0]][1] if values[0] in self.arrays else values[0]

    def in_effect(self, number: int) -> Snapshot:
        """Return all settings, which the library has given that number."""
        if number != self.snapshot_number:
            self.snapshot = Snapshot({name: self.get(name) for name in self.known})
            self.snapshot_number = number

        return self.snapshot

    def drop_arrays(self, name: Optional[str] = None, keep: Iterable[str] = ()) -> None:
        """Drop those of one option, or of all."""
        for path, (option, _, file) in list(self.arrays.items()):
            if name in (None, option) and path not in keep:
                del self.arrays[path], self.handle.aliases[path]
                file.close()

    def store_array(self, name: str, value: Any) -> str:
        array = np.array(value, np.float32)
        array.flags.writeable = False

        file = open(os.memfd_create(name), "wb")
        np.save(file, array)
        file.flush()

        path = f"/proc/self/fd/{file.fileno()}"
        self.arrays[path] = name, array, file
        self.handle.aliases[path] = f"the {name} array"

        return path

    def words_for(self, name: str, value: object) -> list[bytes]:
        if value is None or value is False or value is np.False_:
            return []

        if name in TAKE_ARRAYS and not names_files(value):
            value = self.store_array(name, value)

        words = words_of(value)
        if any(b"\0" in word for word in words):
            raise ValueError(f"{name}: the value has a null byte")

        # Each text of a list is given by itself, and numbers with commas between.
        return words if self.known[name].is_list_of_texts else [b",".join(words)]

    def set(self, name: str, value: object) -> None:
        """None and False stand for the default."""
        words = self.words_for(name, value)

        if not words or self.known[name].is_list_of_texts:
            self.handle.call(libopto.opto_reset, in_c(name))
        for word in words:
            self.handle.call(libopto.opto_set, in_c(name), word)

        if name in TAKE_ARRAYS:
            self.drop_arrays(name, keep=[*self.texts(name), *map(os.fsdecode, words)])
