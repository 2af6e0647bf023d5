/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a user can set of the CCD camera and its corrections.
 */
#ifndef LIBOPTO_CCD_CONFIG_H
#define LIBOPTO_CCD_CONFIG_H

#include <lib/opto/base/settings.h>

/* The driver takes this, and lengthens it to what the clocks allow. */
#define CCD_MIN_EXPOSURE	0.000001

struct ccd_config {
	const char *uri, *device;

	/* 0 for the shortest */
	double exposure;
	bool overlap, external;
	int outputs, binning, skip;
	const char *rows, *columns, *overscan;

	bool black, match_gains, level, square, trim;
	const char *defect_map, *gains;

	int vertical_clocks, keep_powered;
};

extern const struct ccd_config ccd_defaults;

/* One table for each group of the fields above, in their order */
extern const struct setting ccd_connection_settings[], ccd_camera_settings[];
extern const struct setting ccd_correction_settings[], ccd_board_settings[];

/* Each list ends with NULL. */
extern const char * const ccd_output_names[], * const ccd_clock_names[];

#endif
