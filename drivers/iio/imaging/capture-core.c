// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the registers
 */

#include <linux/cleanup.h>
#include <linux/clk.h>
#include <linux/io.h>
#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/timekeeping.h>

#include <opto/compat.h>

#include "capture.h"

/* A core answers within a millisecond; this only has to tell stuck from slow. */
#define OPTO_TIMEOUT_US		(3 * USEC_PER_SEC)
#define OPTO_POLL_US		200

static int opto_command(struct opto_capture *cap, u32 control)
{
	u32 status;
	int ret;

	writel(control, cap->regs + OPTO_REG_CONTROL);
	ret = readl_poll_timeout(cap->regs + OPTO_REG_STATUS, status, status == control,
				 OPTO_POLL_US, OPTO_TIMEOUT_US);
	if (ret)
		dev_err(cap->dev, "the core is stuck (status %#x after command %#x): check its sensor clock and reset\n",
			status, control);

	return ret;
}

static void opto_write_words(struct opto_capture *cap, unsigned int reg, const u32 *words,
			     unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		writel(words[i], cap->regs + reg + i * sizeof(*words));
}

static void opto_write_settings(struct opto_capture *cap, const u32 *settings)
{
	unsigned int count = cap->extended ? OPTO_NUM_SETTINGS : OPTO_V1_SETTINGS;

	opto_write_words(cap, OPTO_REG_SETTINGS, settings, count);
}

static u32 opto_run_command(struct opto_capture *cap)
{
	if (cap->extended)
		return OPTO_CONTROL_RUN | OPTO_CONTROL_EXTENDED;

	return OPTO_CONTROL_RUN;
}

/* A core that has failed safe must not be started again by a change of settings. */
static bool opto_still_running(struct opto_capture *cap)
{
	if (cap->running && !(readl(cap->regs + OPTO_REG_CONTROL) & OPTO_CONTROL_RUN)) {
		dev_err(cap->dev, "the core has stopped itself after a reset or the loss of its clock: restart the capture\n");
		cap->running = false;
	}

	return cap->running;
}

/* Make @want the request, from the next frame on. If it is refused, nothing changes. */
int opto_capture_apply(struct opto_capture *cap, const u64 *want)
{
	u32 settings[OPTO_NUM_SETTINGS];
	u64 achieved[OPTO_MAX_PARAMS] = { };
	u32 run = opto_run_command(cap);
	int ret;

	lockdep_assert_held(&cap->lock);

	memcpy(settings, cap->settings, sizeof(settings));
	ret = cap->sensor->resolve(cap, want, achieved, settings);
	if (ret)
		return ret;

	if (opto_still_running(cap) && memcmp(settings, cap->settings, sizeof(settings))) {
		ret = opto_command(cap, run | OPTO_CONTROL_HOLD);
		if (ret) {
			if (opto_still_running(cap))
				writel(run, cap->regs + OPTO_REG_CONTROL);
			return ret;
		}

		opto_write_settings(cap, settings);
		ret = opto_command(cap, run);
	}

	memmove(cap->want, want, sizeof(cap->want));
	memcpy(cap->achieved, achieved, sizeof(achieved));
	memcpy(cap->settings, settings, sizeof(settings));

	return ret;
}
EXPORT_SYMBOL_GPL(opto_capture_apply);

/* Return: whether the core's pins are known to be low. */
static bool opto_stop_core(struct opto_capture *cap)
{
	bool stopped = !opto_still_running(cap) || !opto_command(cap, 0);

	cap->running = false;

	return stopped;
}

static void opto_power_down(struct opto_capture *cap)
{
	opto_stop_core(cap);
	opto_supplies_off(cap);
}

void opto_stop(struct opto_capture *cap)
{
	/* A stuck core is safer with the sensor's supplies off, whatever the user prefers. */
	if (!opto_stop_core(cap) || !cap->keep_powered)
		opto_supplies_off(cap);
}

static int opto_power_up(struct opto_capture *cap)
{
	int ret;

	if (cap->halted)
		return -ESHUTDOWN;

	/* If it would not stop last time, it must not be clocking while the supplies rise. */
	ret = opto_command(cap, 0);
	if (ret) {
		opto_supplies_off(cap);
		return ret;
	}

	return opto_supplies_on(cap, cap->sensor->num_supplies);
}

/* Switch the supplies on now and leave them on, or let them follow the captures again. */
int opto_keep_powered(struct opto_capture *cap, bool keep)
{
	int ret = 0;

	lockdep_assert_held(&cap->lock);

	if (!cap->capturing)
		ret = keep ? opto_power_up(cap) : opto_supplies_off(cap);
	if (ret)
		return ret;

	cap->keep_powered = keep;

	return 0;
}
EXPORT_SYMBOL_GPL(opto_keep_powered);

int opto_start(struct opto_capture *cap)
{
	u64 epoch;
	int ret;

	ret = opto_power_up(cap);
	if (ret)
		return ret;

	epoch = ktime_get_real_ns();
	cap->settings[OPTO_SET_EPOCH_LO] = lower_32_bits(epoch);
	cap->settings[OPTO_SET_EPOCH_HI] = upper_32_bits(epoch);
	if (cap->table)
		opto_write_words(cap, OPTO_REG_TABLE, cap->table, OPTO_TABLE_WORDS);
	opto_write_settings(cap, cap->settings);

	cap->running = true;
	ret = opto_command(cap, opto_run_command(cap));
	if (ret)
		opto_power_down(cap);

	return ret;
}

/* Read an optional property, which must be from @lo to @hi; so must its default in @value. */
int opto_read_property(struct device *dev, const char *name, u32 *value, u32 lo, u32 hi)
{
	if ((device_property_present(dev, name) && device_property_read_u32(dev, name, value)) ||
	    *value < lo || *value > hi)
		return dev_err_probe(dev, -EINVAL, "the device tree needs %s, from %u to %u\n",
				     name, lo, hi);

	return 0;
}
EXPORT_SYMBOL_GPL(opto_read_property);

/* Read an optional property as opto_read_property() does; a version 1.0 core must lack it. */
int opto_read_extended_property(struct opto_capture *cap, const char *name, u32 *value,
				u32 lo, u32 hi)
{
	if (!cap->extended && device_property_present(cap->dev, name))
		return dev_err_probe(cap->dev, -EINVAL,
				     "%s needs a core of version 1.1: build the bitstream anew\n",
				     name);

	return opto_read_property(cap->dev, name, value, lo, hi);
}
EXPORT_SYMBOL_GPL(opto_read_extended_property);

static int opto_setup_clocks(struct opto_capture *cap)
{
	struct clk *clk;
	unsigned long hz;

	clk = devm_clk_get_optional_enabled(cap->dev, "bus");
	if (!IS_ERR(clk))
		clk = devm_clk_get_enabled(cap->dev, "sensor");
	if (IS_ERR(clk))
		return dev_err_probe(cap->dev, PTR_ERR(clk), "cannot enable the clocks\n");

	hz = clk_get_rate(clk);
	if (hz < OPTO_MIN_CLOCK_HZ || hz > OPTO_MAX_CLOCK_HZ)
		return dev_err_probe(cap->dev, -EINVAL,
				     "the sensor clock is %lu Hz, not 1 to 40 MHz\n", hz);
	opto_set_clock(cap->settings, hz);

	return 0;
}

static int opto_identify(struct opto_capture *cap)
{
	u32 id = readl(cap->regs + OPTO_REG_ID), version = readl(cap->regs + OPTO_REG_VERSION);

	if (!id || id == U32_MAX)
		return dev_err_probe(cap->dev, -ENODEV,
				     "no core answers: load the bitstream, and check the address\n");
	if (id != OPTO_ID_BASE + cap->sensor->id)
		return dev_err_probe(cap->dev, -ENODEV, "the core with ID %#x is not the %s's\n",
				     id, cap->sensor->name);
	if (upper_16_bits(version) != upper_16_bits(OPTO_CORE_VERSION))
		return dev_err_probe(cap->dev, -ENODEV,
				     "the core is version %u.%u, and this driver knows only %u\n",
				     upper_16_bits(version), lower_16_bits(version),
				     upper_16_bits(OPTO_CORE_VERSION));

	cap->extended = lower_16_bits(version) >= 1;
	cap->limit = readl(cap->regs + OPTO_REG_LIMIT);

	/* It may have run on through a warm reboot. */
	return opto_command(cap, 0);
}

static int opto_read_adc_properties(struct opto_capture *cap)
{
	u32 *settings = cap->settings;
	int ret;

	ret = opto_read_property(cap->dev, "opto-drivers,adc-bits", &settings[OPTO_SET_ADC_BITS],
				 8, 16);
	if (ret)
		return ret;

	ret = opto_read_property(cap->dev, "opto-drivers,adc-latency",
				 &settings[OPTO_SET_ADC_LATENCY], 1, OPTO_MAX_ADC_LATENCY);
	if (ret)
		return ret;

	settings[OPTO_SET_ADC_CLOCK] = OPTO_DEFAULT_ADC_CLOCK;

	return opto_read_extended_property(cap, "opto-drivers,adc-clock-pattern",
					   &settings[OPTO_SET_ADC_CLOCK], 1, U8_MAX - 1);
}

static int opto_setup(struct opto_capture *cap, struct platform_device *pdev)
{
	int ret;

	cap->regs = devm_platform_ioremap_resource(pdev, 0);
	if (IS_ERR(cap->regs))
		return PTR_ERR(cap->regs);

	ret = opto_setup_clocks(cap);
	if (ret)
		return ret;

	ret = opto_identify(cap);
	if (ret)
		return ret;

	ret = opto_read_adc_properties(cap);
	if (ret)
		return ret;

	return opto_setup_supplies(cap);
}

/* Find the core, and take its clocks and supplies. @size is that of the driver's state. */
struct iio_dev *devm_opto_capture_alloc(struct platform_device *pdev,
					const struct opto_sensor *sensor, size_t size)
{
	struct iio_dev *indio_dev = devm_iio_device_alloc(&pdev->dev, size);
	struct opto_capture *cap;
	int ret;

	if (!indio_dev)
		return ERR_PTR(-ENOMEM);

	cap = iio_priv(indio_dev);
	cap->dev = &pdev->dev;
	cap->sensor = sensor;
	mutex_init(&cap->lock);
	platform_set_drvdata(pdev, cap);

	ret = opto_setup(cap, pdev);

	return ret ? ERR_PTR(ret) : indio_dev;
}
EXPORT_SYMBOL_GPL(devm_opto_capture_alloc);

static const struct iio_chan_spec opto_channels[] = {
	{
		.type = IIO_INTENSITY,
		.indexed = 1,
		/* All 16 bits count: the header's words pass through this channel too. */
		.scan_type = {
			.sign = 'u',
			.realbits = 16,
			.storagebits = 16,
			.endianness = IIO_LE,
		},
	}, {
		.type = IIO_TEMP,
		.indexed = 1,
		.info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED),
		.scan_index = -1,
	},
};

int devm_opto_capture_register(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);
	int ret;

	mutex_lock(&cap->lock);
	ret = opto_capture_apply(cap, cap->want);
	mutex_unlock(&cap->lock);
	if (ret)
		return ret;

	memcpy(cap->channels, opto_channels, sizeof(cap->channels));
	cap->info.attrs = cap->sensor->attrs;
	cap->info.read_raw = opto_read_temperature;

	indio_dev->name = cap->sensor->name;
	indio_dev->info = &cap->info;
	indio_dev->channels = cap->channels;
	indio_dev->num_channels = cap->thermometer ? 2 : 1;

	ret = opto_setup_params(cap);
	if (ret)
		return ret;

	return opto_register_with_buffer(indio_dev);
}
EXPORT_SYMBOL_GPL(devm_opto_capture_register);

static int opto_capture_suspend(struct device *dev)
{
	struct opto_capture *cap = dev_get_drvdata(dev);

	guard(mutex)(&cap->lock);
	opto_power_down(cap);

	return 0;
}

/* The reader sees a frame cut short, then sequence numbers from 0. */
static int opto_capture_resume(struct device *dev)
{
	struct opto_capture *cap = dev_get_drvdata(dev);

	guard(mutex)(&cap->lock);

	if (cap->capturing)
		return opto_start(cap);
	if (cap->keep_powered)
		return opto_power_up(cap);

	return 0;
}

const struct dev_pm_ops opto_capture_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(opto_capture_suspend, opto_capture_resume)
};
EXPORT_SYMBOL_GPL(opto_capture_pm_ops);

/* After "reboot -f" programs are still running, and could start it again. */
void opto_capture_shutdown(struct platform_device *pdev)
{
	struct opto_capture *cap = platform_get_drvdata(pdev);

	guard(mutex)(&cap->lock);
	cap->halted = true;
	opto_power_down(cap);
}
EXPORT_SYMBOL_GPL(opto_capture_shutdown);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("Frame capture from the opto-drivers FPGA cores");
MODULE_LICENSE("GPL");
OPTO_IMPORT_NS(IIO_DMA_BUFFER);
OPTO_IMPORT_NS(IIO_DMAENGINE_BUFFER);
