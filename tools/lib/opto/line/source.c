// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include "source.h"

static int open_sensor(struct context *ctx, struct line_source *s, const struct line_config *config)
{
	const struct mlx75306_settings *set;
	int ret;

	ret = sensor_open(ctx, config, &s->sensor);
	if (ret)
		return ret;

	set = &s->sensor->settings;
	if ((config->dark || config->flat) && set->bits < 4)
		return ctx_bad_option(ctx, "--dark and --flat need 8 or 4 bits");

	ret = correction_load(ctx, &s->correction, config->dark, config->flat, set->first,
			      set->last);
	if (ret)
		return ret;

	correction_check_integration(&s->correction, "the sensor", set->integration_ns / 1e3);

	return 0;
}

static int open_recording(struct context *ctx, struct line_source *s,
			  const struct line_config *config, const char *name)
{
	struct recording *r = &s->recording;
	int first = 0, last = 0, ret;

	ret = line_parse_window(ctx, config, &first, &last);
	if (ret)
		return ret;

	ret = recording_open(ctx, r, name, first, last);
	if (ret)
		return ret;

	return correction_load(ctx, &s->correction, config->dark, config->flat, r->first, r->last);
}

int line_source_open(struct context *ctx, struct line_source *s, const struct line_config *config,
		     const char *name)
{
	*s = (struct line_source) { .config = config };

	if (name)
		return open_recording(ctx, s, config, name);

	return open_sensor(ctx, s, config);
}

static int next_from_sensor(struct line_source *s)
{
	const struct mlx75306_settings *set = &s->sensor->settings;
	int ret;

	ret = sensor_read(s->sensor, &s->raw);
	if (ret < 0)
		return ret;

	/* A dark file suits one integration time, and would give this line wrong levels. */
	if (s->config->dark && s->raw.integration_ns != set->integration_ns)
		return ctx_error(s->sensor->ctx, -ECANCELED,
				 "capture from mlx75306 failed: another program has changed its integration time, so --dark no longer fits");

	for (int i = set->first; i <= set->last; i++)
		s->scan.level[i] = s->raw.pixel[i];
	s->scan.count = s->raw.count;
	s->scan.timestamp_ns = s->raw.timestamp_ns;
	s->scan.integration_us = s->raw.integration_ns / 1e3;
	s->scan.celsius = celsius(s->raw.temp);

	return 1;
}

static bool is_raw(const struct scan *scan, int first, int last)
{
	for (int i = first; i <= last; i++)
		if (scan->level[i] != clamp(floorf(scan->level[i]), 0, 255))
			return false;

	return true;
}

static int next_from_recording(struct line_source *s)
{
	struct recording *r = &s->recording;
	int ret;

	ret = recording_next(r, &s->scan);
	if (ret <= 0)
		return ret;

	/* A capture that has been joined on can have another window. */
	if (r->first != s->correction.first || r->last != s->correction.last) {
		ret = correction_load(r->ctx, &s->correction, s->config->dark, s->config->flat,
				      r->first, r->last);
		if (ret)
			return ret;
	}

	s->corrected_twice = s->correction.active && !is_raw(&s->scan, r->first, r->last);
	correction_check_integration(&s->correction, r->name, s->scan.integration_us);

	return 1;
}

int line_source_next(struct line_source *s)
{
	int ret;

	ret = s->sensor ? next_from_sensor(s) : next_from_recording(s);
	if (ret <= 0)
		return ret;

	s->saturated = correction_sees_saturation(&s->correction, &s->scan);
	correction_apply(&s->correction, &s->scan);

	return 1;
}

int line_source_close(struct line_source *s)
{
	struct sensor *sensor = s->sensor;

	recording_close(&s->recording);
	s->sensor = NULL;

	return sensor_close(sensor);
}
