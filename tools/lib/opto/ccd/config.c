// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/kai29050.h>

#include "config.h"

#define AT(field)	offsetof(struct ccd_config, field)

const char * const ccd_output_names[] = { KAI29050_OUTPUT_NAMES, NULL };
const char * const ccd_clock_names[] = { KAI29050_CLOCKS_NAMES, NULL };

const struct ccd_config ccd_defaults = {
	.exposure = 0.02,
	.outputs = SETTING_UNSET,
	.binning = 1,
	.vertical_clocks = SETTING_UNSET,
	.keep_powered = SETTING_UNSET,
};

const struct setting ccd_connection_settings[] = {
	{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20",
	  VALUE_STRING, .offset = AT(uri) },
	{ "device", 'd', "NAME", "which camera, by label or as iio:deviceN",
	  VALUE_STRING, .offset = AT(device) },
	{ }
};

const struct setting ccd_camera_settings[] = {
	{ "exposure", 'e', "TIME", "from 31us to 1h, or 0 for the shortest (default 20ms)",
	  VALUE_SECONDS, .offset = AT(exposure), .max = 3600 },
	{ "overlap", 0, NULL, "expose the next frame while this one is read",
	  VALUE_FLAG, .offset = AT(overlap) },
	{ "outputs", 0, "NAME", "which to read through (default abcd)",
	  VALUE_CHOICE, .offset = AT(outputs), .choices = ccd_output_names },
	{ "binning", 'b', "N", "rows to add on the chip (default 1)",
	  VALUE_INTEGER, .offset = AT(binning), .min = 1, .max = KAI29050_MAX_BINNING },
	{ "skip", 0, "N", "rows to dump between lines, in twos (default 0)",
	  VALUE_INTEGER, .offset = AT(skip), .max = KAI29050_MAX_SKIP },
	{ "rows", 'r', "FIRST-LAST", "a band (default 0-4451)",
	  VALUE_STRING, .offset = AT(rows), .numbers = 2, .each = VALUE_INTEGER,
	  .max = KAI29050_HEIGHT - 1 },
	{ "columns", 0, "FIRST-LAST", "a window (default 0-6643)",
	  VALUE_STRING, .offset = AT(columns), .numbers = 2, .each = VALUE_INTEGER,
	  .max = KAI29050_WIDTH - 1 },
	{ "overscan", 0, "X[,Y]", "more pixels a line, in fours, and more lines (default 0,0; with --level 64,0)",
	  VALUE_STRING, .offset = AT(overscan), .numbers = 2, .each = VALUE_INTEGER,
	  .max = KAI29050_MAX_OVERSCAN },
	{ "external", 0, NULL, "start each exposure on the trigger input",
	  VALUE_FLAG, .offset = AT(external) },
	{ }
};

const struct setting ccd_correction_settings[] = {
	{ "black", 0, NULL, "subtract each row's black level, which gives floats",
	  VALUE_FLAG, .offset = AT(black) },
	{ "match-gains", 0, NULL, "that, and match the outputs across the seams",
	  VALUE_FLAG, .offset = AT(match_gains) },
	{ "level", 0, NULL, "put each output's overscan at 1000 counts, and keep the dark current",
	  VALUE_FLAG, .offset = AT(level) },
	{ "square", 0, NULL, "add as many columns as --binning has added rows",
	  VALUE_FLAG, .offset = AT(square) },
	{ "trim", 0, NULL, "keep only the active area",
	  VALUE_FLAG, .offset = AT(trim) },
	{ "defect-map", 0, "FILE.csv", "repair these pixels; grade writes one",
	  VALUE_STRING, .offset = AT(defect_map) },
	{ "gains", 0, "FILE", "each output's gain and read noise, for a header; transfer writes one",
	  VALUE_STRING, .offset = AT(gains) },
	{ }
};

const struct setting ccd_board_settings[] = {
	{ "vertical-clocks", 0, "NAME", "their table (default: as the board is set)",
	  VALUE_CHOICE, .offset = AT(vertical_clocks), .choices = ccd_clock_names },
	{ "keep-powered", 0, "STATE", "the supplies, also after this program (default: as it is)",
	  VALUE_CHOICE, .offset = AT(keep_powered), .choices = switch_names },
	{ }
};
