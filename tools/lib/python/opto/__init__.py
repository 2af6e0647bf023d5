# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""Lines from an MLX75306, distances from an MLX75024 and images from a KAI-29050.

    with opto.DepthCamera(uri="ip:192.168.1.20", calibration="camera.cal") as camera:
        for picture in camera:
            print(picture.mm[120, 160])

This module is a thin layer over libopto, whose manual page has more examples.
"""

from ._handle import CaptureWarning
from ._results import DepthPicture, Image, Line, Shadow
from ._sensors import CcdCamera, DepthCamera, LineSensor

__all__ = [
    "CaptureWarning",
    "CcdCamera",
    "DepthCamera",
    "DepthPicture",
    "Image",
    "Line",
    "LineSensor",
    "Shadow",
]
