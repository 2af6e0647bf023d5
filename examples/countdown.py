#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""countdown.py [DISPLAY]

Count down from one second on an LED display, in tenths, and then say so.
"""

import sys
import time

import opto

name = sys.argv[1] if len(sys.argv) > 1 else None

with opto.Display(name) as display:
    for tenths in range(10, 0, -1):
        display.number(tenths / 10, decimals=1)
        time.sleep(0.1)

    display.text("End")
