// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "source.h"

/* The most lines that are taken to be lost at a wrap: half an hour at the highest rate */
#define MAX_WRAPPED_GAP	BIT(26)

/* A dark or a flat that is given by itself replaces both of those in the calibration. */
static int load_calibration(struct line_source *s)
{
	const struct line_config *config = s->config;
	int first = s->correction.first, last = s->correction.last, ret;
	struct correction held;

	if (config->bright || config->magnification != 1)
		return ctx_bad_option(s->ctx,
				      "--calibration goes with neither --bright nor --magnification");

	ret = scale_read(s->ctx, &s->scale, &held, config->calibration);
	if (ret || s->correction.active || !held.active)
		return ret;

	if (first < held.first || last > held.last)
		return ctx_bad_input(s->ctx,
				     "%s corrects only the pixels %d-%d; give a --window within those",
				     config->calibration, held.first, held.last);

	s->correction = held;
	s->correction.first = first;
	s->correction.last = last;

	return 0;
}

static int load_files(struct line_source *s, int first, int last)
{
	const struct line_config *config = s->config;
	struct correction_files files = { config->darks, config->flat, config->is_gauge };
	int ret;

	if (config->dark)
		files.darks = (struct string_list) { { config->dark }, 1 };

	ret = correction_load(s->ctx, &s->correction, &files, first, last);
	if (ret)
		return ret;

	s->scale = (struct scale) { .factor = 1 / config->magnification };

	return config->calibration ? load_calibration(s) : 0;
}

int line_source_load_corrections(struct line_source *s)
{
	int first = MLX75306_FIRST_PIXEL, last = MLX75306_LAST_PIXEL, ret;
	const struct line_config *config = s->config;

	if (!s->is_live)
		return load_files(s, s->recording.first, s->recording.last);

	if (s->sensor && s->sensor->settings.bits < 4 &&
	    (config->dark || config->flat || config->calibration))
		return ctx_bad_option(s->ctx, "--calibration, --dark and --flat need 8 or 4 bits");

	ret = line_parse_window(s->ctx, config, &first, &last) ?: load_files(s, first, last);
	if (ret || !s->sensor)
		return ret;

	return correction_check_integration(&s->correction, "the sensor",
					    s->sensor->settings.integration_ns / 1e3);
}

static int open_recording(struct line_source *s, const char *name)
{
	int first = 0, last = 0, ret;

	ret = line_parse_window(s->ctx, s->config, &first, &last);
	if (ret)
		return ret;

	return recording_open(s->ctx, &s->recording, name, first, last);
}

int line_source_open(struct context *ctx, struct line_source *s, const struct line_config *config,
		     const char *name)
{
	int ret;

	*s = (struct line_source) { .ctx = ctx, .config = config, .is_live = !name };

	ret = name ? open_recording(s, name) : sensor_open(ctx, config, &s->sensor);
	if (ret)
		return ret;

	return line_source_load_corrections(s);
}

int line_source_prepare(struct context *ctx, struct line_source *s,
			const struct line_config *config)
{
	*s = (struct line_source) { .ctx = ctx, .config = config, .is_live = true };

	return line_source_load_corrections(s);
}

/*
 * The comparators of the modes under 4 bits cannot show saturation, so the ADC looks once.
 * Auto-exposure has looked already, and a look would use up one of a trigger's events.
 */
static bool needs_look_at_light(const struct line_source *s)
{
	const struct mlx75306_settings *set = &s->sensor->settings;

	return set->bits < 4 && !set->pattern && !s->config->auto_exposure && !s->config->trigger;
}

int line_source_start(struct line_source *s, bool single, u64 first_number)
{
	int ret;

	if (needs_look_at_light(s)) {
		ret = sensor_check_light(s->sensor);
		if (ret)
			return ret;
	}

	s->next_count = 0;
	s->first_number = first_number;

	return sensor_start(s->sensor, single);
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

/* In files from earlier releases, the count starts again from 0 after 32 bits. */
static bool has_wrapped(u64 count, u64 expected)
{
	return count < expected && count <= UINT32_MAX && (u32)(count - expected) < MAX_WRAPPED_GAP;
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
		ret = line_source_load_corrections(s);
		if (ret)
			return ret;
	}

	if (!r->is_first && has_wrapped(s->scan.count, s->next_count))
		s->scan.count = line_count_after(s->next_count, s->scan.count);

	if (s->correction.active && recording_is_corrected(r, &s->scan))
		return ctx_bad_input(r->ctx,
				     "%s is corrected already, so --dark and --flat would count twice",
				     r->name);

	return correction_check_integration(&s->correction, r->name, s->scan.integration_us) ?: 1;
}

static int top_level(const struct line_source *s)
{
	if (s->sensor)
		return s->sensor->settings.bits == 4 ? TOP_LEVEL_4_BITS : TOP_LEVEL;

	return scan_top_level(&s->scan, s->recording.first, s->recording.last);
}

/* A stored capture can start at any count, and start anew where two have been joined. */
static void count_losses(struct line_source *s)
{
	u64 count = s->scan.count;

	if (count > s->next_count && !s->recording.is_first)
		s->lost += count - s->next_count;
	s->next_count = count + 1;
	s->lines++;

	/* A run can last for weeks, so its first loss is told at once, and the rest at its end. */
	if (s->lost && !s->lost_reported) {
		ctx_warn(s->ctx, OPTO_WARNING_LOSS, "%llu exposures were lost before line %llu",
			 s->lost, s->first_number + count);
		s->lost_reported = s->lost;
	}
}

/* A single pixel can be stuck. */
static float highest_pair(const float *levels, int count)
{
	float highest = 0;

	for (int i = 1; i < count; i++)
		highest = max(highest, min(levels[i - 1], levels[i]));

	return highest;
}

int line_source_next(struct line_source *s)
{
	int ret, top;

	ret = s->sensor ? next_from_sensor(s) : next_from_recording(s);
	if (ret <= 0)
		return ret;

	count_losses(s);

	if (s->config->is_gauge)
		s->light = highest_pair(line_source_levels(s), line_source_pixels(s));

	top = top_level(s);
	s->saturated = correction_sees_saturation(&s->correction, &s->scan, top);
	s->saturated_level = s->correction.active ? TOP_LEVEL : top;
	correction_apply(&s->correction, &s->scan, top);

	return 1;
}

int line_source_close(struct line_source *s)
{
	struct sensor *sensor = s->sensor;

	if (s->lost > s->lost_reported)
		ctx_warn(s->ctx, OPTO_WARNING_LOSS,
			 "%llu exposures were lost in all, between %llu lines", s->lost, s->lines);
	s->lost_reported = s->lost;

	recording_close(&s->recording);
	s->sensor = NULL;

	return sensor_close(sensor);
}
