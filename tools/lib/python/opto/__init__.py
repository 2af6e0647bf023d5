# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""Lines from an MLX75306, distances from an MLX75024 and images from a KAI-29050.

    with opto.DepthCamera(uri="ip:192.168.1.20", calibration="camera.cal") as camera:
        camera.integration = 500e-6
        print(camera.snap().mm[120, 160])

It also shows text and numbers on a MAX6950 or MAX6951.
This module is a thin layer over libopto, whose manual page has more examples.
"""

from ._ccd import CcdCamera
from ._depth import DepthCamera, RawDepthCamera
from ._display import Display
from ._gauge import Gauge, Reading, State
from ._handle import CaptureWarning, WarningCode
from ._info import Info, devices
from ._line import LineSensor
from ._options import Option
from ._results import (
    DepthPicture, DepthStatus, Image, Lens, Line, LineBlock, RawFrame, Shadow, Tally,
)
from ._spectrometer import PixelStatus, Spectrometer, Spectrum

__all__ = [
    "CaptureWarning",
    "CcdCamera",
    "DepthCamera",
    "DepthPicture",
    "DepthStatus",
    "Display",
    "Gauge",
    "Image",
    "Info",
    "Lens",
    "Line",
    "LineBlock",
    "LineSensor",
    "Option",
    "PixelStatus",
    "RawDepthCamera",
    "RawFrame",
    "Reading",
    "Shadow",
    "Spectrometer",
    "Spectrum",
    "State",
    "Tally",
    "WarningCode",
    "devices",
]
