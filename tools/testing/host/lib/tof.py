# SPDX-License-Identifier: GPL-2.0-only
"""What an ideal time-of-flight camera gives, and what depthcam makes of it."""

from pathlib import Path
from typing import Any

import numpy as np

Array = Any
C_MM = 299792458e3


def planes(mm: Array, hz: float, amplitude: Array = 1000,
           phases: tuple[float, ...] = (45, 225, 135, 315)) -> Array:
    turn = 4 * np.pi * hz * np.asarray(mm, float) / C_MM
    return np.array([30 + amplitude * np.cos(turn - np.radians(t)) for t in phases])


def rays(focal: float, width: int = 320, height: int = 240) -> Array:
    x, y = np.meshgrid(np.arange(width) - (width - 1) / 2, np.arange(height) - (height - 1) / 2)
    return np.dstack([x, y, np.full_like(x, focal)]) / np.sqrt(x * x + y * y + focal**2)[..., None]


def read_cloud(name: str) -> Array:
    """Return a row of x, y, z and amplitude for each point."""
    header, body = Path(name).read_bytes().split(b"end_header\n", 1)
    points = np.frombuffer(body, "<f4").reshape(-1, 4)
    assert f"element vertex {len(points)}\n".encode() in header
    return points
