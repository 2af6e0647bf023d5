# SPDX-License-Identifier: GPL-2.0-only
"""Captures of a line sensor with uneven pixels, behind a gauge's or a spectrometer's optics."""

from pathlib import Path
from typing import Any

import numpy as np

Array = Any
START_NS = 1_800_000_000_000_000_000
PIXELS = np.arange(2, 144)
# From the outer edge of pixel 2
UM = np.arange(142 * 50) + 0.5


def covered(width: float, centre: float = 3550, penumbra: float = 350) -> Array:
    """Return the share of the lamp that an object hides from each pixel."""
    left, right = (np.clip(0.5 + (UM - centre + side * width / 2) / penumbra, 0, 1)
                   for side in (1, -1))
    return (left - right).reshape(142, 50).mean(1)


def shadow(*arguments: float, **keywords: float) -> Array:
    return 1 - covered(*arguments, **keywords)


def bands(nm: Array, *parts: tuple[float, ...], slit: float = 2.6) -> Array:
    """Return the light at each wavelength. A part is a wavelength, a height and any own width."""
    return sum(height * np.exp(-0.5 * ((nm - centre) / np.hypot(slit, sum(width))) ** 2)
               for centre, height, *width in parts)


def write_lines(name: str, levels: Array, us: float = 500, times: Array = None,
                counts: Array = None) -> str:
    """By default the lines are a millisecond apart."""
    counts = range(len(levels)) if counts is None else counts
    times = [n * 1_000_000 for n in counts] if times is None else times
    pixels = ",".join(f"pixel{n}" for n in PIXELS)
    rows = [f"{count},{START_NS + int(ns)},{us},25.0,{','.join(map(str, row))},1\n"
            for count, ns, row in zip(counts, times, np.asarray(levels).tolist())]
    Path(name).write_text(f"count,timestamp_ns,integration_us,temperature_c,{pixels},"
                          "linescan_format\n" + "".join(rows))
    return name


class Chip:
    def __init__(self, seed: int = 0, spread: float = 0.12, dark_per_ms: float = 0) -> None:
        self.rng = np.random.default_rng(seed)
        self.gain = 1 + self.rng.uniform(-spread, spread, 142)
        self.offset = self.rng.uniform(5, 7, 142)
        self.current = dark_per_ms * self.rng.uniform(0.75, 1.25, 142)

    def expose(self, shares: Array, us: float = 500, lamp: float = 180) -> Array:
        """Each row of shares is a line. The lamp's level is that of 500 us."""
        ideal = self.offset + us / 1000 * self.current + \
            np.asarray(shares) * self.gain * lamp * us / 500
        return np.clip((ideal + self.rng.normal(0, 0.7, ideal.shape)).round(), 0, 255).astype(int)

    def record(self, name: str, share: Array, lines: int = 64, us: float = 500,
               lamp: float = 180) -> str:
        return write_lines(name, self.expose(np.ones((lines, 142)) * share, us, lamp), us)
