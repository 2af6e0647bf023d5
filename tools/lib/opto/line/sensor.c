// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdlib.h>

#include <lib/opto/base/units.h>

#include "recording.h"
#include "sensor.h"

/* Auto-exposure aims here, to leave room for flicker and drift. */
#define AUTO_TARGET	200
#define AUTO_TOLERANCE	8
#define AUTO_DARK_LEVEL	6
#define AUTO_MAX_STEPS	16

int sensor_start(struct sensor *sensor, bool single)
{
	sensor->single = single;
	sensor->next_count = 0;

	return sensor->ops->start(sensor);
}

int sensor_read(struct sensor *sensor, struct line *line)
{
	int ret;

	ret = ctx_check_cancelled(sensor->ctx);
	if (ret)
		return ret;

	ret = sensor->ops->read(sensor, line);
	if (ret)
		return ret;

	line->count = line_count_after(sensor->next_count, line->count);
	sensor->next_count = line->count + 1;

	return 1;
}

int sensor_stop(struct sensor *sensor)
{
	return sensor->ops->stop(sensor);
}

int sensor_snap(struct sensor *sensor, struct line *line)
{
	int ret;

	ret = sensor_start(sensor, true);
	if (ret)
		return ret;

	ret = sensor_read(sensor, line);
	if (ret < 0)
		return ret;

	return sensor_stop(sensor);
}

/* Return: the highest level in a new line, or an error. */
static int peak_level(struct sensor *sensor)
{
	struct line line;
	u8 peak = 0;
	int ret;

	ret = sensor_snap(sensor, &line);
	if (ret)
		return ret;

	for (int i = sensor->settings.first; i <= sensor->settings.last; i++)
		peak = max(peak, line.pixel[i]);

	return peak;
}

static u32 better_integration(const struct sensor *sensor, int peak)
{
	double ns = sensor->settings.integration_ns;

	if (peak == TOP_LEVEL)
		ns /= 4;
	else
		ns = ns * (AUTO_TARGET - AUTO_DARK_LEVEL) / max(peak - AUTO_DARK_LEVEL, 8);

	return mlx75306_round_integration(clamp(ns, MLX75306_T_INT_MIN_NS,
						sensor->max_integration_ns));
}

/* Change the integration until the peak is right. Return: the last peak, or an error. */
static int seek_integration(struct sensor *sensor)
{
	for (int step = 1; ; step++) {
		int peak = peak_level(sensor);
		u32 ns;

		if (peak < 0 || abs(peak - AUTO_TARGET) <= AUTO_TOLERANCE || step == AUTO_MAX_STEPS)
			return peak;

		ns = better_integration(sensor, peak);
		if (ns == sensor->settings.integration_ns)
			return peak;

		sensor->settings.integration_ns = ns;
	}
}

static int auto_expose(struct sensor *sensor)
{
	struct mlx75306_settings *set = &sensor->settings, wanted = *set;
	char time[UNITS_TEXT_SIZE];
	int peak;

	set->bits = 8;
	set->pattern = MLX75306_PATTERN_NONE;
	peak = seek_integration(sensor);
	if (peak < 0)
		return peak;

	wanted.integration_ns = set->integration_ns;
	*set = wanted;

	format_quantity(&quantity_time, set->integration_ns / 1e9, time);
	if (peak == TOP_LEVEL)
		ctx_caveat(sensor->ctx, "integration time %s, peak %d of 255: too much light", time,
			   peak);
	else if (peak < AUTO_TARGET / 2)
		ctx_caveat(sensor->ctx, "integration time %s, peak %d of 255: too little light",
			   time, peak);
	else
		ctx_warn(sensor->ctx, OPTO_WARNING_SETTING, "integration time %s, peak %d of 255",
			 time, peak);

	return 0;
}

int sensor_check_light(struct sensor *sensor)
{
	struct mlx75306_settings *set = &sensor->settings;
	u8 bits = set->bits;
	int peak;

	set->bits = 8;
	peak = peak_level(sensor);
	set->bits = bits;
	if (peak < 0)
		return peak;

	if (peak == TOP_LEVEL)
		ctx_caveat(sensor->ctx,
			   "pixels are saturated, so the thresholds are far from half light: shorten the integration");

	return 0;
}

static int check_usage(struct context *ctx, const struct line_config *config)
{
	if (config->spidev && (config->uri || config->device))
		return ctx_bad_option(ctx, "--spidev goes with neither --uri nor --device");

	if (!config->spidev && (config->gpio || config->spi_hz))
		return ctx_bad_option(ctx, "--gpio and --speed go with --spidev; the driver takes them from its overlay");

	if (config->spidev && config->trigger)
		return ctx_bad_option(ctx, "--trigger needs the driver; --rate works with --spidev too");

	if (config->auto_exposure && config->integration)
		return ctx_bad_option(ctx, "give either --integration or --auto-exposure");

	return 0;
}

static int parse_options(struct context *ctx, const struct line_config *config,
			 struct mlx75306_settings *set)
{
	int first = MLX75306_FIRST_PIXEL, last = MLX75306_LAST_PIXEL;
	int bits, ret;

	bits = config->bits ? line_parse_bits(ctx, config->bits) : 0;
	if (bits < 0)
		return bits;

	ret = check_usage(ctx, config);
	if (ret)
		return ret;

	ret = line_parse_window(ctx, config, &first, &last);
	if (ret)
		return ret;

	*set = mlx75306_default_settings();
	set->first = first;
	set->last = last;
	set->bits = bits ?: set->bits;

	if (config->integration)
		set->integration_ns = mlx75306_round_integration(lround(config->integration * 1e9));

	set->threshold_high = config->threshold_high;
	set->threshold_low = config->threshold_low;
	set->pattern = config->pattern;
	set->reverse = config->direction;
	set->coarse = config->accuracy;

	return 0;
}

static int check_abilities(const struct sensor *sensor, const struct line_config *config)
{
	char longest[UNITS_TEXT_SIZE];

	if (sensor->settings.integration_ns <= sensor->max_integration_ns)
		return 0;

	format_quantity(&quantity_time, sensor->max_integration_ns / 1e9, longest);

	return ctx_error(sensor->ctx, -ERANGE,
			 "without FrameReady the longest safe integration is %s: wire it, and name it %s",
			 longest, config->spidev ? "with --gpio" : "in the overlay");
}

/* This leaves time for the read-out, and for the chip's slowest oscillator. */
u32 longest_integration_at(double rate)
{
	return clamp((1e9 / rate - LINE_READOUT_NS) * 0.8, MLX75306_T_INT_MIN_NS,
		     MLX75306_T_INT_MAX_NS);
}

static int fit_to_rate(struct sensor *sensor, const struct line_config *config)
{
	char integration[UNITS_TEXT_SIZE];
	u32 room_ns;

	sensor->period_ns = config->rate ? llround(1e9 / config->rate) : 0;
	if (!config->rate)
		return 0;

	if (config->auto_exposure) {
		room_ns = longest_integration_at(config->rate);
		sensor->max_integration_ns = min(room_ns, sensor->max_integration_ns);
		sensor->settings.integration_ns =
			mlx75306_round_integration(min(room_ns, sensor->settings.integration_ns));
	}

	if (sensor->settings.integration_ns < sensor->period_ns)
		return 0;

	format_quantity(&quantity_time, sensor->settings.integration_ns / 1e9, integration);

	return ctx_bad_option(sensor->ctx,
			      "--rate: %g lines a second leave no time for an integration of %s",
			      config->rate, integration);
}

static int open_backend(struct context *ctx, const struct line_config *config,
			struct sensor **result)
{
	if (!config->spidev)
		return sensor_open_iio(ctx, config, result);

	return sensor_open_spidev(ctx, config->spidev, config->gpio,
				  config->spi_hz ?: MLX75306_MAX_SPEED_HZ, result);
}

int sensor_set_up(struct sensor *sensor, const struct line_config *config)
{
	struct mlx75306_settings *set = &sensor->settings;
	int ret;

	ret = parse_options(sensor->ctx, config, set);
	if (ret)
		return ret;

	set->tolerant = sensor->board_is_tolerant;
	if (config->checks != SETTING_UNSET)
		set->tolerant = config->checks;
	sensor->max_integration_ns = sensor->board_max_integration_ns;

	if (sensor->ops->set_pace) {
		ret = sensor->ops->set_pace(sensor, config);
		if (ret)
			return ret;
	}

	ret = check_abilities(sensor, config);
	if (ret)
		return ret;

	ret = fit_to_rate(sensor, config);
	if (ret)
		return ret;

	return config->auto_exposure ? auto_expose(sensor) : 0;
}

int sensor_open(struct context *ctx, const struct line_config *config, struct sensor **result)
{
	int ret;

	/* Wrong usage is told first, also where there is no sensor. */
	ret = parse_options(ctx, config, &(struct mlx75306_settings) { });
	if (ret)
		return ret;

	ret = open_backend(ctx, config, result);
	if (ret)
		return ret;

	return sensor_set_up(*result, config);
}

int sensor_close(struct sensor *sensor)
{
	if (!sensor)
		return 0;

	if (sensor->tolerated)
		ctx_warn(sensor->ctx, OPTO_WARNING_DEVICE,
			 "%llu frames had the ADC's test bytes or the zebra pixel out of limits; linescan dump shows them",
			 sensor->tolerated);

	return sensor->ops->close(sensor);
}
