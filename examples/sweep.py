#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""sweep.py [URI]

Change a line sensor's integration time step by step, and print the mean of 50 lines for each.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

with opto.LineSensor(uri=uri) as sensor:
    for us in 100, 200, 300, 400:
        sensor.integration = us / 1e6
        block = sensor.read_block(50)
        print(f"{sensor.integration * 1e6:.0f} us: {block.levels.mean():.1f}")
