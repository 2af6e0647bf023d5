# SPDX-License-Identifier: GPL-2.0-only
"""libopto's rule for flying pixels in OpenCV and NumPy. It too judges only pixels at steps."""

from typing import Any

import cv2
import numpy as np

Array = Any
AMBIGUOUS, FLYING = 4, 8
LEAST_MM, PER_MM, SIGMAS = 20, 0.01, 4
MOST_STEEPENING, CLEAR_EDGE, CLEAR_SPIKE = 2.5, 3, 2


class Side:
    """The three pixels on one side of each suspect, past one invalid pixel."""

    def __init__(self, picture: "FlyingPixels", pixels: Array, step: int, room: Array) -> None:
        mm = picture.mm.ravel()
        first = 1 + (mm.take(pixels + step, mode="clip") == 0)
        apart = first + np.arange(3)[:, None]

        self.mm = (mm.take(pixels + apart * step, mode="clip") * (apart <= room)).astype(np.float32)
        self.noise = picture.noise.take(pixels + first * step, mode="clip")
        self.is_unsure = (picture.status.take(pixels + step, mode="clip") == AMBIGUOUS) & (room > 0)

    def has(self, own: Array, noise: Array, least: Array) -> Array:
        a, b, c = self.mm
        rise, step = a - c, own - a
        slopes = (b * c > 0) & (rise * step > 0) & \
            (abs(b - (a + c) / 2) <= abs(rise) / 4 + 2 * noise) & \
            (abs(step) <= MOST_STEEPENING / 2 * abs(rise) + 2 * noise)
        return (a > 0) & ((abs(step) <= least) | slopes)


def flies_between(own: Array, noise: Array, least: Array, one: Side, other: Side) -> Array:
    one_is_near = one.mm[0] < other.mm[0]
    near, second, third = np.where(one_is_near, one.mm, other.mm)
    far = np.maximum(one.mm[0], other.mm[0])

    surface = np.where(abs(near - second) <= least, near, second * (abs(second - third) <= least))
    is_ghost = (surface > 0) & (far - surface > CLEAR_EDGE * least) & \
        (noise > np.where(one_is_near, one.noise, other.noise))
    is_noise = (own > far) & (far - near <= CLEAR_EDGE * least) & (own - far <= CLEAR_SPIKE * least)
    by_doubt = ((one.mm[0] > 0) | one.is_unsure) & ((other.mm[0] > 0) | other.is_unsure)

    flies = np.where(near == 0, by_doubt, np.where(own < near, is_ghost, ~is_noise))
    return flies & ~one.has(own, noise, least) & ~other.has(own, noise, least)


class FlyingPixels:
    """The caller fills mm, noise and status."""

    def __init__(self, height: int, width: int) -> None:
        self.width, self.height = width, height
        self.padded = np.zeros((height + 2) * width, np.uint16)
        self.mm = self.shifted(0)
        self.noise, self.least, self.step, self.one, self.other = \
            np.empty((5, height, width), np.uint16)
        self.status, self.mask = np.empty((2, height, width), np.uint8)

    def shifted(self, by: int) -> Array:
        start = self.width + by
        return self.padded[start:start + self.height * self.width].reshape(-1, self.width)

    def lesser_step(self, apart: int, out: Array) -> Array:
        return cv2.min(cv2.absdiff(self.mm, self.shifted(-apart), self.one),
                       cv2.absdiff(self.mm, self.shifted(apart), self.other), out)

    def suspects(self) -> Array:
        cv2.max(self.lesser_step(1, self.step), self.lesser_step(self.width, self.one), self.step)
        cv2.addWeighted(self.mm, PER_MM, self.mm, 0, LEAST_MM, self.least)
        cv2.max(self.least, cv2.multiply(self.noise, SIGMAS, self.one), self.least)
        cv2.compare(self.step, self.least, cv2.CMP_GT, self.mask)

        pixels = np.flatnonzero(self.mask.view(bool))
        return pixels[self.mm.take(pixels) > 0]

    def drop(self) -> None:
        pixels = self.suspects()
        y, x = np.divmod(pixels, self.width)
        own = [plane.take(pixels).astype(np.float32) for plane in (self.mm, self.noise, self.least)]

        flies = flies_between(own[0], own[1], own[2], Side(self, pixels, -1, x),
                              Side(self, pixels, 1, self.width - 1 - x))
        flies |= flies_between(own[0], own[1], own[2], Side(self, pixels, -self.width, y),
                               Side(self, pixels, self.width, self.height - 1 - y))

        self.mm.put(pixels[flies], 0)
        self.status.put(pixels[flies], FLYING)
