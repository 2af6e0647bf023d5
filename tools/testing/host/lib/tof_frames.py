# SPDX-License-Identifier: GPL-2.0-only
"""The MLX75024's raw frames and its calibration files, written without the tools' code."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .tof import C_MM, planes

Array = Any
CLOCK_HZ = 40_000_000
FULL_SCALE_MV = 2000
HEADER_BYTES, TRAILER_BYTES, BLOCK_BYTES = 160, 32, 4096


@dataclass
class Camera:
    """Of each pair of settings, even frames take the first."""

    width: int = 64
    height: int = 24
    dividers: tuple[int, int] = (2, 2)
    # In hertz, in place of what the dividers give
    frequencies: tuple[float, ...] = ()
    integration_us: tuple[int, int] = (250, 250)
    bits: int = 12
    kelvin: float = 305
    iq: bool = False
    mirror: bool = False
    flip: bool = False
    left: int = 0
    top: int = 0

    @property
    def saturation(self) -> int:
        return (250 << self.bits) // FULL_SCALE_MV

    def hz(self, sequence: int) -> float:
        if self.frequencies:
            return self.frequencies[sequence % 2]
        return CLOCK_HZ / self.dividers[sequence % 2]

    def expose(self, sequence: int, mm: Array, amplitude: Array, noise: Array = 0) -> Array:
        """Return the taps, shaped (4, 2, H, W). The amplitude is that of 250 us at 12 bits."""
        amplitude = amplitude * self.integration_us[sequence % 2] / 250
        lead = planes(mm, self.hz(sequence), amplitude) + noise
        level = 3000 - 1.2 * amplitude
        taps = np.stack([level - lead / 2, level + lead / 2], axis=1) * 2.0 ** (self.bits - 12)
        return taps.round().clip(0, 2 ** self.bits - 1).astype(np.uint16)

    def samples(self, taps: Array) -> bytes:
        """Return the taps, or their I and Q, in the order of the core's addresses."""
        groups = taps.reshape(4, 2, -1, 2, 8).astype(int)
        if self.mirror:
            groups = groups[..., ::-1, :]

        if not self.iq:
            outputs = [groups[:, tap, :, half] for tap, half in ((0, 0), (1, 1), (0, 1), (1, 0))]
            return bytes(np.stack(outputs, axis=-1).astype("<u2").tobytes())

        lead = groups[:, 1] - groups[:, 0]
        saturated = (groups <= self.saturation).reshape(2, 4, -1, 2, 8).any(axis=1)
        iq = np.where(saturated, -32768, lead[::2] - lead[1::2])
        return iq.swapaxes(-1, -2).astype("<i2").tobytes()

    def frame(self, sequence: int, taps: Array, status: int = 0, epoch_ns: int = 0) -> bytes:
        samples = self.samples(taps)
        size = -(-(HEADER_BYTES + len(samples) + TRAILER_BYTES) // BLOCK_BYTES) * BLOCK_BYTES

        settings = np.zeros(32, "<u4")
        settings[[0, 1, 2, 5]] = size, len(samples), CLOCK_HZ, self.bits
        settings[8:12] = *(40 * us for us in self.integration_us), *self.dividers
        settings[14] = 0x8000 * self.mirror + 0x2000 * self.flip
        settings[15:19] = self.top, self.height, self.left // 2, self.width // 2
        settings[[19, 20, 24, 30]] = FULL_SCALE_MV, round(1000 * self.kelvin), 2, self.iq
        settings[3:5] = epoch_ns & 0xffffffff, epoch_ns >> 32
        settings[26:28] = [round(hz / CLOCK_HZ * 2 ** 29) for hz in self.frequencies] or 0

        header = b"OPTOHEAD\2\0\1\0" + sequence.to_bytes(4, "little") + bytes(16)
        body = (header + settings.tobytes() + samples).ljust(size - TRAILER_BYTES, b"\0")
        body += b"OPTOTAIL" + status.to_bytes(8, "little")
        sums = np.frombuffer(body, "<u8").cumsum()
        return body + np.array([sums[-1], sums.sum()], "<u8").tobytes()


@dataclass
class Calibration:
    hz: float
    pixel_mm: Array
    mirror: bool = False
    sign: int = 1
    offset_mm: float = 123.4
    harmonics_mm: tuple[float, ...] = (21.5, -13.25, 4.5, 2.75)
    kelvin: float = 300
    mm_per_kelvin: float = 1.5

    def save(self, name: str) -> str:
        height, width = self.pixel_mm.shape
        lines = [
            "depthcam-calibration 1",
            f"frequency_hz {self.hz:.0f}",
            f"window 0 0 {width} {height} 0 {self.mirror:d}",
            f"sign {self.sign}",
            f"offset_mm {self.offset_mm}",
            "harmonics_mm " + " ".join(map(str, self.harmonics_mm)),
            f"kelvin {self.kelvin}",
            f"mm_per_kelvin {self.mm_per_kelvin}",
            *("row_mm " + " ".join(f"{mm:.1f}" for mm in row) for row in self.pixel_mm),
            "end\n",
        ]
        Path(name).write_text("\n".join(lines))
        return name

    def apply(self, phase: Array, kelvin: float) -> Array:
        """Return the true phase, in turns, for a measured one in radians."""
        terms = np.cos(4 * phase), np.sin(4 * phase), np.cos(8 * phase), np.sin(8 * phase)
        error = self.offset_mm + self.pixel_mm + self.mm_per_kelvin * (kelvin - self.kelvin)
        error = error + sum(mm * term for mm, term in zip(self.harmonics_mm, terms))
        return self.sign * phase / (2 * np.pi) - error * 2 * self.hz / C_MM
