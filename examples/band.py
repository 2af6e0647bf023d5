#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""band.py [URI]

Expose a band in the middle of a CCD, and print each row's mean above the black level.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

with opto.CcdCamera(uri=uri, rows=(2224, 2227), exposure="5ms", black=True, start=False) as camera:
    image = camera.snap()

for row, mean in enumerate(image.pixels.mean(axis=1), image.first_row):
    print(f"row {row}: {mean:.0f}")
