// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the IIO device, on any bus
 */

#include <linux/cleanup.h>
#include <linux/iio/buffer.h>
#include <linux/module.h>

#include "capture.h"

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

	return opto_read_property(cap->dev, "opto-drivers,adc-clock-pattern",
				  &settings[OPTO_SET_ADC_CLOCK], 1, U8_MAX - 1);
}

static int opto_buffer_preenable(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	return opto_owner_begin_capture(&cap->owner);
}

/*
 * The reader's length counts, but the bus stays busy only if one block can come while another is
 * read. Small frames get a short queue, so that they do not grow old in it.
 */
static int opto_reserve_buffer(struct opto_capture *cap)
{
	u32 block = min(cap->settings[OPTO_SET_FRAME_BYTES], cap->bus.longest_block);
	u64 asked = (u64)cap->blocks.buffer.length * sizeof(u16);
	u32 bytes = clamp_t(u64, asked, 2 * block, cap->bus.most_buffered);
	int ret;

	ret = opto_blocks_reserve(&cap->blocks, bytes);
	if (ret && cap->bus.dma_dev)
		dev_err(cap->dev, "too little DMA memory for %u bytes: shorten the buffer, or boot with a larger cma=\n",
			bytes);

	return ret;
}

static int opto_buffer_postenable(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);
	int ret;

	guard(mutex)(&cap->lock);

	ret = opto_reserve_buffer(cap);
	if (ret)
		return ret;

	cap->failed = false;
	ret = opto_start(cap);
	cap->capturing = !ret;

	return ret;
}

static int opto_buffer_predisable(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	opto_stop(cap);
	cap->capturing = false;

	return 0;
}

static int opto_buffer_postdisable(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	opto_owner_end_capture(&cap->owner);

	return 0;
}

static const struct iio_buffer_setup_ops opto_buffer_ops = {
	.preenable = opto_buffer_preenable,
	.postenable = opto_buffer_postenable,
	.predisable = opto_buffer_predisable,
	.postdisable = opto_buffer_postdisable,
};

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

static int opto_setup_sensor(struct opto_capture *cap)
{
	u32 hz = cap->bus.clock_hz;
	int ret;

	if (hz < OPTO_MIN_CLOCK_HZ || hz > OPTO_MAX_CLOCK_HZ)
		return dev_err_probe(cap->dev, -EINVAL,
				     "the sensor clock is %u Hz, not 1 to 40 MHz\n", hz);
	opto_set_clock(cap->settings, hz);

	ret = opto_identify(cap);
	if (ret)
		return ret;

	ret = opto_read_adc_properties(cap);
	if (ret)
		return ret;

	ret = opto_setup_supplies(cap);
	if (ret)
		return ret;

	ret = cap->sensor->setup(cap);
	if (ret)
		return ret;

	guard(mutex)(&cap->lock);

	return opto_capture_apply(cap, cap->want);
}

static int opto_setup_iio_device(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	memcpy(cap->channels, opto_channels, sizeof(cap->channels));
	cap->info.attrs = cap->sensor->attrs;
	cap->info.read_raw = opto_read_temperature;

	indio_dev->name = cap->sensor->name;
	indio_dev->info = &cap->info;
	indio_dev->setup_ops = &opto_buffer_ops;
	indio_dev->channels = cap->channels;
	indio_dev->num_channels = cap->thermometer ? 2 : 1;

	return opto_setup_params(cap);
}

/**
 * devm_opto_capture_register() - find a core, set its sensor up, and give it an IIO device
 * @dev: the core's device, whose driver data this takes
 * @sensor: the kind of core that it should be
 * @bus: the way to the core
 *
 * Return: 0 or an error.
 */
int devm_opto_capture_register(struct device *dev, const struct opto_sensor *sensor,
			       const struct opto_bus *bus)
{
	struct iio_dev *indio_dev;
	struct opto_capture *cap;
	int ret;

	indio_dev = devm_iio_device_alloc(dev, sensor->state_size);
	if (!indio_dev)
		return -ENOMEM;

	cap = iio_priv(indio_dev);
	cap->dev = dev;
	cap->sensor = sensor;
	cap->bus = *bus;
	mutex_init(&cap->lock);
	dev_set_drvdata(dev, cap);

	ret = opto_setup_sensor(cap);
	if (ret)
		return ret;

	ret = opto_setup_iio_device(indio_dev);
	if (ret)
		return ret;

	ret = opto_setup_time(cap);
	if (ret)
		return ret;

	ret = opto_setup_owner(indio_dev);
	if (ret)
		return ret;

	cap->blocks.dma_dev = bus->dma_dev;
	cap->blocks.made_room = bus->made_room;
	cap->blocks.writer = bus->data;

	/* Data comes in large blocks, and a watermark could only hold back a frame's end. */
	return devm_opto_register_with_blocks(dev, indio_dev, &cap->blocks,
					      INDIO_BUFFER_FLAG_FIXED_WATERMARK);
}

static int opto_capture_suspend(struct device *dev)
{
	struct opto_capture *cap = dev_get_drvdata(dev);

	guard(mutex)(&cap->lock);

	/* Stopping hides a failure, so look for one first. */
	cap->failed = opto_capture_has_failed(cap);
	opto_power_down(cap);

	return 0;
}

/* The reader sees a frame cut short, then sequence numbers from 0. */
static int opto_capture_resume(struct device *dev)
{
	struct opto_capture *cap = dev_get_drvdata(dev);
	int ret;

	guard(mutex)(&cap->lock);

	if (!cap->capturing || cap->failed)
		return cap->keep_powered ? opto_power_up(cap) : 0;

	ret = opto_start(cap);
	cap->failed = ret;

	return ret;
}

const struct dev_pm_ops opto_capture_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(opto_capture_suspend, opto_capture_resume)
};
EXPORT_SYMBOL_GPL(opto_capture_pm_ops);

/* After "reboot -f" programs are still running, and could start it again. */
void opto_capture_shutdown(struct device *dev)
{
	struct opto_capture *cap = dev_get_drvdata(dev);

	guard(mutex)(&cap->lock);
	cap->halted = true;
	opto_power_down(cap);
}

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("Frame capture from the opto-drivers FPGA cores");
MODULE_LICENSE("GPL");
