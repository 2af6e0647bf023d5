/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A gauge's widths over a run of any length, in a fixed number of points, for a plot.
 */
#ifndef LINESCAN_HISTORY_H
#define LINESCAN_HISTORY_H

#include <lib/cli/outfile.h>
#include <lib/opto/libopto.h>

/* Plot the history into @out at the end of the run, also an early one. It needs the open gauge. */
void history_open(struct outfile *out);
void history_add(const struct opto_reading *reading);
void history_finish(void);

#endif
