#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""width.py [URI]

Print the width of the shadow on a line sensor, ten times a second for a second.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

with opto.LineSensor(uri=uri, rate=10, count=10) as sensor:
    for line in sensor:
        print(line.shadow.remark or f"{line.shadow.width_um:.1f} um")
