# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""A handle of libopto, whose errors are exceptions and whose waits end on Ctrl-C."""

import enum
import errno
import math
import os
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from types import FrameType
from typing import Optional

from ._library import libopto

# Python acts on a signal only between two calls, so each wait is cut into slices this long.
SLICE_MS = 50
# An option as a tool has it, but not as a part of a file's name
TOOL_OPTION = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)")

# A function of the library that waits, given the handle and the milliseconds
Wait = Callable[[int, int], int]


class WarningCode(enum.IntEnum):
    """What a CaptureWarning is about."""

    LOSS = 1
    DOUBT = 2
    SETTING = 3
    DEVICE = 4
    DROPPED = 5


class CaptureWarning(UserWarning):
    """Frames were lost, or a result may be wrong."""

    def __init__(self, message: str, code: WarningCode = WarningCode.DOUBT) -> None:
        super().__init__(message)
        self.code = code


def warn(warning: CaptureWarning) -> None:
    """Blame the program's own line. With no registry, repeats are shown and nothing piles up."""
    frame: FrameType = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back

    warnings.warn_explicit(warning, CaptureWarning, frame.f_code.co_filename, frame.f_lineno,
                           frame.f_globals.get("__name__"))


def in_pythons_words(message: bytes) -> str:
    return TOOL_OPTION.sub(lambda option: option[1].replace("-", "_"), os.fsdecode(message))


def slice_until(deadline: float) -> int:
    """Return the milliseconds of a wait's next slice."""
    return math.ceil(max(0, min(SLICE_MS, 1000 * (deadline - time.monotonic()))))


class Handle:
    def __init__(self, kind: int) -> None:
        # Whoever calls the library with the pointer, or reads a result, holds this lock.
        self.lock = threading.RLock()
        # This one keeps the pointer from being freed while a wait is being cancelled.
        self.closing = threading.RLock()
        # What the messages should call each file that the program does not know of
        self.aliases: dict[str, str] = {}
        self.process = os.getpid()
        self.address: Optional[int] = libopto.opto_new(kind)
        if not self.address:
            raise MemoryError("libopto has no room for a handle")

    @property
    def pointer(self) -> int:
        if not self.address:
            raise ValueError("the capture has been closed")

        return self.address

    def translate(self, message: bytes) -> str:
        return re.sub(r"/proc/self/fd/\d+", lambda path: self.aliases.get(path[0], path[0]),
                      in_pythons_words(message))

    def pass_on_warnings(self) -> None:
        while text := libopto.opto_warning(self.pointer):
            code = WarningCode(libopto.opto_warning_code(self.pointer))
            warn(CaptureWarning(self.translate(text), code))

    def check(self, status: int) -> int:
        """Return the status of a call, unless it is an error."""
        self.pass_on_warnings()
        if status >= 0:
            return status

        message = self.translate(libopto.opto_error(self.pointer))
        if status in (-errno.EINVAL, -errno.EBADF):
            raise ValueError(message)

        raise OSError(-status, message)

    def call(self, function: Callable[..., int], *arguments: object) -> int:
        with self.lock:
            return self.check(function(self.pointer, *arguments))

    def call_or_cancel(self, function: Callable[[int], int]) -> None:
        """Opening cannot be cut into slices, so it runs on a thread that Ctrl-C cancels."""
        if threading.current_thread() is not threading.main_thread():
            self.call(function)
            return

        with ThreadPoolExecutor(1) as pool:
            try:
                status = pool.submit(function, self.pointer).result()
            except BaseException:
                libopto.opto_cancel(self.pointer)
                raise

        self.check(status)

    def wait(self, first: Wait, again: Wait, timeout: Optional[float]) -> bool:
        """Return whether a result has come in time. After the last, raise EOFError."""
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        status = first(self.pointer, slice_until(deadline))

        while status == -errno.EAGAIN:
            self.pass_on_warnings()
            if time.monotonic() >= deadline:
                return False
            status = again(self.pointer, slice_until(deadline))

        if not self.check(status):
            raise EOFError("the capture has no more results")

        return True

    def close(self) -> None:
        """Put the device back. Another thread's wait ends with InterruptedError."""
        # A forked child has no device to put back, and may have inherited a lock that is held.
        if self.process != os.getpid():
            self.address = None
            return

        with self.closing:
            if not self.address:
                return

            libopto.opto_cancel(self.address)
            with self.lock:
                try:
                    self.check(libopto.opto_stop(self.address))
                finally:
                    address, self.address = self.address, None
                    libopto.opto_free(address)
