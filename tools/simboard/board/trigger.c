// SPDX-License-Identifier: GPL-2.0-only
/*
 * A periodic IIO trigger, since Debian's 6.1 kernel has no software trigger.
 */

#include <linux/hrtimer.h>
#include <linux/iio/iio.h>
#include <linux/iio/trigger.h>
#include <linux/kstrtox.h>

#include "compat.h"
#include "simboard.h"

#define SIM_TRIGGER_MAX_HZ	10000

static struct iio_trigger *sim_trigger;
static struct hrtimer sim_trigger_timer;
static unsigned int sim_trigger_hz = 100;

static enum hrtimer_restart sim_trigger_fire(struct hrtimer *timer)
{
	hrtimer_forward_now(timer, NSEC_PER_SEC / READ_ONCE(sim_trigger_hz));
	iio_trigger_poll(sim_trigger);

	return HRTIMER_RESTART;
}

static int sim_trigger_set_state(struct iio_trigger *trig, bool on)
{
	if (on)
		hrtimer_start(&sim_trigger_timer, NSEC_PER_SEC / sim_trigger_hz,
			      HRTIMER_MODE_REL_HARD);
	else
		hrtimer_cancel(&sim_trigger_timer);

	return 0;
}

static const struct iio_trigger_ops sim_trigger_ops = {
	.set_trigger_state = sim_trigger_set_state,
};

static ssize_t sampling_frequency_show(struct device *dev, struct device_attribute *attr,
				       char *buf)
{
	return sysfs_emit(buf, "%u\n", sim_trigger_hz);
}

static ssize_t sampling_frequency_store(struct device *dev, struct device_attribute *attr,
					const char *buf, size_t len)
{
	unsigned int hz;

	if (kstrtouint(buf, 10, &hz) || !hz || hz > SIM_TRIGGER_MAX_HZ)
		return -EINVAL;

	WRITE_ONCE(sim_trigger_hz, hz);

	return len;
}
static DEVICE_ATTR_RW(sampling_frequency);

static struct attribute *sim_trigger_attrs[] = {
	&dev_attr_sampling_frequency.attr,
	NULL
};
ATTRIBUTE_GROUPS(sim_trigger);

int sim_trigger_register(struct device *dev)
{
	sim_trigger = devm_iio_trigger_alloc(dev, "simboard-timer");
	if (!sim_trigger)
		return -ENOMEM;

	hrtimer_setup(&sim_trigger_timer, sim_trigger_fire, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	sim_trigger->ops = &sim_trigger_ops;
	sim_trigger->dev.groups = sim_trigger_groups;

	return devm_iio_trigger_register(dev, sim_trigger);
}
