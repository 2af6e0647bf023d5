// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/mlx75024.h>

#include "camera.h"

/* A camera that chooses its own integration keeps to this duty, and to 10 pictures a second. */
#define OWN_DUTY	(MLX75024_DEFAULT_DUTY_PERCENT / 100.0)
#define OWN_LEAST_RATE	20.5
/* Of a duty, since the driver rounds times and rates */
#define USABLE_SHARE	0.99

enum { LEFT, TOP, WIDTH, HEIGHT, EDGES };

struct setup {
	struct context *ctx;
	const struct depth_config *config;
	struct iiodev *dev;
	struct depth_steering *steering;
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
	return iiodev_write(s->dev, NULL, "trigger_mode", "%s",
			    s->config->external ? "external" : "continuous");
}

static int set_sample_format(struct setup *s)
{
	int ret;

	if (!s->config->iq)
		return iiodev_write(s->dev, NULL, "sample_format", "taps");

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

/* Return: the highest rate at which @seconds of integration keep to the @duty, or the reverse. */
static double within_duty(double duty, double seconds)
{
	return USABLE_SHARE * duty / MLX75024_PHASES / seconds;
}

static int read_duty(struct iiodev *dev, double *duty)
{
	int ret = iiodev_read_number(dev, NULL, "illumination_duty_limit", duty);

	if (!ret)
		*duty /= 100;

	return ret;
}

/* With a trigger, the rate only limits how soon an edge is taken after the last. */
static double usual_rate(const struct setup *s)
{
	return s->config->external ? DEPTH_FASTEST_HZ : s->defaults[MLX75024_RATE] / 1e9;
}

static bool tunes_itself(const struct setup *s)
{
	return s->config->tunes_itself && !s->config->pattern;
}

static int plan_steering(struct setup *s)
{
	/* A trigger's rate is not known, so the usual one must stay possible. */
	double least_rate = s->config->external ? s->defaults[MLX75024_RATE] / 1e9 : OWN_LEAST_RATE;
	struct depth_steering *steering = s->steering;
	struct autoexposure *rule = &steering->rule;
	int ret;

	steering->is_on = tunes_itself(s) && !s->config->integration;
	if (!steering->is_on)
		return 0;

	ret = read_duty(s->dev, &steering->duty);
	if (ret)
		return ret;

	steering->duty = min(steering->duty, OWN_DUTY);
	steering->rate = s->config->rate ?: usual_rate(s);

	*rule = (struct autoexposure) { .shortest = MLX75024_MIN_INTEGRATION_NS / 1e9 };
	rule->longest = clamp(within_duty(steering->duty, s->config->rate ?: least_rate),
			      rule->shortest, MLX75024_MAX_INTEGRATION_NS / 1e9);

	steering->seconds = min(steering->seconds ?: s->seconds[0], rule->longest);
	s->seconds[0] = steering->seconds;

	return 0;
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

/* Whether @hz is @made without its last digits: 6.67MHz and 13.3MHz are, and 24.1MHz is not. */
static bool is_short_for(double hz, u32 made)
{
	long whole = lround(hz), last_digit = 1;

	while (whole % (10 * last_digit) == 0)
		last_digit *= 10;

	return mlx75024_is_same_hz(whole, made) || fabs(hz - made) < min(last_digit, 0.01 * hz);
}

static int set_frequency(struct setup *s, const char *attr, u32 clock, double hz)
{
	u32 made = hz ? mlx75024_nearest_hz(clock, lround(hz)) : 0;

	if (hz && !is_short_for(hz, made))
		return ctx_bad_option(s->ctx,
				      "--modulation: the camera cannot make %g MHz; the nearest that it can is %g MHz",
				      hz / 1e6, made / 1e6);

	return iiodev_write(s->dev, NULL, attr, "%u", made);
}

/* Return: a second frequency for @hz. Two in a simple ratio agree again after several turns. */
static u32 partner_of(u32 clock, u32 hz)
{
	static const double ratios[] = { 4 / 5.0, 5 / 6.0, 3 / 4.0, 2 / 3.0 };

	for (size_t i = 0; i < ARRAY_SIZE(ratios); i++) {
		u32 partner = lround(hz * ratios[i]);

		if (mlx75024_is_same_hz(partner, mlx75024_nearest_hz(clock, partner)))
			return partner;
	}

	return mlx75024_nearest_hz(clock, lround(hz * ratios[0]));
}

static int set_modulation(struct setup *s)
{
	double clock;
	int ret;

	ret = iiodev_read_max(s->dev, NULL, "modulation_frequency_available", &clock);
	if (ret)
		return ret;

	/* The default gives way to another sensor clock. */
	if (!s->config->modulation)
		s->hz[0] = mlx75024_divided_hz(clock, s->hz[0]);

	/* A pair can have two frequencies or two integrations, and not both. */
	if (!s->config->modulation && tunes_itself(s) && !s->seconds[1])
		s->hz[1] = partner_of(clock, s->hz[0]);

	ret = set_frequency(s, "modulation_frequency", clock, s->hz[0]);
	if (ret)
		return ret;

	return set_frequency(s, "modulation_frequency_alternate", clock, s->hz[1]);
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

/* Lower @rate to what the illumination's duty allows. */
static int limit_rate(struct iiodev *dev, double *rate)
{
	double duty, even, odd;
	int ret;

	ret = read_duty(dev, &duty);
	if (ret)
		return ret;

	ret = iiodev_read_number(dev, "intensity0", "integration_time", &even);
	if (ret)
		return ret;

	ret = iiodev_read_number(dev, "intensity0", "integration_time_alternate", &odd);
	if (ret)
		return ret;

	*rate = min(*rate, within_duty(duty, max(even, odd)));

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
		ctx_warn(s->ctx, OPTO_WARNING_SETTING,
			 "these settings give %g frames a second, not %g", made, rate);

	return 0;
}

static int set_steered_rate(struct iiodev *dev, const struct depth_steering *steering)
{
	return iiodev_write(dev, NULL, "sampling_frequency", "%.9f",
			    min(steering->rate, within_duty(steering->duty, steering->seconds)));
}

static int set_rate(struct setup *s)
{
	double rate = usual_rate(s);
	int ret;

	if (s->config->rate)
		return set_given_rate(s);
	if (s->steering->is_on)
		return set_steered_rate(s->dev, s->steering);

	ret = limit_rate(s->dev, &rate);
	if (ret)
		return ret;

	return iiodev_write(s->dev, NULL, "sampling_frequency", "%.9f", rate);
}

int depth_camera_set_up(struct context *ctx, struct iiodev *dev, const struct depth_config *config,
			struct depth_steering *steering)
{
	static int (* const steps[])(struct setup *s) = {
		parse_lists, set_trigger, set_sample_format, slow_down, plan_steering,
		set_integration, set_modulation, set_window, set_latches, set_rate,
	};
	struct setup s = { .ctx = ctx, .config = config, .dev = dev, .steering = steering };
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(steps); i++)
		ret = steps[i](&s);

	return ret;
}

static int set_steered_time(struct iiodev *dev, const struct depth_steering *steering)
{
	return iiodev_write(dev, "intensity0", "integration_time", "%.9f", steering->seconds);
}

int depth_camera_steer(struct iiodev *dev, struct depth_steering *steering, double seconds)
{
	bool is_longer = seconds > steering->seconds;

	steering->seconds = seconds;

	/* The duty must hold between the two writes too. */
	if (is_longer)
		return set_steered_rate(dev, steering) ?: set_steered_time(dev, steering);

	return set_steered_time(dev, steering) ?: set_steered_rate(dev, steering);
}

int depth_camera_open(struct context *ctx, const struct depth_config *config,
		      struct depth_steering *steering, struct iiodev **dev)
{
	int ret;

	/* Wrong usage is told first, also where there is no camera. */
	ret = parse_lists(&(struct setup) { .ctx = ctx, .config = config });
	if (ret)
		return ret;

	ret = iiodev_open(ctx, config->uri, "mlx75024", config->device, dev);
	if (ret)
		return ret;

	return depth_camera_set_up(ctx, *dev, config, steering);
}

int depth_camera_read(struct iiodev *dev, struct depth_camera_state *state)
{
	const struct {
		const char *channel, *attr;
		double *value;
	} numbers[] = {
		{ "intensity0", "integration_time", &state->seconds[0] },
		{ "intensity0", "integration_time_alternate", &state->seconds[1] },
		{ NULL, "modulation_frequency", &state->hz[0] },
		{ NULL, "modulation_frequency_alternate", &state->hz[1] },
		{ NULL, "sampling_frequency", &state->rate },
		{ NULL, "window_left", &state->window[LEFT] },
		{ NULL, "window_top", &state->window[TOP] },
		{ NULL, "window_width", &state->window[WIDTH] },
		{ NULL, "window_height", &state->window[HEIGHT] },
	};
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(numbers); i++)
		ret = iiodev_read_number(dev, numbers[i].channel, numbers[i].attr,
					 numbers[i].value);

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
