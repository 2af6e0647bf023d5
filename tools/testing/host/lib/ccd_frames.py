# SPDX-License-Identifier: GPL-2.0-only
"""The KAI-29050's raw frames, written without the tools' code."""

import re
from typing import Any

import numpy as np

from .tap import SAMPLES

Array = Any
HEADER_BYTES, TRAILER_BYTES = 160, 32
SEQUENCE_AT = 12
BINNING_AT = 14
CLOCK_HZ = 40_000_000


def frame_of(samples: Array, overscan: tuple[int, int] = (0, 0), sequence: int = 0,
             stalled_s: float = 0, binning: int = 1) -> bytes:
    """Return a frame from row 24 on. Its samples go by line, pixel, half and side."""
    all_lines, pixels, halves, sides = samples.shape
    payload = samples.astype("<u2").tobytes()
    size = -(-(HEADER_BYTES + len(payload) + TRAILER_BYTES) // 4096) * 4096

    header = np.fromfile(SAMPLES / "kai29050-v2.raw", "<u4", HEADER_BYTES // 4)
    header[SEQUENCE_AT // 4] = sequence
    settings = header[8:]
    settings[[0, 1, 12, 15]] = size, len(payload), sides - 1 + 2 * (halves - 1), 24
    settings[[16, 18, 20, 29, 30]] = all_lines - overscan[1], overscan[1], pixels, 0, 0

    settings[BINNING_AT] = binning

    body = (header.tobytes() + payload).ljust(size - TRAILER_BYTES, b"\0")
    body += b"OPTOTAIL" + np.array([stalled_s > 0, stalled_s * CLOCK_HZ], "<u4").tobytes()
    return with_sums(body)


def with_sums(body: bytes) -> bytes:
    sums = np.frombuffer(body, "<u8").cumsum()
    return body + np.array([sums[-1], sums.sum()], "<u8").tobytes()


def image_of(samples: Array, overscan: tuple[int, int] = (0, 0)) -> Array:
    """Return the image that such a frame shows."""
    all_lines, pixels, halves, sides = samples.shape
    lines, columns = all_lines - overscan[1], pixels - overscan[0]

    def rows(half: int) -> Array:
        outputs = samples[:, :, half]
        return np.hstack([outputs[:, :columns, side][:, ::(-1) ** side] for side in range(sides)] +
                         [outputs[:, columns:, side] for side in range(sides)])

    return np.vstack([rows(half)[:lines][::(-1) ** half] for half in range(halves)] +
                     [rows(half)[lines:] for half in range(halves)])


def section(data: Array, text: str) -> Array:
    """Return the part of an image that a FITS section names."""
    left, right, top, bottom = map(int, re.findall(r"\d+", text))
    return data[top - 1:bottom, left - 1:right]
