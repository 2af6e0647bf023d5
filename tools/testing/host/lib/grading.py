# SPDX-License-Identifier: GPL-2.0-only
"""The KAI-29050's tests in NumPy and SciPy: a check on ccdcam, and its peer for speed."""

from typing import Any

import numpy as np
from scipy import ndimage

Array = Any
SHAPE = 4452, 6644


def synthetic(signal: float, seed: int, noise: float = 3) -> Array:
    """A raw frame in counts, with a black level for each output."""
    frame = np.random.default_rng(seed).standard_normal(SHAPE, np.float32) * noise + 500
    frame[2226:] += 70
    frame[:, 3322:] -= 45
    frame[22:-22, 22:-22] += signal
    return frame.round().astype(np.uint16)


def active(frame: Array) -> Array:
    area = frame[34:-34, 34:-34].astype(np.float32)
    for rows, half in (slice(34, 2226), slice(0, 2192)), (slice(2226, -34), slice(2192, None)):
        area[half, :3288] -= frame[rows, 1:21].mean()
        area[half, 3288:] -= frame[rows, -21:-1].mean()
    return area


def from_median(area: Array) -> tuple[Array, Array]:
    """Return each pixel less its region's median, and the regions' means."""
    regions = area.reshape(32, 137, 48, 137)
    rest = regions - np.median(regions, axis=(1, 3), keepdims=True)
    return rest.reshape(area.shape), regions.mean((1, 3), dtype=float)


def grade(dark_frame: Array, flat_frame: Array, mv_per_count: float) -> dict[str, float]:
    """For a mono sensor at 40 C, with no cluster touching a column."""
    flat = active(flat_frame)
    signal = flat.mean(dtype=float)
    dark_rest, dark_means = from_median(active(dark_frame))
    flat_rest, flat_means = from_median(flat)
    bright = dark_rest >= 565 / mv_per_count
    major = bright | (flat_rest <= -0.12 * signal)

    labels = ndimage.label(major, np.ones((3, 3)))[0]
    groups = [labels[box] == n for n, box in enumerate(ndimage.find_objects(labels), 1)]
    columns = sum(bool(ndimage.binary_erosion(g, np.ones((11, 1))).any()) for g in groups)
    centre = flat[2142:2242, 3238:3338][~major[2142:2242, 3238:3338]]

    return {
        "major_bright": bright.sum(),
        "major_dark": major.sum() - bright.sum(),
        "minor_bright": (dark_rest >= 282 / mv_per_count).sum() - bright.sum(),
        "clusters": sum(g.sum() > 1 for g in groups) - columns,
        "columns": columns,
        "dsnu_mvpp": np.ptp(dark_means) * mv_per_count,
        "global_rms_percent": 100 * flat.std(dtype=float) / signal,
        "global_pp_percent": 100 * np.ptp(flat_means) / signal,
        "center_rms_percent": 100 * centre.std(dtype=float) / centre.mean(dtype=float),
    }
