/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What the kinds of handle that use a line sensor have in common.
 */
#ifndef LIBOPTO_API_LINE_COMMON_H
#define LIBOPTO_API_LINE_COMMON_H

#include <lib/opto/line/source.h>

#include "handle.h"

#define LINE_SENSOR_INFO {			\
	.chip = "mlx75306",			\
	.pitch_um = MLX75306_PITCH_UM,		\
	.width = MLX75306_ACTIVE_PIXELS,	\
	.height = 1,				\
}

#define LINE_CONNECTION_GROUP \
	{ "connection", line_connection_settings, .for_device = true, .is_fixed = true }

/* These two are of the line that @s has last read. The line has no stamp yet. */
struct opto_stamp line_stamp(const struct line_source *s);
struct opto_line line_view(const struct line_source *s);

/* Give the handle the name of @sensor, and what the board allows and has made of the options. */
void line_read_sensor_back(struct opto *handle, const struct sensor *sensor);

#endif
