// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the sensor's temperature
 *
 * Distances and dark current drift with it, so each frame carries a recent one.
 */

#include <linux/cleanup.h>
#include <linux/devm-helpers.h>
#include <linux/iio/consumer.h>
#include <linux/module.h>
#include <linux/units.h>

#include <opto/compat.h>

#include "capture.h"

#define OPTO_TEMPERATURE_INTERVAL	HZ

static void opto_poll_thermometer(struct work_struct *work)
{
	struct opto_capture *cap = container_of(work, struct opto_capture, poll.work);
	int millicelsius, ret;

	ret = iio_read_channel_processed(cap->thermometer, &millicelsius);

	mutex_lock(&cap->lock);
	cap->millikelvin = ret < 0 ? 0 : millicelsius - ABSOLUTE_ZERO_MILLICELSIUS;
	opto_capture_apply(cap, cap->want);
	mutex_unlock(&cap->lock);

	queue_delayed_work(system_freezable_wq, &cap->poll, OPTO_TEMPERATURE_INTERVAL);
}

/* Start to follow the channel "temperature". The sensor's request must be complete. */
int opto_setup_thermometer(struct opto_capture *cap)
{
	struct iio_channel *thermometer;
	int ret;

	thermometer = devm_iio_channel_get(cap->dev, "temperature");
	if (IS_ERR(thermometer))
		return dev_err_probe(cap->dev, PTR_ERR(thermometer),
				     "cannot get the temperature\n");

	cap->thermometer = thermometer;

	ret = devm_delayed_work_autocancel(cap->dev, &cap->poll, opto_poll_thermometer);
	if (ret)
		return ret;

	opto_poll_thermometer(&cap->poll.work);

	return 0;
}
EXPORT_SYMBOL_GPL(opto_setup_thermometer);

int opto_read_temperature(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			  int *val, int *val2, long mask)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	if (!cap->millikelvin)
		return -ENODATA;

	*val = (int)cap->millikelvin + ABSOLUTE_ZERO_MILLICELSIUS;

	return IIO_VAL_INT;
}

OPTO_IMPORT_NS(IIO_CONSUMER);
