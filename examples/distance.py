#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""distance.py [URI]

Print the distance at the middle of a depth camera, from one fresh picture.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

with opto.DepthCamera(uri=uri, window=(144, 116, 32, 8), start=False) as camera:
    picture = camera.snap()

if picture.status[4, 16]:
    sys.exit(f"no distance: {opto.DepthStatus(int(picture.status[4, 16])).name}")

print(f"{picture.mm[4, 16]} mm")
