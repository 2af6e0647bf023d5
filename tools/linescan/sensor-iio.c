// SPDX-License-Identifier: GPL-2.0-only
/*
 * The sensor through its driver.
 */

#include <math.h>
#include <stdio.h>

#include <lib/cli.h>
#include <lib/iiodev.h>

#include "hex.h"
#include "sensor.h"

/* Any pixel's channel has the integration time. */
#define PIXEL_CHANNEL	"intensity2"
/* A refill lasts about this long. */
#define BLOCK_NS	(20 * NSEC_PER_MSEC)
/* Half a second at full speed, and 1 MiB that the kernel must find in one piece */
#define KERNEL_SCANS	4096
#define WIRE_NS		(110 * NSEC_PER_USEC)
#define TIMEOUT_MS	3000

static struct iio_buffer *buffer;
/* The scans in the buffer that have not been read */
static const u8 *next, *end;
static ptrdiff_t temp_at, count_at, timestamp_at;
static u32 analog_faults_at_start;

static struct iio_channel *pixel_channel(int pixel)
{
	char id[32];

	snprintf(id, sizeof(id), "intensity%d", pixel);

	return iiodev_channel(id);
}

static ptrdiff_t offset_of(const char *id)
{
	return (u8 *)iio_buffer_first(buffer, iiodev_channel(id)) - (u8 *)iio_buffer_start(buffer);
}

static void write_settings(const struct sensor *sensor)
{
	const struct mlx75306_settings *set = &sensor->settings;

	iiodev_write(PIXEL_CHANNEL, "integration_time", "0.%09u", set->integration_ns);
	iiodev_write(NULL, "resolution", "%u", set->bits);
	iiodev_write(NULL, "threshold_high", "%u", set->threshold_high);
	iiodev_write(NULL, "threshold_low", "%u", set->threshold_low);
	iiodev_write(NULL, "readout_direction", "%s", direction_names[set->reverse]);
	iiodev_write(NULL, "test_pattern", "%s", pattern_names[set->pattern]);
	if (sensor->old_module)
		return;

	iiodev_write(NULL, "threshold_accuracy", "%s", accuracy_names[set->coarse]);
	iiodev_write(NULL, "analog_checks", "%s", check_names[set->tolerant]);
}

static u32 read_analog_faults(const struct sensor *sensor)
{
	if (sensor->old_module)
		return 0;

	return iiodev_read_number(NULL, "analog_faults");
}

static void iio_start(struct sensor *sensor)
{
	const struct mlx75306_settings *set = &sensor->settings;
	size_t block = BLOCK_NS / (set->integration_ns + WIRE_NS) + 1;

	write_settings(sensor);
	analog_faults_at_start = read_analog_faults(sensor);

	for (int i = 1; i <= MLX75306_NUM_PIXELS; i++) {
		if (i == MLX75306_ZEBRA_PIXEL || i == MLX75306_DARK_PIXEL ||
		    (i >= set->first && i <= set->last))
			iio_channel_enable(pixel_channel(i));
		else
			iio_channel_disable(pixel_channel(i));
	}
	iio_channel_enable(iiodev_channel("temp"));
	iio_channel_enable(iiodev_channel("count0"));
	iio_channel_enable(iiodev_channel("timestamp"));

	/* There is no telling when a trigger will fire. */
	if (iiodev_has_trigger())
		buffer = iiodev_start(1, KERNEL_SCANS, 0);
	else
		buffer = iiodev_start(block, KERNEL_SCANS / block, TIMEOUT_MS);

	next = NULL;
	end = NULL;
	temp_at = offset_of("temp");
	count_at = offset_of("count0");
	timestamp_at = offset_of("timestamp");
}

static bool iio_read(struct sensor *sensor, struct line *line)
{
	size_t pixels = sensor->settings.last - sensor->settings.first + 1;

	if (next == end) {
		if (!iiodev_refill())
			return false;
		next = iio_buffer_start(buffer);
		end = iio_buffer_end(buffer);
	}

	line->pixel[MLX75306_ZEBRA_PIXEL] = next[0];
	memcpy(&line->pixel[sensor->settings.first], next + 1, pixels);
	line->pixel[MLX75306_DARK_PIXEL] = next[1 + pixels];
	line->temp = next[temp_at];
	memcpy(&line->count, next + count_at, sizeof(line->count));
	memcpy(&line->timestamp_ns, next + timestamp_at, sizeof(line->timestamp_ns));
	next += timestamp_at + sizeof(line->timestamp_ns);

	return true;
}

static void iio_stop(struct sensor *sensor)
{
	iiodev_stop();
	sensor->tolerated += read_analog_faults(sensor) - analog_faults_at_start;
}

static void iio_start_dump(struct sensor *sensor)
{
	const struct mlx75306_settings *set = &sensor->settings;

	if (sensor->old_module)
		die("this mlx75306 module is too old to dump; update it, or use --spidev");
	if (set->first != MLX75306_FIRST_PIXEL || set->last != MLX75306_LAST_PIXEL)
		die_usage("the driver dumps whole lines; --window goes with --spidev here");

	write_settings(sensor);
}

static unsigned int iio_dump(struct sensor *sensor, u8 *bytes)
{
	char text[IIODEV_VALUE_SIZE];
	const char *bad;
	int len;

	iiodev_read(NULL, "readout_raw", text);
	len = parse_hex(text, bytes, MLX75306_FRAME_MAX_LEN, &bad);
	if (len < 1 || len > MLX75306_FRAME_MAX_LEN)
		die("readout_raw of mlx75306 holds no read-out");

	return len;
}

static int read_choice(const char *attr, const char * const *choices)
{
	char value[IIODEV_VALUE_SIZE];
	int index;

	parse_value(attr, &(struct opt) { .choice = &index, .choices = choices },
		    iiodev_read(NULL, attr, value));

	return index;
}

struct sensor *sensor_open_iio(const char *uri, const char *device)
{
	static struct sensor sensor = {
		.start = iio_start, .read = iio_read, .stop = iio_stop,
		.start_dump = iio_start_dump, .dump = iio_dump,
	};

	iiodev_open(uri, "mlx75306", device);

	sensor.max_integration_ns =
		lround(iiodev_read_max(PIXEL_CHANNEL, "integration_time_available") * 1e9);
	sensor.settings = (struct mlx75306_settings) {
		.integration_ns =
			lround(iiodev_read_number(PIXEL_CHANNEL, "integration_time") * 1e9),
		.bits = iiodev_read_number(NULL, "resolution"),
		.threshold_high = iiodev_read_number(NULL, "threshold_high"),
		.threshold_low = iiodev_read_number(NULL, "threshold_low"),
		.pattern = read_choice("test_pattern", pattern_names),
		.reverse = read_choice("readout_direction", direction_names),
	};

	sensor.old_module = !iiodev_has_attr("analog_checks");
	if (!sensor.old_module) {
		sensor.settings.coarse = read_choice("threshold_accuracy", accuracy_names);
		sensor.settings.tolerant = read_choice("analog_checks", check_names);
	}

	return &sensor;
}
