/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the commands that use the sensor have in common.
 */
#ifndef LINESCAN_LINES_H
#define LINESCAN_LINES_H

#include <lib/cli/device.h>
#include <lib/cli/options.h>
#include <opto/mlx75306.h>

/* Call this before a capture that should run at full speed. */
void tighten_timers(void);

/* Do that, and begin the sensor's capture. */
void start_lines(void);

static inline bool lines_are_corrected(void)
{
	return option_given("dark") || option_given("flat");
}

#endif
