// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The sensor through its driver.
 */

#include <math.h>
#include <stdlib.h>

#include <lib/opto/iiodev.h>

#include "backend.h"
#include "config.h"
#include "hex.h"

/* Any pixel's channel has the integration time. */
#define PIXEL_CHANNEL	"intensity2"
/* A refill lasts about this long. */
#define BLOCK_NS	(20 * NSEC_PER_MSEC)
/* Half a second at full speed, and 1 MiB that the kernel must find in one piece */
#define KERNEL_SCANS	4096
#define WIRE_NS		(110 * NSEC_PER_USEC)
#define TIMEOUT_MS	3000

/* The channels that follow the pixels in a scan */
enum { TEMP, COUNT, TIMESTAMP, EXTRAS };

static const char * const extra_channels[EXTRAS] = { "temp", "count0", "timestamp" };

struct iio_sensor {
	struct sensor sensor;
	struct iiodev *dev;
	/* The scans in the buffer that have not been read */
	const u8 *next, *end;
	ptrdiff_t offset[EXTRAS];
	u32 analog_faults_at_start;
};

static struct iio_sensor *to_iio(struct sensor *sensor)
{
	return container_of(sensor, struct iio_sensor, sensor);
}

static int write_numbers(struct iiodev *dev, const struct mlx75306_settings *set)
{
	int ret;

	ret = iiodev_write(dev, PIXEL_CHANNEL, "integration_time", "0.%09u", set->integration_ns);
	if (ret)
		return ret;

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
	const struct attr_value choices[] = {
		{ "readout_direction", line_direction_names[set->reverse] },
		{ "test_pattern", line_pattern_names[set->pattern] },
		/* An old module lacks these two. */
		{ "threshold_accuracy", line_accuracy_names[set->coarse] },
		{ "analog_checks", line_check_names[set->tolerant] },
	};
	size_t count = ARRAY_SIZE(choices) - (s->sensor.old_module ? 2 : 0);
	int ret;

	ret = write_numbers(s->dev, set);
	for (size_t i = 0; !ret && i < count; i++)
		ret = iiodev_write(s->dev, NULL, choices[i].attr, "%s", choices[i].value);

	return ret;
}

static int read_analog_faults(struct iio_sensor *s, u32 *faults)
{
	double number = 0;
	int ret = 0;

	if (!s->sensor.old_module)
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
	size_t block = BLOCK_NS / (s->sensor.settings.integration_ns + WIRE_NS) + 1;
	int triggered;

	triggered = iiodev_has_trigger(s->dev);
	if (triggered < 0)
		return triggered;

	/* There is no telling when a trigger will fire. */
	if (triggered)
		return iiodev_start(s->dev, 1, KERNEL_SCANS, 0);

	return iiodev_start(s->dev, block, KERNEL_SCANS / block, TIMEOUT_MS);
}

static int find_offsets(struct iio_sensor *s)
{
	struct iio_buffer *buffer = iiodev_buffer(s->dev);
	const u8 *start = iio_buffer_start(buffer);

	for (int i = 0; i < EXTRAS; i++) {
		struct iio_channel *channel;
		int ret;

		ret = iiodev_find_channel(s->dev, extra_channels[i], &channel);
		if (ret)
			return ret;

		s->offset[i] = (const u8 *)iio_buffer_first(buffer, channel) - start;
	}

	return 0;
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

	return find_offsets(s);
}

static int iio_read(struct sensor *sensor, struct line *line)
{
	size_t pixels = sensor->settings.last - sensor->settings.first + 1;
	struct iio_sensor *s = to_iio(sensor);
	const u8 *scan;

	if (s->next == s->end) {
		ssize_t bytes = iiodev_refill(s->dev);

		if (bytes < 0)
			return bytes;

		s->next = iio_buffer_start(iiodev_buffer(s->dev));
		s->end = s->next + bytes;
	}

	scan = s->next;
	s->next += s->offset[TIMESTAMP] + sizeof(line->timestamp_ns);

	line->pixel[MLX75306_ZEBRA_PIXEL] = scan[0];
	memcpy(&line->pixel[sensor->settings.first], scan + 1, pixels);
	line->pixel[MLX75306_DARK_PIXEL] = scan[1 + pixels];
	line->temp = scan[s->offset[TEMP]];
	memcpy(&line->count, scan + s->offset[COUNT], sizeof(line->count));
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

	if (sensor->old_module)
		return ctx_error(sensor->ctx, -EOPNOTSUPP,
				 "this mlx75306 module is too old to dump; update it, or use --spidev");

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
	.start = iio_start,
	.read = iio_read,
	.stop = iio_stop,
	.start_dump = iio_start_dump,
	.dump = iio_dump,
	.close = iio_close,
};

static int read_numbers(struct iio_sensor *s)
{
	struct mlx75306_settings *set = &s->sensor.settings;
	double longest, seconds, bits, high, low;
	int ret;

	ret = iiodev_read_max(s->dev, PIXEL_CHANNEL, "integration_time_available", &longest);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, PIXEL_CHANNEL, "integration_time", &seconds);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, NULL, "resolution", &bits);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, NULL, "threshold_high", &high);
	if (ret)
		return ret;

	ret = iiodev_read_number(s->dev, NULL, "threshold_low", &low);
	if (ret)
		return ret;

	s->sensor.max_integration_ns = lround(longest * 1e9);
	set->integration_ns = lround(seconds * 1e9);
	set->bits = bits;
	set->threshold_high = high;
	set->threshold_low = low;

	return 0;
}

/* Return: the index of @attr's value among @names; 0 if the module is too old to have it. */
static int read_choice(struct iio_sensor *s, const char *attr, const char * const *names)
{
	const struct setting rule = { .kind = VALUE_CHOICE, .choices = names };
	char value[IIODEV_VALUE_SIZE];
	int index, ret;

	if (s->sensor.old_module && !iiodev_has_attr(s->dev, attr))
		return 0;

	ret = iiodev_read(s->dev, NULL, attr, value);
	if (ret)
		return ret;

	ret = value_parse(s->sensor.ctx, attr, &rule, value, &index);
	if (ret)
		return ret;

	return index;
}

static int read_choices(struct iio_sensor *s)
{
	struct mlx75306_settings *set = &s->sensor.settings;
	int index;

	index = read_choice(s, "test_pattern", line_pattern_names);
	if (index < 0)
		return index;
	set->pattern = index;

	index = read_choice(s, "readout_direction", line_direction_names);
	if (index < 0)
		return index;
	set->reverse = index;

	index = read_choice(s, "threshold_accuracy", line_accuracy_names);
	if (index < 0)
		return index;
	set->coarse = index;

	index = read_choice(s, "analog_checks", line_check_names);
	if (index < 0)
		return index;
	set->tolerant = index;

	return 0;
}

int sensor_open_iio(struct context *ctx, const char *uri, const char *device,
		    struct sensor **result)
{
	struct iio_sensor *s;
	int ret;

	s = calloc(1, sizeof(*s));
	if (!s)
		return ctx_no_memory(ctx);

	s->sensor = (struct sensor) { .ctx = ctx, .ops = &iio_ops };
	*result = &s->sensor;

	ret = iiodev_open(ctx, uri, "mlx75306", device, &s->dev);
	if (ret)
		return ret;

	s->sensor.old_module = !iiodev_has_attr(s->dev, "analog_checks");

	ret = read_numbers(s);
	if (ret)
		return ret;

	return read_choices(s);
}
