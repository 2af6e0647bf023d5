// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The line sensor's part of the public interface.
 */

#include <lib/opto/line/gauge.h>
#include <lib/opto/watchdog.h>

#include "kinds.h"

struct line_handle {
	struct opto handle;
	struct line_config config;
	struct line_source source;
	bool board_silent;
	struct opto_line line;
	struct opto_shadow shadow;
};

static struct line_handle *to_line(struct opto *handle)
{
	return container_of(handle, struct line_handle, handle);
}

static int line_start(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	int ret;

	ret = line_source_open(&handle->ctx, &l->source, &l->config, handle->file);
	if (ret)
		return ret;

	return line_source_start(&l->source);
}

static int line_next(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	const struct line_source *s = &l->source;
	int ret;

	ret = line_source_next(&l->source);
	l->board_silent = ret == BOARD_SILENT;
	if (ret <= 0)
		return ret;

	handle->stamp = (struct opto_stamp) {
		.sequence = s->scan.count,
		.lost = s->lost,
		.timestamp_ns = s->scan.timestamp_ns,
		.integration_s = s->scan.integration_us / 1e6,
		.temperature_c = s->scan.celsius,
	};
	l->line = (struct opto_line) {
		.stamp = &handle->stamp,
		.levels = line_source_levels(s),
		.pixels = line_source_pixels(s),
		.first_pixel = s->correction.first,
		.saturated = s->saturated,
	};

	return 1;
}

static int line_stop(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	struct line_source *s = &l->source;
	int stopped = 0, closed;

	/* Only a stop brings the count of marginal frames up to date. */
	if (s->sensor && handle->results && !l->board_silent)
		stopped = sensor_stop(s->sensor);

	closed = line_source_close(s);

	return closed ?: stopped;
}

static const struct setting_group line_groups[] = {
	{ .table = line_connection_settings, .for_device = true },
	{ .table = line_sensor_settings, .for_device = true, .except = "window" },
	{ .table = line_correction_settings },
	{ .table = line_gauge_settings },
	{ }
};

const struct kind line_kind = {
	.name = "a line sensor",
	.size = sizeof(struct line_handle),
	.config_at = offsetof(struct line_handle, config),
	.config_size = sizeof(struct line_config),
	.defaults = &line_defaults,
	.groups = line_groups,
	.start = line_start,
	.next = line_next,
	.stop = line_stop,
};

const struct opto_line *opto_line(struct opto *handle)
{
	if (handle_require_result(handle, &line_kind))
		return NULL;

	return &to_line(handle)->line;
}

const struct opto_shadow *opto_shadow(struct opto *handle)
{
	struct line_handle *l = to_line(handle);
	struct gauge_reading reading;

	if (handle_require_result(handle, &line_kind))
		return NULL;

	reading = gauge_measure(&l->source, &l->config);
	l->shadow = (struct opto_shadow) {
		.width_um = reading.um[GAUGE_WIDTH],
		.centroid_um = reading.um[GAUGE_CENTROID],
		.left_um = reading.um[GAUGE_LEFT],
		.right_um = reading.um[GAUGE_RIGHT],
		.remark = reading.problem,
	};

	return &l->shadow;
}
