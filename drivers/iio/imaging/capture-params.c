// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the attributes
 */

#include <linux/cleanup.h>
#include <linux/ctype.h>
#include <linux/kstrtox.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "capture.h"

/* Unlike iio_str_to_fixpoint(), this refuses nothing-at-all and overflow. */
static int opto_parse_nano(const char *buf, u64 *value)
{
	unsigned int digits = 0, place = NSEC_PER_SEC;

	for (*value = 0; isdigit(*buf) && digits < 9; buf++, digits++)
		*value = *value * 10 + (u64)(*buf - '0') * NSEC_PER_SEC;

	if (*buf == '.') {
		for (buf++; isdigit(*buf); buf++, digits++) {
			place /= 10;
			*value += (*buf - '0') * place;
		}
	}

	return digits && sysfs_streq(buf, "") ? 0 : -EINVAL;
}

static int opto_parse(const struct opto_param *param, const char *buf, u64 *value)
{
	u32 whole;
	int item;

	if (param->items) {
		item = __sysfs_match_string(param->items, param->max + 1, buf);
		*value = item;
		return min(item, 0);
	}

	if (param->nano) {
		if (opto_parse_nano(buf, value))
			return -EINVAL;
	} else {
		if (kstrtou32(buf, 10, &whole) || whole % param->step)
			return -EINVAL;
		*value = whole;
	}

	if (!*value && param->optional)
		return 0;

	return *value < param->min || *value > param->max ? -EINVAL : 0;
}

static int opto_emit(const struct opto_param *param, char *buf, int at, u64 value, char end)
{
	u32 fraction;

	if (param->items)
		return sysfs_emit_at(buf, at, "%s%c", param->items[value], end);
	if (!param->nano)
		return sysfs_emit_at(buf, at, "%llu%c", value, end);

	value = div_u64_rem(value, NSEC_PER_SEC, &fraction);

	return sysfs_emit_at(buf, at, "%llu.%09u%c", value, fraction, end);
}

static ssize_t opto_param_read(struct iio_dev *indio_dev, uintptr_t index,
			       const struct iio_chan_spec *chan, char *buf)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	return opto_emit(&cap->sensor->params[index], buf, 0, cap->achieved[index], '\n');
}

static ssize_t opto_param_write(struct iio_dev *indio_dev, uintptr_t index,
				const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct opto_capture *cap = iio_priv(indio_dev);
	const struct opto_param *param = &cap->sensor->params[index];
	u64 want[OPTO_MAX_PARAMS];
	int ret;

	guard(mutex)(&cap->lock);

	memcpy(want, cap->want, sizeof(want));
	if (opto_parse(param, buf, &want[index]))
		return -EINVAL;
	if (cap->capturing && !param->live)
		return -EBUSY;

	ret = opto_capture_apply(cap, want);
	if (ret)
		return ret;

	return len;
}

static ssize_t opto_param_available(struct iio_dev *indio_dev, uintptr_t index,
				    const struct iio_chan_spec *chan, char *buf)
{
	struct opto_capture *cap = iio_priv(indio_dev);
	const struct opto_param *param = &cap->sensor->params[index];
	u64 item;
	int len = 0;

	guard(mutex)(&cap->lock);

	if (param->available)
		return param->available(cap, buf);

	if (param->items) {
		for (item = 0; item <= param->max; item++)
			len += opto_emit(param, buf, len, item, item < param->max ? ' ' : '\n');
		return len;
	}

	len += sysfs_emit(buf, "[");
	len += opto_emit(param, buf, len, param->min, ' ');
	len += opto_emit(param, buf, len, param->step, ' ');
	len += opto_emit(param, buf, len, param->max, ']');

	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t opto_frame_bytes(struct iio_dev *indio_dev, uintptr_t private,
				const struct iio_chan_spec *chan, char *buf)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	return sysfs_emit(buf, "%u\n", cap->settings[OPTO_SET_FRAME_BYTES]);
}

int opto_setup_params(struct opto_capture *cap)
{
	struct iio_chan_spec_ext_info *info;
	unsigned int i;

	info = devm_kcalloc(cap->dev, 2 * cap->sensor->num_params + 4, sizeof(*info), GFP_KERNEL);
	if (!info)
		return -ENOMEM;
	cap->channels[0].ext_info = info;

	for (i = 0; i < cap->sensor->num_params; i++, info += 2) {
		const struct opto_param *param = &cap->sensor->params[i];

		info[0].shared = param->of_channel ? IIO_SHARED_BY_TYPE : IIO_SHARED_BY_ALL;
		info[0].private = i;
		info[1] = info[0];

		info[0].name = param->name;
		info[0].read = opto_param_read;
		info[0].write = opto_param_write;

		info[1].name = devm_kasprintf(cap->dev, GFP_KERNEL, "%s_available", param->name);
		info[1].read = opto_param_available;
		if (!info[1].name)
			return -ENOMEM;
	}

	info[0].name = "frame_bytes";
	info[0].shared = IIO_SHARED_BY_ALL;
	info[0].read = opto_frame_bytes;

	info[1].name = "owner";
	info[1].shared = IIO_SHARED_BY_ALL;
	info[1].read = opto_read_owner;
	info[1].write = opto_write_owner;

	info[2].name = "owner_time";
	info[2].shared = IIO_SHARED_BY_ALL;
	info[2].read = opto_read_owner_time;
	info[2].write = opto_write_owner_time;

	return 0;
}
