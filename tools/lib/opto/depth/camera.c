// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/mlx75024.h>

#include "camera.h"

enum { LEFT, TOP, WIDTH, HEIGHT, EDGES };

struct setup {
	struct context *ctx;
	const struct depth_config *config;
	struct iiodev *dev;
	/* What the options that take several numbers ask for; a second of 0 does not alternate */
	double seconds[2], hz[2];
	int window[EDGES];
	/* What the driver starts with, by the numbers of its parameters */
	u64 defaults[MLX75024_NUM_PARAMS];
};

static bool is_window(const int *box)
{
	if (box[LEFT] % MLX75024_COLUMN_STEP || box[WIDTH] % MLX75024_COLUMN_STEP)
		return false;

	return box[WIDTH] && box[LEFT] + box[WIDTH] <= MLX75024_WIDTH &&
	       box[HEIGHT] && box[TOP] + box[HEIGHT] <= MLX75024_HEIGHT;
}

static int parse_window(struct setup *s)
{
	const struct setting edge = { .kind = VALUE_INTEGER, .max = 999 };
	const char *text = s->config->window;
	int count;

	count = value_parse_list(s->ctx, "--window", &edge, text, s->window, EDGES);
	if (count < 0)
		return count;

	if (count != EDGES || !is_window(s->window))
		return ctx_bad_option(s->ctx,
				      "--window: '%s' is not X,Y,W,H within 320x240, with X and W in sixteens",
				      text);

	return 0;
}

static int parse_lists(struct setup *s)
{
	const struct setting time = {
		.kind = VALUE_SECONDS,
		.min = MLX75024_MIN_INTEGRATION_NS / 1e9,
		.max = MLX75024_MAX_INTEGRATION_NS / 1e9,
	};
	const struct setting hz = { .kind = VALUE_HERTZ, .min = 1e5, .max = OPTO_MAX_CLOCK_HZ };
	const struct depth_config *config = s->config;
	int ret;

	mlx75024_defaults(s->defaults);
	s->seconds[0] = s->defaults[MLX75024_INTEGRATION] / 1e9;
	s->hz[0] = s->defaults[MLX75024_MODULATION];
	s->window[WIDTH] = s->defaults[MLX75024_COLUMNS];
	s->window[HEIGHT] = s->defaults[MLX75024_ROWS];

	if (config->integration) {
		ret = value_parse_list(s->ctx, "--integration", &time, config->integration,
				       s->seconds, 2);
		if (ret < 0)
			return ret;
	}

	if (config->modulation) {
		ret = value_parse_list(s->ctx, "--modulation", &hz, config->modulation, s->hz, 2);
		if (ret < 0)
			return ret;
	}

	return config->window ? parse_window(s) : 0;
}

static int set_trigger(struct setup *s)
{
	int ret;

	if (!s->config->external)
		return iiodev_write(s->dev, NULL, "trigger_mode", "continuous");

	ret = frames_require_extended(s->ctx, s->dev, "--external");
	if (ret)
		return ret;

	return iiodev_write(s->dev, NULL, "trigger_mode", "external");
}

static int set_sample_format(struct setup *s)
{
	int ret;

	/* Version 1 frames have only taps. */
	if (!s->config->iq)
		return iiodev_write(s->dev, NULL, "frame_version", "1");

	ret = frames_require_extended(s->ctx, s->dev, "--iq");
	if (ret)
		return ret;

	ret = iiodev_write(s->dev, NULL, "frame_version", "2");
	if (ret)
		return ret;

	ret = iiodev_offers(s->dev, "sample_format", "iq");
	if (ret < 0)
		return ret;
	if (!ret)
		return ctx_error(s->ctx, -EOPNOTSUPP,
				 "--iq needs a bitstream whose IQ_BITS cover the ADCs' bits; a ULX3S needs a 45F or 85F for that");

	return iiodev_write(s->dev, NULL, "sample_format", "iq");
}

/* At the slowest rate, no step on the way exceeds the illumination's duty. */
static int slow_down(struct setup *s)
{
	return iiodev_write(s->dev, NULL, "sampling_frequency", "%g", DEPTH_SLOWEST_HZ);
}

static int set_integration(struct setup *s)
{
	int ret;

	ret = iiodev_write(s->dev, "intensity0", "integration_time", "%.9f", s->seconds[0]);
	if (ret)
		return ret;

	return iiodev_write(s->dev, "intensity0", "integration_time_alternate", "%.9f",
			    s->seconds[1]);
}

/* 6.67MHz and 13.3MHz are near enough to a divided clock; 13MHz is not. */
static bool is_near(double made, double hz)
{
	return fabs(made - hz) <= 0.01 * hz;
}

/* Whether version 1 frames miss @hz, and version 2 frames come closer */
static bool needs_fine_steps(u32 clock, double hz)
{
	u32 divided = mlx75024_nearest_hz(clock, 1, hz);

	return hz && !is_near(divided, hz) && mlx75024_nearest_hz(clock, 2, hz) != divided;
}

/* Switch to fine steps where they help. If the camera has none, @advice says so. */
static int choose_steps(struct setup *s, u32 clock, const char **advice)
{
	int ret;

	if (!needs_fine_steps(clock, s->hz[0]) && !needs_fine_steps(clock, s->hz[1]))
		return 0;

	ret = frames_device_is_extended(s->dev);
	if (ret < 0)
		return ret;
	if (ret)
		return iiodev_write(s->dev, NULL, "frame_version", "2");

	*advice = "; finer steps need version 1.1 of the FPGA core";

	return 0;
}

static int set_frequency(struct setup *s, const char *attr, u32 clock, double hz,
			 const char *advice)
{
	bool just_over_clock = hz > clock && is_near(clock, hz);
	double made;
	int ret;

	ret = iiodev_write(s->dev, NULL, attr, "%.0f", just_over_clock ? clock : hz);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, NULL, attr, &made);
	if (ret)
		return ret;

	if (s->config->modulation && !is_near(made, hz))
		ctx_warn(s->ctx, "the nearest modulation to %g MHz is %g MHz%s", hz / 1e6,
			 made / 1e6, advice);

	return 0;
}

static int set_modulation(struct setup *s)
{
	static const char * const attrs[] = {
		"modulation_frequency", "modulation_frequency_alternate",
	};
	const char *advice = "";
	double clock;
	int ret;

	ret = iiodev_read_max(s->dev, NULL, "modulation_frequency_available", &clock);
	if (ret)
		return ret;

	/* The default gives way to a slow sensor clock. */
	if (s->config->modulation)
		ret = choose_steps(s, clock, &advice);
	else
		s->hz[0] = min(s->hz[0], clock);

	for (size_t i = 0; !ret && i < ARRAY_SIZE(attrs); i++)
		ret = set_frequency(s, attrs[i], clock, s->hz[i], advice);

	return ret;
}

static int set_window(struct setup *s)
{
	static const char * const attrs[EDGES] = {
		"window_left", "window_top", "window_width", "window_height",
	};
	int ret = 0;

	for (int i = 0; !ret && i < EDGES; i++)
		ret = iiodev_write(s->dev, NULL, attrs[i], "%d", s->window[i]);

	return ret;
}

static int set_latches(struct setup *s)
{
	const struct depth_config *config = s->config;
	int ret;

	ret = iiodev_write(s->dev, NULL, "gain_mode", "%s", depth_gain_names[config->gain]);
	if (ret)
		return ret;

	ret = iiodev_write(s->dev, NULL, "test_pattern", "%s",
			   depth_pattern_names[config->pattern]);
	if (ret)
		return ret;

	ret = iiodev_write(s->dev, NULL, "flip", "%d", config->flip);
	if (ret)
		return ret;

	return iiodev_write(s->dev, NULL, "mirror", "%d", config->mirror);
}

/* Lower @rate to what the illumination's duty allows, with a little to spare. */
static int limit_rate(struct iiodev *dev, double *rate)
{
	double percent, even, odd;
	int ret;

	ret = iiodev_read_number(dev, NULL, "illumination_duty_limit", &percent);
	if (ret)
		return ret;

	ret = iiodev_read_number(dev, "intensity0", "integration_time", &even);
	if (ret)
		return ret;

	ret = iiodev_read_number(dev, "intensity0", "integration_time_alternate", &odd);
	if (ret)
		return ret;

	*rate = min(*rate, 0.99 * percent / 100 / MLX75024_PHASES / max(even, odd));

	return 0;
}

static int set_given_rate(struct setup *s)
{
	double rate = s->config->rate, made;
	int ret;

	ret = iiodev_write(s->dev, NULL, "sampling_frequency", "%.9f", rate);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, NULL, "sampling_frequency", &made);
	if (ret)
		return ret;

	if (made < 0.99 * rate)
		ctx_warn(s->ctx, "these settings give %g frames a second, not %g", made, rate);

	return 0;
}

static int set_rate(struct setup *s)
{
	/* With a trigger, the rate only limits how soon an edge is taken after the last. */
	double rate = s->config->external ? DEPTH_FASTEST_HZ : s->defaults[MLX75024_RATE] / 1e9;
	int ret;

	if (s->config->rate)
		return set_given_rate(s);

	ret = limit_rate(s->dev, &rate);
	if (ret)
		return ret;

	return iiodev_write(s->dev, NULL, "sampling_frequency", "%.9f", rate);
}

int depth_camera_open(struct context *ctx, const struct depth_config *config, struct iiodev **dev)
{
	static int (* const steps[])(struct setup *s) = {
		set_trigger, set_sample_format, slow_down, set_integration, set_modulation,
		set_window, set_latches, set_rate,
	};
	struct setup s = { .ctx = ctx, .config = config };
	int ret;

	ret = parse_lists(&s);
	if (ret)
		return ret;

	ret = iiodev_open(ctx, config->uri, "mlx75024", config->device, dev);
	if (ret)
		return ret;

	s.dev = *dev;
	for (size_t i = 0; !ret && i < ARRAY_SIZE(steps); i++)
		ret = steps[i](&s);

	return ret;
}

int depth_camera_start(struct iiodev *dev, struct frame_reader *reader)
{
	char mode[IIODEV_VALUE_SIZE];
	double rate;
	int ret;

	ret = iiodev_read_number(dev, NULL, "sampling_frequency", &rate);
	if (ret)
		return ret;

	ret = iiodev_read(dev, NULL, "trigger_mode", mode);
	if (ret)
		return ret;

	/* There is no telling when a trigger will fire. */
	return frames_open_device(reader, dev, strcmp(mode, "external") ? 1 / rate : 0);
}
