# SPDX-License-Identifier: GPL-2.0-only
"""Sweeps of flats and darks from a made-up camera, as another program would save them."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from astropy.io import fits

from .tap import run

Array = Any
STEPS = np.arange(1, 25) * 0.05


@dataclass
class Camera:
    electrons_per_count: float = 2.5
    read_noise: float = 9
    well: float = 30000
    # In electrons a second
    light: Array = 29000
    dark_current: float = 20
    # The share that a full pixel lacks
    bend: float = 0
    header: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.rng = np.random.default_rng(1288)
        self.response = self.rng.normal(1, 0.01, (200, 300))
        self.files: list[str] = []

    def frame(self, seconds: float, lit: bool) -> Array:
        mean = (lit * self.light * self.response + self.dark_current) * seconds
        electrons = self.rng.poisson(mean * (1 - self.bend * mean / self.well)).clip(0, self.well)
        noise = self.rng.normal(0, self.read_noise, mean.shape)
        return (200 + (electrons + noise) / self.electrons_per_count).round().astype(np.uint16)

    def save(self, exposures: Array, lit: bool, kind: str | None, key: str = "EXPTIME") -> None:
        """Add a pair for each exposure. The kind is its IMAGETYP."""
        for seconds in np.repeat(exposures, 2):
            header = self.header | {key: seconds} | ({"IMAGETYP": kind} if kind else {})
            self.files.append(f"{len(self.files)}.fits")
            fits.writeto(self.files[-1], self.frame(seconds, lit), fits.Header(header),
                         overwrite=True)

    def sweep(self, exposures: Array = STEPS) -> list[str]:
        self.save(exposures, True, "FLAT")
        self.save(exposures, False, "DARK")
        return self.files


def transfer(*arguments: object) -> Any:
    return json.loads(run("ccdcam", "transfer", "--json", *arguments)[0])
