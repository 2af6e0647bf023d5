// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: tidying up after a camera's owner
 */

#include <linux/cleanup.h>
#include <linux/string.h>

#include "capture.h"

static void opto_save_settings(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	memcpy(cap->unclaimed, cap->want, sizeof(cap->unclaimed));
	cap->claimed = true;
}

static void opto_restore_settings(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	/* This request was taken before, and the core is stopped, so nothing can refuse it. */
	opto_capture_apply(cap, cap->unclaimed);

	cap->claimed = false;
	if (!cap->keep_powered)
		opto_supplies_off(cap);
}

static bool opto_has_failed(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	return opto_capture_has_failed(cap);
}

static const struct opto_owner_ops opto_capture_owner_ops = {
	.save_settings = opto_save_settings,
	.restore_settings = opto_restore_settings,
	.has_failed = opto_has_failed,
};

ssize_t opto_read_owner(struct iio_dev *indio_dev, uintptr_t private,
			const struct iio_chan_spec *chan, char *buf)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	return opto_owner_show(&cap->owner, buf);
}

ssize_t opto_write_owner(struct iio_dev *indio_dev, uintptr_t private,
			 const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	return opto_owner_store(&cap->owner, buf) ?: len;
}

ssize_t opto_read_owner_time(struct iio_dev *indio_dev, uintptr_t private,
			     const struct iio_chan_spec *chan, char *buf)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	return opto_owner_time_show(&cap->owner, buf);
}

ssize_t opto_write_owner_time(struct iio_dev *indio_dev, uintptr_t private,
			      const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	return opto_owner_time_store(&cap->owner, buf) ?: len;
}

int opto_setup_owner(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	return devm_opto_owner_init(cap->dev, &cap->owner, indio_dev, &opto_capture_owner_ops);
}
