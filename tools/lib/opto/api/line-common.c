// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "line-common.h"

struct opto_stamp line_stamp(const struct line_source *s)
{
	return (struct opto_stamp) {
		.sequence = s->scan.count,
		.timestamp_ns = s->scan.timestamp_ns,
		.integration_s = s->scan.integration_us / 1e6,
		.temperature_c = s->scan.celsius,
	};
}

struct opto_line line_view(const struct line_source *s)
{
	return (struct opto_line) {
		.levels = line_source_levels(s),
		.pixels = line_source_pixels(s),
		.first_pixel = s->correction.first,
		.saturated = s->saturated,
		.zebra_level = s->is_live ? s->raw.pixel[MLX75306_ZEBRA_PIXEL] : NAN,
		.dark_level = s->is_live ? s->raw.pixel[MLX75306_DARK_PIXEL] : NAN,
	};
}

void line_read_sensor_back(struct opto *handle, const struct sensor *sensor)
{
	const struct mlx75306_settings *set = &sensor->settings;
	struct options *options = &handle->options;

	options_took(options, "integration", &(double) { set->integration_ns / 1e9 }, 1);
	options_took(options, "analog-checks", &(double) { set->tolerant }, 1);
	options_find(options, "integration")->about.max = sensor->board_max_integration_ns / 1e9;

	snprintf(handle->name, sizeof(handle->name), "%s", sensor->name);
}
