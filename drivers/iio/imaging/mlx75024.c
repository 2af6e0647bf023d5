// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75024 time-of-flight array, on the opto-drivers FPGA core
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/units.h>

#include <opto/mlx75024.h>

#include "capture-driver.h"

#define MLX75024_NORMAL_LOAD_PF		20
#define MLX75024_MAX_LOAD_PF		40

/**
 * struct mlx75024_state - one sensor
 * @cap: its core
 * @duty_percent: the lower of the board's illumination limit and the core's
 * @board_latches: slew rate and drive
 */
struct mlx75024_state {
	struct opto_capture cap;
	u32 duty_percent;
	u32 board_latches;
};

static struct mlx75024_state *to_mlx75024(struct opto_capture *cap)
{
	return container_of(cap, struct mlx75024_state, cap);
}

static bool mlx75024_has_iq(struct opto_capture *cap)
{
	u32 widest_adc = cap->identity.features & MLX75024_FEATURE_IQ_BITS;

	return cap->settings[OPTO_SET_ADC_BITS] <= widest_adc;
}

static int mlx75024_apply(struct opto_capture *cap, const u64 *want, u64 *achieved, u32 *settings)
{
	struct mlx75024_state *st = to_mlx75024(cap);
	u32 clock = settings[OPTO_SET_CLOCK_HZ];
	int i;

	for (i = MLX75024_MODULATION; i <= MLX75024_MODULATION_ALT; i++)
		if (want[i] && !mlx75024_is_same_hz(want[i], mlx75024_nearest_hz(clock, want[i])))
			return -EINVAL;

	if (want[MLX75024_IQ] && !mlx75024_has_iq(cap)) {
		dev_warn_ratelimited(cap->dev, "refused: this bitstream cannot form I and Q from ADCs of %u bits\n",
				     settings[OPTO_SET_ADC_BITS]);
		return -EINVAL;
	}

	settings[MLX75024_SET_LATCHES] = st->board_latches;
	settings[MLX75024_SET_MILLIKELVIN] = cap->millikelvin;
	if (mlx75024_resolve(want, st->duty_percent, achieved, settings))
		return 0;

	dev_warn_ratelimited(cap->dev, "refused: the light would pulse for over %u%% of the time; lower sampling_frequency first\n",
			     st->duty_percent);

	return -EINVAL;
}

static ssize_t mlx75024_frequencies(struct opto_capture *cap, char *buf)
{
	u32 clock = cap->settings[OPTO_SET_CLOCK_HZ];
	u32 divider = MLX75024_MAX_DIVIDER;
	u32 hz = clock / divider;
	int len = 0;

	while (divider > 1) {
		u32 next_divided = clock / (divider - 1);
		u32 next_fine = rounddown(hz, MLX75024_FINE_HZ) + MLX75024_FINE_HZ;

		if (hz == mlx75024_nearest_hz(clock, hz))
			len += sysfs_emit_at(buf, len, "%u ", hz);

		if (next_fine < next_divided) {
			hz = next_fine;
		} else {
			hz = next_divided;
			divider--;
		}
	}

	return len + sysfs_emit_at(buf, len, "%u\n", clock);
}

static ssize_t mlx75024_sample_formats(struct opto_capture *cap, char *buf)
{
	return sysfs_emit(buf, "%s\n", mlx75024_has_iq(cap) ? "taps iq" : "taps");
}

static const char * const mlx75024_gains[] = { MLX75024_GAIN_NAMES };
static const char * const mlx75024_patterns[] = { MLX75024_PATTERN_NAMES };
static const char * const mlx75024_triggers[] = { MLX75024_TRIGGER_NAMES };
static const char * const mlx75024_samples[] = { MLX75024_SAMPLE_NAMES };

#define MLX75024_TIMES \
	.of_channel = true, .nano = true, .live = true, \
	OPTO_RANGE(MLX75024_MIN_INTEGRATION_NS, 25, MLX75024_MAX_INTEGRATION_NS)
#define MLX75024_FREQUENCIES \
	.live = true, .available = mlx75024_frequencies, OPTO_RANGE(1, 1, OPTO_MAX_CLOCK_HZ)

static const struct opto_param mlx75024_params[MLX75024_NUM_PARAMS] = {
	[MLX75024_INTEGRATION] = { "integration_time", MLX75024_TIMES },
	[MLX75024_INTEGRATION_ALT] = { "integration_time_alternate", MLX75024_TIMES,
				       .optional = true },
	[MLX75024_MODULATION] = { "modulation_frequency", MLX75024_FREQUENCIES },
	[MLX75024_MODULATION_ALT] = { "modulation_frequency_alternate", MLX75024_FREQUENCIES,
				      .optional = true },
	[MLX75024_RATE] = { "sampling_frequency", .nano = true, .live = true,
			    OPTO_RANGE(NANO / 10, 1, 10000ULL * NANO) },
	[MLX75024_GAIN] = { "gain_mode", .live = true,
			    OPTO_CHOICE(mlx75024_gains, ARRAY_SIZE(mlx75024_gains)) },
	[MLX75024_LEFT] = { "window_left", OPTO_RANGE(0, MLX75024_COLUMN_STEP,
						      MLX75024_WIDTH - MLX75024_COLUMN_STEP) },
	[MLX75024_TOP] = { "window_top", OPTO_RANGE(0, 1, MLX75024_HEIGHT - 1) },
	[MLX75024_COLUMNS] = { "window_width", OPTO_RANGE(MLX75024_COLUMN_STEP,
							  MLX75024_COLUMN_STEP, MLX75024_WIDTH) },
	[MLX75024_ROWS] = { "window_height", OPTO_RANGE(1, 1, MLX75024_HEIGHT) },
	[MLX75024_FLIP] = { "flip", .live = true, OPTO_RANGE(0, 1, 1) },
	[MLX75024_MIRROR] = { "mirror", .live = true, OPTO_RANGE(0, 1, 1) },
	[MLX75024_PATTERN] = { "test_pattern",
			       OPTO_CHOICE(mlx75024_patterns, ARRAY_SIZE(mlx75024_patterns)) },
	[MLX75024_ROW_LATENCY] = { "row_latency", OPTO_RANGE(0, 1, 1) },
	[MLX75024_EXTERNAL] = { "trigger_mode",
				OPTO_CHOICE(mlx75024_triggers, ARRAY_SIZE(mlx75024_triggers)) },
	[MLX75024_IQ] = { "sample_format", .available = mlx75024_sample_formats,
			  OPTO_CHOICE(mlx75024_samples, ARRAY_SIZE(mlx75024_samples)) },
};

static_assert(MLX75024_NUM_PARAMS <= OPTO_MAX_PARAMS);

static ssize_t illumination_duty_limit_show(struct device *dev, struct device_attribute *attr,
					    char *buf)
{
	return sysfs_emit(buf, "%u\n", to_mlx75024(iio_priv(dev_to_iio_dev(dev)))->duty_percent);
}
static DEVICE_ATTR_RO(illumination_duty_limit);

static struct attribute *mlx75024_attrs[] = {
	&dev_attr_illumination_duty_limit.attr,
	NULL
};

static const struct attribute_group mlx75024_group = {
	.attrs = mlx75024_attrs,
};

/* The data sheet gives no order; the logic comes before what it switches. */
static const char * const mlx75024_supplies[] = { "vddd", "vdda", "arraybias", "mixh" };

static int mlx75024_read_duty(struct mlx75024_state *st)
{
	u32 limit = st->cap.identity.limit;
	struct device *dev = st->cap.dev;
	int ret;

	st->duty_percent = min_t(u32, MLX75024_DEFAULT_DUTY_PERCENT, limit);
	ret = opto_read_property(dev, "melexis,illumination-duty-percent", &st->duty_percent,
				 1, 100);
	if (ret)
		return ret;

	if (st->duty_percent > limit) {
		dev_warn(dev, "the device tree gives the light a duty of %u%%, but the bitstream allows only %u%%: build it with a higher DUTY_PERCENT\n",
			 st->duty_percent, limit);
		st->duty_percent = limit;
	}

	return 0;
}

static int mlx75024_read_board(struct mlx75024_state *st)
{
	u32 *settings = st->cap.settings, load = MLX75024_NORMAL_LOAD_PF;
	bool fast = settings[OPTO_SET_CLOCK_HZ] > MLX75024_SLOW_SLEW_MAX_HZ;
	struct device *dev = st->cap.dev;
	int ret;

	settings[MLX75024_SET_FULL_SCALE_MV] = 2000;
	ret = opto_read_property(dev, "opto-drivers,adc-full-scale-mv",
				 &settings[MLX75024_SET_FULL_SCALE_MV], 500, 5000);
	if (ret)
		return ret;

	ret = opto_read_property(dev, "melexis,output-load-pf", &load, 0, MLX75024_MAX_LOAD_PF);
	if (ret)
		return ret;

	/* With both latches set the chip takes only the slew rate. */
	if (fast && load > MLX75024_NORMAL_LOAD_PF)
		return dev_err_probe(dev, -EINVAL,
				     "a load over 20 pF needs a sensor clock of 25 MHz or less\n");

	if (fast)
		st->board_latches = MLX75024_LATCH_SLEW_2X;
	else if (load > MLX75024_NORMAL_LOAD_PF)
		st->board_latches = MLX75024_LATCH_DRIVE_2X;

	return 0;
}

static int mlx75024_setup(struct opto_capture *cap)
{
	struct mlx75024_state *st = to_mlx75024(cap);
	u64 *want = cap->want;
	u32 row_latency = 0;
	int ret;

	ret = mlx75024_read_duty(st);
	if (ret)
		return ret;

	ret = mlx75024_read_board(st);
	if (ret)
		return ret;

	ret = opto_read_property(cap->dev, "melexis,row-latency", &row_latency, 0, 1);
	if (ret)
		return ret;

	/* The defaults give way to another clock, or a light that takes under 6 %. */
	mlx75024_defaults(want);
	want[MLX75024_MODULATION] = mlx75024_divided_hz(cap->settings[OPTO_SET_CLOCK_HZ],
							want[MLX75024_MODULATION]);
	want[MLX75024_RATE] = min_t(u64, want[MLX75024_RATE], 9ULL * NANO * st->duty_percent);
	want[MLX75024_ROW_LATENCY] = row_latency;

	if (device_property_present(cap->dev, "io-channels"))
		return opto_setup_thermometer(cap);

	return 0;
}

static const struct opto_sensor mlx75024_sensor = {
	.name = "mlx75024",
	.id = OPTO_SENSOR_MLX75024,
	.params = mlx75024_params,
	.num_params = MLX75024_NUM_PARAMS,
	.supplies = mlx75024_supplies,
	.num_supplies = ARRAY_SIZE(mlx75024_supplies),
	.state_size = sizeof(struct mlx75024_state),
	.setup = mlx75024_setup,
	.resolve = mlx75024_apply,
	.attrs = &mlx75024_group,
};

static const struct of_device_id mlx75024_of_match[] = {
	{ .compatible = "opto-drivers,mlx75024" },
	{ }
};
MODULE_DEVICE_TABLE(of, mlx75024_of_match);

static const struct spi_device_id mlx75024_spi_ids[] = {
	{ .name = "mlx75024" },
	{ }
};
MODULE_DEVICE_TABLE(spi, mlx75024_spi_ids);

static struct opto_driver mlx75024_driver = {
	.sensor = &mlx75024_sensor,
	.of_match_table = mlx75024_of_match,
	.spi_ids = mlx75024_spi_ids,
};
module_opto_driver(mlx75024_driver);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("Melexis MLX75024 time-of-flight array on an FPGA core");
MODULE_LICENSE("GPL");
