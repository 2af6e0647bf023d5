#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""filament.py [URI]

Watch a filament for a second, and print its state and its widths five times.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

with opto.Gauge(uri=uri, limits="1.7mm,1.8mm", interval=0.2, count=5) as gauge:
    for reading in gauge:
        print(f"{reading.state}: {reading.min_um:.1f} to {reading.max_um:.1f} um")
