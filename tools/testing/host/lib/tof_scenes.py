# SPDX-License-Identifier: GPL-2.0-only
"""Raw captures of whole scenes, with the data sheet's noise and with pixels that mix surfaces."""

from pathlib import Path
from typing import Any

import numpy as np

from .tof import planes
from .tof_frames import Camera

Array = Any
# A distance in mm and an amplitude in counts, for each pixel
Surface = tuple[Array, Array]
PAIR = {"frequencies": (20e6, 16e6)}
COUNTS_AN_ELECTRON = 2048 * 3.2e-6


def taps_of(camera: Camera, sequence: int, surfaces: list[Surface], ambient: Array,
            rng: Any) -> Array:
    """The ambient light is in counts too."""
    ones = np.ones((camera.height, camera.width))
    lead = sum(planes(mm * ones, camera.hz(sequence), light) - 30 for mm, light in surfaces)
    mean = ambient + sum(0.6 * light for _, light in surfaces)
    electrons = np.stack([mean + lead / 2, mean - lead / 2], axis=1) / COUNTS_AN_ELECTRON
    volts = 1.7 - 3.2e-6 * rng.normal(electrons, np.sqrt(electrons + 156 ** 2))
    return (2048 * volts.clip(0.2)).round().astype(np.uint16)


def record(camera: Camera, scenes: list[list[Surface]], ambient: Array = 0,
           name: str = "in.raw") -> str:
    """Write a frame of each scene, or a pair if the camera has two frequencies."""
    rng = np.random.default_rng(27)
    each = 2 if camera.frequencies else 1
    Path(name).write_bytes(b"".join(
        camera.frame(n, taps_of(camera, n, scenes[n // each], ambient, rng),
                     epoch_ns=1_800_000_000 * 10 ** 9 + (n << 24))
        for n in range(each * len(scenes))))
    return name


def mixed(share: Array, near_mm: Array, far_mm: Array, near: float = 600,
          far: float = 200) -> list[Surface]:
    """The near surface covers that share of each pixel."""
    return [(near_mm, near * share), (far_mm, far * (1 - share))]
