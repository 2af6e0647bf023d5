# SPDX-License-Identifier: GPL-2.0-only
"""The job of "depthcam depth -c --status" in OpenCV and NumPy, as a peer for speed.

It allocates nothing for each frame, and works on all lower pixels and then all upper ones, as the
core's order makes cheapest. Only the finished picture is put in order, for its flying pixels.
"""

import os
from typing import Any, BinaryIO

import cv2
import numpy as np

from flying_peer import AMBIGUOUS, FlyingPixels

Array = Any
HEIGHT, WIDTH = 240, 320
PIXELS = HEIGHT * WIDTH
HALVES = 2, PIXELS // 2
HEADER_BYTES = 160
TABLE_STEPS = 4096
C_MM = 299792458e3
SATURATION, MIN_AMPLITUDE, NOISE_SIGMAS = 512, 5, 6.44
SATURATED, TOO_WEAK = 1, 2
# The variance of I or Q for a dark pixel, and for each count that its taps have fallen
DARK_VARIANCE, VARIANCE_A_COUNT, DARK_TAP = 4.5, 0.026, 3482
# The noise is measured at one pixel in this many.
NOISE_STEP = 150
# Between two frames of a still scene, no amplitude changes by more than this factor.
MOST_RATIO = 1.4


class Frames:
    """Checked frames of a file, each in the same buffer."""

    def __init__(self, file: BinaryIO) -> None:
        size = int.from_bytes(file.read(36)[32:], "little")
        file.seek(0)
        self.file = file
        self.count = os.fstat(file.fileno()).st_size // size
        self.words = np.empty(size // 8, np.uint64)
        self.weights = np.arange(len(self.words) - 2, 0, -1, dtype=np.uint64)
        samples = self.words.view(np.int16)[HEADER_BYTES // 2:][:8 * PIXELS]
        self.phases = samples.reshape(4, 1, PIXELS // 2, 4)

    def read(self) -> float:
        """Return the frame's kelvin."""
        os.readv(self.file.fileno(), [self.words.data])
        body = self.words[:-2]
        if body.sum() != self.words[-2] or body.dot(self.weights) != self.words[-1]:
            raise ValueError("a frame has a bad checksum")

        return float(self.words.view(np.uint32)[28]) / 1000


class Frequency:
    """Calibrated phases, amplitudes and validity of the frames of one frequency."""

    def __init__(self, calibration: str) -> None:
        with open(calibration) as file:
            lines = [line.split() for line in file]
        terms = {words[0]: np.array(words[1:], float) for words in lines[:8]}
        pixel_mm = np.array([words[1:] for words in lines[8:-1]], np.float32)

        self.range = C_MM / 2 / terms["frequency_hz"][0]
        self.kelvin, self.drift = terms["kelvin"][0], terms["mm_per_kelvin"][0] / self.range
        self.offsets = pixel_mm.reshape(-1, 2, 8).swapaxes(0, 1).reshape(HALVES) / self.range

        # The angle of I and Q is the phase less 45 degrees.
        phase = np.arange(TABLE_STEPS + 1) * 2 * np.pi / TABLE_STEPS + np.pi / 4
        waves = np.array([np.cos(4 * phase), np.sin(4 * phase),
                          np.cos(8 * phase), np.sin(8 * phase)])
        error_mm = terms["offset_mm"] + terms["harmonics_mm"] @ waves
        self.table = (error_mm / self.range - 0.125).astype(np.float32)

        self.mixed, self.darkest = np.empty((2, 1, PIXELS // 2, 4), np.int16)
        self.outputs = list(np.empty((4, 1, PIXELS // 2), np.int16))
        self.iq = np.empty((2, *HALVES), np.float32)
        self.turns, self.length, self.error, self.sigma = np.empty((4, *HALVES), np.float32)
        self.index = np.empty(HALVES, np.int32)
        self.lowest = np.empty(HALVES, np.int16)
        self.saturated, self.weak = np.empty((2, *HALVES), np.uint8)

    def demodulate(self, phases: Array) -> None:
        a_lower, b_upper, a_upper, b_lower = self.outputs
        for signal, first in zip(self.iq, (0, 2)):
            cv2.split(cv2.subtract(phases[first], phases[first + 1], self.mixed), self.outputs)
            cv2.subtract(b_lower, a_lower, signal[:1], dtype=cv2.CV_32F)
            cv2.subtract(b_upper, a_upper, signal[1:], dtype=cv2.CV_32F)

        cv2.min(phases[0], phases[1], self.darkest)
        for phase in phases[2:]:
            cv2.min(self.darkest, phase, self.darkest)
        cv2.split(self.darkest, self.outputs)
        cv2.min(a_lower, b_lower, self.lowest[:1])
        cv2.min(a_upper, b_upper, self.lowest[1:])

    def noise_factor(self, phases: Array) -> tuple[float, float]:
        """Opposite phases add up to the same, so what the two sums differ by is noise.

        Return its variance, and how many times the data sheet's that is.
        """
        few = phases[:, 0, ::NOISE_STEP].astype(np.float32)
        lead = few[..., 3] - few[..., 0]
        usable = few.min(axis=(0, 2)) > SATURATION
        rest = (lead[0] + lead[1] - lead[2] - lead[3])[usable]
        expected = DARK_VARIANCE + VARIANCE_A_COUNT * (DARK_TAP - few[:, usable].mean())
        variance = float(rest.dot(rest) / len(rest) / 2)
        return variance, variance / expected

    def find_noise(self, factor: float) -> None:
        """Leave each phase's deviation in turns."""
        scale = factor / (2 * np.pi) ** 2
        slope = VARIANCE_A_COUNT * scale
        cv2.addWeighted(self.lowest, -slope, self.length, -0.225 * slope,
                        DARK_VARIANCE * scale + DARK_TAP * slope, self.sigma, cv2.CV_32F)
        cv2.sqrt(self.sigma, self.sigma)
        cv2.divide(self.sigma, self.length, self.sigma)

    def measure(self, phases: Array, kelvin: float) -> None:
        self.demodulate(phases)
        cv2.cartToPolar(self.iq[0], self.iq[1], self.length, self.turns)

        variance, factor = self.noise_factor(phases)
        least = max(2 * MIN_AMPLITUDE, NOISE_SIGMAS * variance ** 0.5)
        cv2.compare(self.lowest, SATURATION, cv2.CMP_LE, self.saturated)
        cv2.compare(self.length, least, cv2.CMP_LT, self.weak)
        self.find_noise(factor)

        cv2.addWeighted(self.turns, TABLE_STEPS / 2 / np.pi, self.turns, 0, 0, self.index,
                        cv2.CV_32S)
        np.take(self.table, self.index, out=self.error, mode="clip")
        self.error += self.offsets
        drift = self.drift * (kelvin - self.kelvin)
        cv2.addWeighted(self.turns, 0.5 / np.pi, self.error, -1, -drift, self.turns)
        self.turns -= np.floor(self.turns, out=self.error)


class Unwrapper:
    def __init__(self, first: Frequency, second: Frequency, wraps: int) -> None:
        self.first, self.second, self.wraps = first, second, wraps
        self.off, self.size, self.best, self.best_size, self.rival, self.place, self.spare = \
            np.empty((7, *HALVES), np.float32)
        self.mask, self.clear = np.empty((2, *HALVES), np.uint8)
        self.last_turns, self.has_last = np.empty(HALVES, np.float32), False

    def drop_moved(self) -> None:
        first, second = self.first, self.second
        cv2.divide(first.length, second.length, self.spare)
        cv2.inRange(self.spare, 1 / MOST_RATIO, MOST_RATIO, self.clear)

        if self.has_last:
            cv2.subtract(second.turns, self.last_turns, self.off)
            self.off -= np.rint(self.off, out=self.spare)
            most = 0.75 / self.wraps
            self.clear &= cv2.inRange(self.off, -most, most, self.mask)

        np.copyto(self.last_turns, second.turns)
        self.has_last = True

    def try_wrap(self, wrap: int) -> None:
        ratio = self.first.range / self.second.range
        cv2.addWeighted(self.second.turns, 1, self.first.turns, -ratio, -wrap * ratio, self.off)
        self.off -= np.rint(self.off, out=self.spare)
        np.abs(self.off, out=self.size)

        cv2.min(self.rival, cv2.max(self.size, self.best_size, self.spare), self.rival)
        cv2.compare(self.size, self.best_size, cv2.CMP_LT, self.mask)
        cv2.min(self.size, self.best_size, self.best_size)
        cv2.copyTo(self.off, self.mask, self.best)
        cv2.copyTo(np.add(self.first.turns, wrap, out=self.spare), self.mask, self.place)

    def run(self) -> None:
        """Leave the result in the first frequency, in its turns."""
        first, second = self.first, self.second
        self.drop_moved()
        self.best_size.fill(1)
        self.rival.fill(1)
        for wrap in range(self.wraps):
            self.try_wrap(wrap)

        cv2.min(self.rival, np.subtract(1, self.best_size, out=self.spare), self.rival)
        self.best_size *= 3
        self.clear &= cv2.compare(self.rival, self.best_size, cv2.CMP_GE, self.mask)
        first.saturated |= second.saturated
        first.weak |= second.weak

        ratio = second.range / first.range
        cv2.divide(first.length, second.length, self.spare, ratio)
        self.spare *= self.spare
        self.spare += 1
        cv2.sqrt(self.spare, self.size)
        cv2.divide(second.sigma, self.size, first.sigma, ratio)
        cv2.scaleAdd(cv2.divide(self.best, self.spare, self.spare), ratio, self.place, first.turns)
        np.floor(np.multiply(first.turns, 1 / self.wraps, out=self.spare), out=self.spare)
        cv2.scaleAdd(self.spare, -self.wraps, first.turns, first.turns)


def in_order(halves: Array, picture: Array) -> None:
    """Eight pixels are copied as one value, which NumPy does quickly."""
    eight = np.dtype((np.void, 8 * halves.itemsize))
    picture.reshape(-1).view(eight).reshape(-1, 2)[:] = halves.view(eight).T


def begin_array(file: BinaryIO, descr: str, pictures: int) -> None:
    formats: Any = np.lib.format
    header = {"descr": descr, "fortran_order": False, "shape": (pictures, HEIGHT, WIDTH)}
    formats.write_array_header_1_0(file, header)


def depth(raw: str, calibrations: list[str], wraps: int, npy: str, status_npy: str) -> None:
    cv2.setNumThreads(1)
    frequencies = [Frequency(name) for name in calibrations]
    first = frequencies[0]
    unwrapper = Unwrapper(first, frequencies[-1], wraps)
    flying = FlyingPixels(HEIGHT, WIDTH)
    mm, noise = np.empty((2, *HALVES), np.uint16)
    status, valid = np.empty((2, *HALVES), np.uint8)

    with open(raw, "rb", buffering=0) as source, open(npy, "wb") as out, \
            open(status_npy, "wb") as status_out:
        frames = Frames(source)
        pictures = frames.count // len(frequencies)
        begin_array(out, "<u2", pictures)
        begin_array(status_out, "|u1", pictures)

        for _ in range(pictures):
            for frequency in frequencies:
                kelvin = frames.read()
                frequency.measure(frames.phases, kelvin)

            status.fill(0)
            if len(frequencies) == 2:
                unwrapper.run()
                cv2.subtract(AMBIGUOUS, unwrapper.clear, status)
            cv2.bitwise_and(first.weak, TOO_WEAK, status, first.weak)
            cv2.bitwise_and(first.saturated, SATURATED, status, first.saturated)

            cv2.addWeighted(first.sigma, first.range, first.sigma, 0, 0, noise, cv2.CV_16U)
            cv2.addWeighted(first.turns, first.range, first.turns, 0, 0, mm, cv2.CV_16U)
            cv2.max(mm, 1, mm)
            cv2.multiply(mm, cv2.compare(status, 0, cv2.CMP_EQ, valid), mm, 1 / 255, cv2.CV_16U)

            in_order(mm, flying.mm)
            in_order(noise, flying.noise)
            in_order(status, flying.status)
            flying.drop()
            out.write(flying.mm.data)
            status_out.write(flying.status.data)
