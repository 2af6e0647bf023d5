# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""What a device is, and which ones a board has."""

import contextlib
import os
from dataclasses import dataclass
from typing import Any, Optional

from . import _library
from ._handle import Handle
from ._library import libopto
from ._options import Options

SENSORS = _library.LINE_SENSOR, _library.DEPTH_CAMERA, _library.CCD_CAMERA


@dataclass(frozen=True)
class Info:
    """What a device or a stored capture is."""

    #: "mlx75306", "mlx75024", "kai29050" or "max6951"
    chip: str
    #: What device= or display= takes for it; or the spidev device, or the file
    name: str
    #: Of the whole array, in pixels; a display's digits, which are 0 until it is open
    width: int
    height: int
    pitch_um: float
    #: False for a stored capture
    is_live: bool


def info_of(pointer: Any) -> Info:
    info = pointer.contents

    return Info(info.chip.decode(), os.fsdecode(info.name), info.width, info.height, info.pitch_um,
                bool(info.is_live))


def devices_of(kind: int, uri: Optional[str]) -> list[Info]:
    with contextlib.closing(Handle(kind)) as handle:
        if kind in SENSORS:
            Options(handle).set("uri", uri)

        return [info_of(libopto.opto_listed(handle.pointer, index))
                for index in range(handle.call(libopto.opto_list))]


def devices(uri: Optional[str] = None) -> list[Info]:
    """List the sensors and displays of this machine, or the sensors of the board at uri."""
    kinds = (*SENSORS, _library.DISPLAY) if uri in (None, "local:") else SENSORS

    return [info for kind in kinds for info in devices_of(kind, uri)]
