# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""A handle of libopto, whose errors are exceptions and whose waits end on Ctrl-C."""

import errno
import os
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Optional

from ._library import libopto

# Python acts on a signal only between two calls, so each wait is cut into slices this long.
SLICE_MS = 50


class CaptureWarning(UserWarning):
    """Frames were lost, or a result may be wrong."""


class Handle:
    def __init__(self, kind: int) -> None:
        # Whoever calls the library with the pointer, or reads a result, holds this lock.
        self.lock = threading.RLock()
        # This one keeps the pointer from being freed while a wait is being cancelled.
        self.closing = threading.RLock()
        self.pointer: Optional[int] = libopto.opto_new(kind)
        if not self.pointer:
            raise MemoryError("libopto has no room for a handle")

    def pass_on_warnings(self) -> None:
        while text := libopto.opto_warning(self.pointer):
            warnings.warn(os.fsdecode(text), CaptureWarning)

    def check(self, status: int) -> int:
        """Return the status of a call, unless it is an error."""
        self.pass_on_warnings()
        if status >= 0:
            return status

        message = os.fsdecode(libopto.opto_error(self.pointer))
        if status == -errno.EINVAL:
            raise ValueError(message)

        raise OSError(-status, message)

    def set(self, option: str, value: bytes) -> None:
        if b"\0" in value:
            raise ValueError(f"{option}: the value has a null byte")

        self.check(libopto.opto_set(self.pointer, option.encode(), value))

    def start(self) -> None:
        """The start cannot be cut into slices, so it runs on a thread that Ctrl-C cancels."""
        with ThreadPoolExecutor(1) as pool:
            try:
                status = pool.submit(self.start_here).result()
            except BaseException:
                libopto.opto_cancel(self.pointer)
                raise

        self.check(status)

    def start_here(self) -> int:
        with self.lock:
            return int(libopto.opto_start(self.pointer))

    def advance(self, timeout: Optional[float]) -> bool:
        """Return whether a result has come in time. After the last, raise EOFError."""
        if not self.pointer:
            raise ValueError("the capture has been closed")

        began = time.monotonic()
        while (status := libopto.opto_next(self.pointer, SLICE_MS)) == -errno.EAGAIN:
            self.pass_on_warnings()
            if timeout is not None and time.monotonic() - began >= timeout:
                return False

        if not self.check(status):
            raise EOFError("the capture has no more results")

        return True

    def close(self) -> None:
        """Put the device back. Another thread's wait ends with InterruptedError."""
        with self.closing:
            if not self.pointer:
                return

            libopto.opto_cancel(self.pointer)
            with self.lock:
                try:
                    self.check(libopto.opto_stop(self.pointer))
                finally:
                    pointer, self.pointer = self.pointer, None
                    libopto.opto_free(pointer)
