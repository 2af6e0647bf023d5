#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""distance.py [URI]

Print the distance at the middle of a depth camera, from one fresh picture.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

# Two frequencies see past the 7.49 m at which one starts again from 0.
with opto.DepthCamera(uri=uri, modulation=(20e6, 16e6), window=(144, 116, 32, 8),
                      start=False) as camera:
    picture = camera.snap()

# An invalid pixel has 0.
print(f"{picture.mm[4, 16]} mm")
