/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A gauge's readings on the LED display. A thread of its own keeps a display that is missing or
 * slow from holding the gauge up.
 */
#ifndef LINESCAN_PANEL_H
#define LINESCAN_PANEL_H

#include <lib/opto/libopto.h>

/* @name is NULL for the first display. It shows dashes once the program has ended. */
void panel_open(const char *name);
/* Of the readings that come while the display is busy, the worst is shown. */
void panel_show(const struct opto_reading *reading);

#endif
