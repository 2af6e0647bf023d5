// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The sensor through its driver.
 */

#include <math.h>
#include <stdlib.h>

#include <lib/opto/device/iiodev.h>

#include "backend.h"
#include "hex.h"

/* Any pixel's channel has the integration time. */
#define PIXEL_CHANNEL	"intensity2"
/* A refill lasts about this long. */
#define BLOCK_NS	(20 * NSEC_PER_MSEC)
/* Half a second at full speed, and 1 MiB that the kernel must find in one piece */
#define KERNEL_SCANS	4096
#define TIMEOUT_MS	3000

/* The channels that follow the pixels in a scan */
enum { TEMP, MODE, STEPS, COUNT, TIMESTAMP, EXTRAS };

static const char * const extra_channels[EXTRAS] = {
	"temp", "count1", "count2", "count0", "timestamp",
};

struct iio_sensor {
	struct sensor sensor;
	struct iiodev *dev;
	/* The scans in the buffer that have not been read */
	const u8 *next, *end;
	ptrdiff_t offset[EXTRAS];
	bool triggered;
	u32 analog_faults_at_start;
};

static struct iio_sensor *to_iio(struct sensor *sensor)
{
	return container_of(sensor, struct iio_sensor, sensor);
}

static int iio_retime(struct sensor *sensor)
{
	return iiodev_write(to_iio(sensor)->dev, PIXEL_CHANNEL, "integration_time", "0.%09u",
			    sensor->settings.integration_ns);
}

static int write_numbers(struct iiodev *dev, const struct mlx75306_settings *set)
{
	int ret;

	ret = iiodev_write(dev, NULL, "resolution", "%u", set->bits);
	if (ret)
		return ret;

	ret = iiodev_write(dev, NULL, "threshold_high", "%u", set->threshold_high);
	if (ret)
		return ret;

	return iiodev_write(dev, NULL, "threshold_low", "%u", set->threshold_low);
}

static int write_settings(struct iio_sensor *s)
{
	const struct mlx75306_settings *set = &s->sensor.settings;
	const struct {
		const char *attr, *value;
	} choices[] = {
		{ "readout_direction", line_direction_names[set->reverse] },
		{ "test_pattern", line_pattern_names[set->pattern] },
		{ "threshold_accuracy", line_accuracy_names[set->coarse] },
		{ "analog_checks", line_check_names[set->tolerant] },
		{ "current_timestamp_clock", "realtime" },
	};
	int ret;

	ret = iio_retime(&s->sensor) ?: write_numbers(s->dev, set);
	for (size_t i = 0; !ret && i < ARRAY_SIZE(choices); i++)
		ret = iiodev_write(s->dev, NULL, choices[i].attr, "%s", choices[i].value);

	return ret;
}

static int read_analog_faults(struct iio_sensor *s, u32 *faults)
{
	double number = 0;
	int ret;

	ret = iiodev_read_number(s->dev, NULL, "analog_faults", &number);
	*faults = number;

	return ret;
}

static int choose_channels(struct iio_sensor *s)
{
	const struct mlx75306_settings *set = &s->sensor.settings;
	int ret = 0;

	for (int i = 1; !ret && i <= MLX75306_NUM_PIXELS; i++) {
		bool in_window = i >= set->first && i <= set->last;
		bool always = i == MLX75306_ZEBRA_PIXEL || i == MLX75306_DARK_PIXEL;
		char id[32];

		snprintf(id, sizeof(id), "intensity%d", i);
		ret = iiodev_enable_channel(s->dev, id, in_window || always);
	}

	for (int i = 0; !ret && i < EXTRAS; i++)
		ret = iiodev_enable_channel(s->dev, extra_channels[i], true);

	return ret;
}

static int start_buffer(struct iio_sensor *s)
{
	s64 period_ns = sensor_period_ns(&s->sensor);
	struct stream_plan plan = {
		.samples = s->sensor.single ? 1 : BLOCK_NS / period_ns + 1,
		.timeout_ms = TIMEOUT_MS + period_ns / NSEC_PER_MSEC,
		.long_gaps = period_ns > NSEC_PER_SEC / 2,
	};

	/* There is no telling when a trigger will fire, unless its rate has been set. */
	if (s->triggered && !s->sensor.period_ns)
		plan = (struct stream_plan) { .samples = 1, .long_gaps = true };

	plan.blocks = KERNEL_SCANS / plan.samples;

	return iiodev_start(s->dev, &plan);
}

static int iio_set_pace(struct sensor *sensor, const struct line_config *config)
{
	struct iio_sensor *s = to_iio(sensor);
	int ret;

	s->triggered = config->trigger;

	ret = iiodev_set_trigger(s->dev, config->trigger, config->rate);
	if (ret)
		return ret;

	return iiodev_write(s->dev, NULL, "sampling_frequency", "%.3f", config->rate);
}

static int iio_start(struct sensor *sensor)
{
	struct iio_sensor *s = to_iio(sensor);
	int ret;

	s->next = NULL;
	s->end = NULL;

	ret = write_settings(s);
	if (ret)
		return ret;

	ret = read_analog_faults(s, &s->analog_faults_at_start);
	if (ret)
		return ret;

	ret = choose_channels(s);
	if (ret)
		return ret;

	ret = start_buffer(s);
	if (ret)
		return ret;

	for (int i = 0; i < EXTRAS; i++)
		s->offset[i] = iiodev_offset(s->dev, extra_channels[i]);

	return 0;
}

static int refill(struct iio_sensor *s)
{
	ssize_t bytes = iiodev_refill(s->dev);

	if (bytes < 0)
		return bytes;

	/* iiod gives clients that start together the channels of both. */
	if (iiodev_offset(s->dev, extra_channels[TEMP]) != s->offset[TEMP])
		return ctx_error(s->sensor.ctx, -ECANCELED,
				 "capture from mlx75306 failed: another program has changed its channels");

	s->next = iiodev_data(s->dev);
	s->end = s->next + bytes;

	return 0;
}

static int iio_read(struct sensor *sensor, struct line *line)
{
	size_t pixels = sensor->settings.last - sensor->settings.first + 1;
	struct iio_sensor *s = to_iio(sensor);
	struct mlx75306_tag tag;
	const u8 *scan;
	u32 count;
	int ret;

	if (s->next == s->end) {
		ret = refill(s);
		if (ret)
			return ret;
	}

	scan = s->next;
	s->next += s->offset[TIMESTAMP] + sizeof(line->timestamp_ns);

	tag.mode = scan[s->offset[MODE]];
	memcpy(&tag.steps, scan + s->offset[STEPS], sizeof(tag.steps));
	if ((tag.mode ^ mlx75306_tag(&sensor->settings).mode) & ~MLX75306_TAG_LONG)
		return ctx_error(sensor->ctx, -ECANCELED,
				 "capture from mlx75306 failed: another program has changed its resolution or test pattern");

	line->integration_ns = mlx75306_tagged_integration(tag);
	line->pixel[MLX75306_ZEBRA_PIXEL] = scan[0];
	memcpy(&line->pixel[sensor->settings.first], scan + 1, pixels);
	line->pixel[MLX75306_DARK_PIXEL] = scan[1 + pixels];
	line->temp = scan[s->offset[TEMP]];
	memcpy(&count, scan + s->offset[COUNT], sizeof(count));
	line->count = count;
	memcpy(&line->timestamp_ns, scan + s->offset[TIMESTAMP], sizeof(line->timestamp_ns));

	return 0;
}

static int iio_stop(struct sensor *sensor)
{
	struct iio_sensor *s = to_iio(sensor);
	u32 faults;
	int ret;

	ret = iiodev_stop(s->dev);
	if (ret)
		return ret;

	ret = read_analog_faults(s, &faults);
	if (ret)
		return ret;

	sensor->tolerated += faults - s->analog_faults_at_start;

	return 0;
}

static int iio_start_dump(struct sensor *sensor)
{
	const struct mlx75306_settings *set = &sensor->settings;

	if (set->first != MLX75306_FIRST_PIXEL || set->last != MLX75306_LAST_PIXEL)
		return ctx_bad_option(sensor->ctx,
				      "the driver dumps whole lines; --window goes with --spidev here");

	return write_settings(to_iio(sensor));
}

static int iio_dump(struct sensor *sensor, u8 *bytes)
{
	char text[IIODEV_VALUE_SIZE];
	const char *bad;
	int ret, len;

	ret = iiodev_read(to_iio(sensor)->dev, NULL, "readout_raw", text);
	if (ret)
		return ret;

	len = parse_hex(text, bytes, MLX75306_FRAME_MAX_LEN, &bad);
	if (len < 1 || len > MLX75306_FRAME_MAX_LEN)
		return ctx_bad_input(sensor->ctx, "readout_raw of mlx75306 holds no read-out");

	return len;
}

static int iio_close(struct sensor *sensor)
{
	struct iio_sensor *s = to_iio(sensor);
	int ret = iiodev_close(s->dev);

	free(s);

	return ret;
}

static const struct sensor_ops iio_ops = {
	.set_pace = iio_set_pace,
	.start = iio_start,
	.read = iio_read,
	.stop = iio_stop,
	.retime = iio_retime,
	.start_dump = iio_start_dump,
	.dump = iio_dump,
	.close = iio_close,
};

static int read_board(struct iio_sensor *s)
{
	char checks[IIODEV_VALUE_SIZE];
	double longest;
	int ret;

	ret = iiodev_read_max(s->dev, PIXEL_CHANNEL, "integration_time_available", &longest);
	if (ret)
		return ret;

	ret = iiodev_read(s->dev, NULL, "analog_checks", checks);
	if (ret)
		return ret;

	s->sensor.board_max_integration_ns = lround(longest * 1e9);
	s->sensor.board_is_tolerant = !strcmp(checks, line_check_names[true]);

	return 0;
}

int sensor_open_iio(struct context *ctx, const struct line_config *config, struct sensor **result)
{
	struct iio_sensor *s;
	int ret;

	s = calloc(1, sizeof(*s));
	if (!s)
		return ctx_no_memory(ctx);

	s->sensor = (struct sensor) { .ctx = ctx, .ops = &iio_ops };
	*result = &s->sensor;

	ret = iiodev_open(ctx, config->uri, "mlx75306", config->device, &s->dev);
	if (ret)
		return ret;

	s->sensor.name = iiodev_name(s->dev);

	return read_board(s);
}
