// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306: IIO channels and attributes
 *
 * A write only changes st->settings, which each exposure copies as it starts.
 * So every setting can change during capture, and no frame mixes two.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/log2.h>
#include <linux/spi/spi.h>
#include <linux/stringify.h>
#include <linux/sysfs.h>
#include <linux/units.h>

#include <opto/compat.h>

#include "mlx75306.h"

static const int mlx75306_integration_range[] = {
	0, MLX75306_T_INT_MIN_NS, 0, MLX75306_T_RCO_NS, 0, MLX75306_T_INT_MAX_NS,
};

static const int mlx75306_timed_integration_range[] = {
	0, MLX75306_T_INT_MIN_NS, 0, MLX75306_T_RCO_NS, 0, MLX75306_T_INT_TIMED_MAX_NS,
};

static const int mlx75306_frequency_range[] = { 0, 0, 0, MILLI, MLX75306_MAX_RATE_HZ, 0 };

static const int *mlx75306_range(struct mlx75306_state *st)
{
	return st->spi->irq > 0 ? mlx75306_integration_range : mlx75306_timed_integration_range;
}

static int mlx75306_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			     int *val, int *val2, long mask)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	u32 millihertz;
	int ret;

	switch (mask) {
	case IIO_CHAN_INFO_RAW:
		if (!iio_device_claim_direct(indio_dev))
			return -EBUSY;
		if (chan->type == IIO_TEMP)
			ret = mlx75306_read_temp(st, false);
		else
			ret = mlx75306_read_pixel(st, chan->channel);
		iio_device_release_direct(indio_dev);
		if (ret < 0)
			return ret;

		*val = ret;
		return IIO_VAL_INT;
	case IIO_CHAN_INFO_SCALE:
		*val = MLX75306_TEMP_SCALE_MDEG;
		return IIO_VAL_INT;
	case IIO_CHAN_INFO_OFFSET:
		*val = MLX75306_TEMP_OFFSET_TENTHS;
		*val2 = 10;
		return IIO_VAL_FRACTIONAL;
	case IIO_CHAN_INFO_INT_TIME:
		*val = 0;
		*val2 = mlx75306_get_settings(st).integration_ns;
		return IIO_VAL_INT_PLUS_NANO;
	case IIO_CHAN_INFO_SAMP_FREQ:
		millihertz = READ_ONCE(st->millihertz);
		*val = millihertz / MILLI;
		*val2 = millihertz % MILLI * MILLI;
		return IIO_VAL_INT_PLUS_MICRO;
	default:
		return -EINVAL;
	}
}

static int mlx75306_read_avail(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			       const int **vals, int *type, int *length, long mask)
{
	switch (mask) {
	case IIO_CHAN_INFO_INT_TIME:
		*vals = mlx75306_range(iio_priv(indio_dev));
		*type = IIO_VAL_INT_PLUS_NANO;
		*length = ARRAY_SIZE(mlx75306_integration_range);
		return IIO_AVAIL_RANGE;
	case IIO_CHAN_INFO_SAMP_FREQ:
		*vals = mlx75306_frequency_range;
		*type = IIO_VAL_INT_PLUS_MICRO;
		*length = ARRAY_SIZE(mlx75306_frequency_range);
		return IIO_AVAIL_RANGE;
	default:
		return -EINVAL;
	}
}

static int mlx75306_set_integration(struct mlx75306_state *st, int seconds, int nanoseconds)
{
	const int *range = mlx75306_range(st);

	if (seconds || nanoseconds < range[1] || nanoseconds > range[5])
		return -EINVAL;

	spin_lock(&st->settings_lock);
	st->settings.integration_ns = mlx75306_round_integration(nanoseconds);
	spin_unlock(&st->settings_lock);

	return 0;
}

static int mlx75306_set_frequency(struct mlx75306_state *st, int hertz, int nanohertz)
{
	u32 millihertz;

	if (hertz < 0 || nanohertz < 0 || hertz + !!nanohertz > MLX75306_MAX_RATE_HZ)
		return -EINVAL;

	/* Rounding must not turn a very slow pace into running freely. */
	millihertz = hertz * MILLI + DIV_ROUND_CLOSEST(nanohertz, (int)MICRO);
	if (nanohertz && !millihertz)
		return -EINVAL;

	WRITE_ONCE(st->millihertz, millihertz);

	return 0;
}

static int mlx75306_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			      int val, int val2, long mask)
{
	switch (mask) {
	case IIO_CHAN_INFO_INT_TIME:
		return mlx75306_set_integration(iio_priv(indio_dev), val, val2);
	case IIO_CHAN_INFO_SAMP_FREQ:
		return mlx75306_set_frequency(iio_priv(indio_dev), val, val2);
	default:
		return -EINVAL;
	}
}

static int mlx75306_write_raw_get_fmt(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				      long mask)
{
	return IIO_VAL_INT_PLUS_NANO;
}

static const struct iio_info mlx75306_info = {
	.read_raw = mlx75306_read_raw,
	.read_avail = mlx75306_read_avail,
	.write_raw = mlx75306_write_raw,
	.write_raw_get_fmt = mlx75306_write_raw_get_fmt,
	.update_scan_mode = mlx75306_update_scan_mode,
};

#define MLX75306_SETTING(member)	offsetof(struct mlx75306_settings, member)

/* The byte-sized setting at the offset @setting */
static u8 mlx75306_load(struct iio_dev *indio_dev, size_t setting)
{
	struct mlx75306_settings set = mlx75306_get_settings(iio_priv(indio_dev));

	return ((u8 *)&set)[setting];
}

static int mlx75306_store(struct iio_dev *indio_dev, size_t setting, u8 value)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	spin_lock(&st->settings_lock);
	((u8 *)&st->settings)[setting] = value;
	spin_unlock(&st->settings_lock);

	return 0;
}

static int mlx75306_get_resolution(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	return 3 - ilog2(mlx75306_load(indio_dev, MLX75306_SETTING(bits)));
}

static int mlx75306_set_resolution(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   unsigned int item)
{
	return mlx75306_store(indio_dev, MLX75306_SETTING(bits), 8 >> item);
}

static int mlx75306_get_direction(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	return mlx75306_load(indio_dev, MLX75306_SETTING(reverse));
}

static int mlx75306_set_direction(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  unsigned int item)
{
	return mlx75306_store(indio_dev, MLX75306_SETTING(reverse), item);
}

static int mlx75306_get_pattern(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	return mlx75306_load(indio_dev, MLX75306_SETTING(pattern));
}

static int mlx75306_set_pattern(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				unsigned int item)
{
	return mlx75306_store(indio_dev, MLX75306_SETTING(pattern), item);
}

static int mlx75306_get_accuracy(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	return mlx75306_load(indio_dev, MLX75306_SETTING(coarse));
}

static int mlx75306_set_accuracy(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				 unsigned int item)
{
	return mlx75306_store(indio_dev, MLX75306_SETTING(coarse), item);
}

static int mlx75306_get_checks(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	return mlx75306_load(indio_dev, MLX75306_SETTING(tolerant));
}

static int mlx75306_set_checks(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			       unsigned int item)
{
	return mlx75306_store(indio_dev, MLX75306_SETTING(tolerant), item);
}

static const char * const mlx75306_resolutions[] = { "8", "4", "2", "1" };
static const char * const mlx75306_directions[] = { MLX75306_DIRECTION_NAMES };
static const char * const mlx75306_patterns[] = { MLX75306_PATTERN_NAMES };
static const char * const mlx75306_accuracies[] = { MLX75306_ACCURACY_NAMES };
static const char * const mlx75306_checks[] = { MLX75306_CHECK_NAMES };

static const struct iio_enum mlx75306_resolution_enum = {
	.items = mlx75306_resolutions,
	.num_items = ARRAY_SIZE(mlx75306_resolutions),
	.get = mlx75306_get_resolution,
	.set = mlx75306_set_resolution,
};

static const struct iio_enum mlx75306_direction_enum = {
	.items = mlx75306_directions,
	.num_items = ARRAY_SIZE(mlx75306_directions),
	.get = mlx75306_get_direction,
	.set = mlx75306_set_direction,
};

static const struct iio_enum mlx75306_pattern_enum = {
	.items = mlx75306_patterns,
	.num_items = ARRAY_SIZE(mlx75306_patterns),
	.get = mlx75306_get_pattern,
	.set = mlx75306_set_pattern,
};

static const struct iio_enum mlx75306_accuracy_enum = {
	.items = mlx75306_accuracies,
	.num_items = ARRAY_SIZE(mlx75306_accuracies),
	.get = mlx75306_get_accuracy,
	.set = mlx75306_set_accuracy,
};

static const struct iio_enum mlx75306_checks_enum = {
	.items = mlx75306_checks,
	.num_items = ARRAY_SIZE(mlx75306_checks),
	.get = mlx75306_get_checks,
	.set = mlx75306_set_checks,
};

static ssize_t mlx75306_read_analog_faults(struct iio_dev *indio_dev, uintptr_t private,
					   const struct iio_chan_spec *chan, char *buf)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	u32 adc = READ_ONCE(st->tolerated[MLX75306_FAULT_ADC]);
	u32 zebra = READ_ONCE(st->tolerated[MLX75306_FAULT_ZEBRA]);

	return sysfs_emit(buf, "%u\n", adc + zebra);
}

static ssize_t mlx75306_read_readout(struct iio_dev *indio_dev, uintptr_t private,
				     const struct iio_chan_spec *chan, char *buf)
{
	u8 bytes[MLX75306_FRAME_MAX_LEN];
	int len, at = 0, i;

	if (!iio_device_claim_direct(indio_dev))
		return -EBUSY;
	len = mlx75306_read_unchecked(iio_priv(indio_dev), bytes);
	iio_device_release_direct(indio_dev);
	if (len < 0)
		return len;

	for (i = 0; i < len; i++)
		at += sysfs_emit_at(buf, at, "%02x%c", bytes[i], i + 1 < len ? ' ' : '\n');

	return at;
}

static ssize_t mlx75306_read_threshold(struct iio_dev *indio_dev, uintptr_t setting,
				       const struct iio_chan_spec *chan, char *buf)
{
	return sysfs_emit(buf, "%u\n", mlx75306_load(indio_dev, setting));
}

static ssize_t mlx75306_write_threshold(struct iio_dev *indio_dev, uintptr_t setting,
					const struct iio_chan_spec *chan, const char *buf,
					size_t len)
{
	u8 value;

	if (kstrtou8(buf, 0, &value) || value > MLX75306_THRESHOLD_MAX)
		return -EINVAL;

	return mlx75306_store(indio_dev, setting, value) ?: len;
}

static ssize_t mlx75306_threshold_range(struct iio_dev *indio_dev, uintptr_t private,
					const struct iio_chan_spec *chan, char *buf)
{
	return sysfs_emit(buf, "[0 1 %u]\n", MLX75306_THRESHOLD_MAX);
}

#define MLX75306_THRESHOLD(member) {			\
	.name = __stringify(member),			\
	.shared = IIO_SHARED_BY_ALL,			\
	.read = mlx75306_read_threshold,		\
	.write = mlx75306_write_threshold,		\
	.private = MLX75306_SETTING(member),		\
}

#define MLX75306_THRESHOLD_AVAILABLE(member) {		\
	.name = __stringify(member##_available),	\
	.shared = IIO_SHARED_BY_ALL,			\
	.read = mlx75306_threshold_range,		\
}

static const struct iio_chan_spec_ext_info mlx75306_ext_info[] = {
	IIO_ENUM("resolution", IIO_SHARED_BY_ALL, &mlx75306_resolution_enum),
	IIO_ENUM_AVAILABLE("resolution", IIO_SHARED_BY_ALL, &mlx75306_resolution_enum),
	IIO_ENUM("readout_direction", IIO_SHARED_BY_ALL, &mlx75306_direction_enum),
	IIO_ENUM_AVAILABLE("readout_direction", IIO_SHARED_BY_ALL, &mlx75306_direction_enum),
	IIO_ENUM("test_pattern", IIO_SHARED_BY_ALL, &mlx75306_pattern_enum),
	IIO_ENUM_AVAILABLE("test_pattern", IIO_SHARED_BY_ALL, &mlx75306_pattern_enum),
	MLX75306_THRESHOLD(threshold_high),
	MLX75306_THRESHOLD_AVAILABLE(threshold_high),
	MLX75306_THRESHOLD(threshold_low),
	MLX75306_THRESHOLD_AVAILABLE(threshold_low),
	IIO_ENUM("threshold_accuracy", IIO_SHARED_BY_ALL, &mlx75306_accuracy_enum),
	IIO_ENUM_AVAILABLE("threshold_accuracy", IIO_SHARED_BY_ALL, &mlx75306_accuracy_enum),
	IIO_ENUM("analog_checks", IIO_SHARED_BY_ALL, &mlx75306_checks_enum),
	IIO_ENUM_AVAILABLE("analog_checks", IIO_SHARED_BY_ALL, &mlx75306_checks_enum),
	{
		.name = "analog_faults",
		.shared = IIO_SHARED_BY_ALL,
		.read = mlx75306_read_analog_faults,
	}, {
		.name = "readout_raw",
		.shared = IIO_SHARED_BY_ALL,
		.read = mlx75306_read_readout,
	}, {
		.name = "owner",
		.shared = IIO_SHARED_BY_ALL,
		.read = mlx75306_read_owner,
		.write = mlx75306_write_owner,
	}, {
		.name = "owner_time",
		.shared = IIO_SHARED_BY_ALL,
		.read = mlx75306_read_owner_time,
		.write = mlx75306_write_owner_time,
	},
	{ }
};

/*
 * One channel a pixel, not one with a repeat count: libiio and the kernel
 * disagree on how those are padded, and this lets users choose a window.
 */
static const struct iio_chan_spec mlx75306_pixel_channel = {
	.type = IIO_INTENSITY,
	.indexed = 1,
	.info_mask_separate = BIT(IIO_CHAN_INFO_RAW),
	.scan_type = { .sign = 'u', .realbits = 8, .storagebits = 8 },
};

/* In rising size, because libiio does not pad the end of a scan. */
static const struct iio_chan_spec mlx75306_other_channels[] = {
	{
		.type = IIO_TEMP,
		.info_mask_separate = BIT(IIO_CHAN_INFO_RAW) | BIT(IIO_CHAN_INFO_SCALE) |
				      BIT(IIO_CHAN_INFO_OFFSET),
		.scan_index = MLX75306_SCAN_TEMP,
		.scan_type = { .sign = 'u', .realbits = 8, .storagebits = 8 },
	}, {
		.type = IIO_COUNT,
		.indexed = 1,
		.channel = 1,
		.scan_index = MLX75306_SCAN_MODE,
		.scan_type = { .sign = 'u', .realbits = 8, .storagebits = 8 },
	}, {
		.type = IIO_COUNT,
		.indexed = 1,
		.channel = 2,
		.scan_index = MLX75306_SCAN_STEPS,
		.scan_type = { .sign = 'u', .realbits = 16, .storagebits = 16 },
	}, {
		.type = IIO_COUNT,
		.indexed = 1,
		.scan_index = MLX75306_SCAN_COUNT,
		.scan_type = { .sign = 'u', .realbits = 32, .storagebits = 32 },
	},
	IIO_CHAN_SOFT_TIMESTAMP(MLX75306_SCAN_TIMESTAMP),
};

int mlx75306_setup_channels(struct device *dev, struct iio_dev *indio_dev)
{
	struct iio_chan_spec *channels;
	unsigned int i;

	channels = devm_kcalloc(dev, MLX75306_NUM_CHANNELS, sizeof(*channels), GFP_KERNEL);
	if (!channels)
		return -ENOMEM;

	for (i = 0; i < MLX75306_NUM_PIXELS; i++) {
		channels[i] = mlx75306_pixel_channel;
		channels[i].channel = i + 1;
		channels[i].scan_index = i;
	}
	/* Once is enough: the core would make and drop each attribute for every pixel. */
	channels[0].info_mask_shared_by_type = BIT(IIO_CHAN_INFO_INT_TIME);
	channels[0].info_mask_shared_by_type_available = BIT(IIO_CHAN_INFO_INT_TIME);
	channels[0].info_mask_shared_by_all = BIT(IIO_CHAN_INFO_SAMP_FREQ);
	channels[0].info_mask_shared_by_all_available = BIT(IIO_CHAN_INFO_SAMP_FREQ);
	channels[0].ext_info = mlx75306_ext_info;
	memcpy(&channels[i], mlx75306_other_channels, sizeof(mlx75306_other_channels));

	indio_dev->channels = channels;
	indio_dev->num_channels = MLX75306_NUM_CHANNELS;
	indio_dev->info = &mlx75306_info;

	return 0;
}
