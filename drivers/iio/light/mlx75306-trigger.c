// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306: guarding the choice of a trigger
 *
 * The IIO core changes a device's trigger with no lock held. Two writers can
 * both drop the old trigger's reference, and a write can take the trigger from
 * a capture that is starting. The core also accepts a trigger while the sensor
 * runs freely, and then ignores it. Since users other than root may choose the
 * trigger here, an attribute that calls the core's in safety takes its place.
 */

#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/iio/trigger.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include <opto/compat.h>

#include "mlx75306.h"

/* No capture starts while @choosing is set, so only setting it can fail. */
static bool mlx75306_set_choosing(struct iio_dev *indio_dev, bool choosing)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	if (!iio_device_claim_direct(indio_dev))
		return false;

	st->trigger.choosing = choosing;
	iio_device_release_direct(indio_dev);

	return true;
}

static ssize_t current_trigger_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mlx75306_state *st = iio_priv(dev_to_iio_dev(dev));
	struct device_attribute *core_attr = st->trigger.core_attr;

	guard(mutex)(&st->trigger.lock);

	return core_attr->show(dev, core_attr, buf);
}

/* A @name that no trigger has, such as an empty one, chooses none. */
int mlx75306_choose_trigger(struct iio_dev *indio_dev, const char *name)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct device_attribute *core_attr;
	ssize_t ret;

	guard(mutex)(&st->trigger.lock);

	/* Asking for no trigger changes nothing while the sensor runs freely. */
	if (!indio_dev->trig && sysfs_streq(name, ""))
		return 0;

	core_attr = st->trigger.core_attr;
	if (!core_attr || !mlx75306_set_choosing(indio_dev, true))
		return -EBUSY;

	ret = core_attr->store(&indio_dev->dev, core_attr, name, strlen(name));
	mlx75306_set_choosing(indio_dev, false);

	spin_lock(&st->settings_lock);
	strscpy(st->trigger.name, indio_dev->trig ? indio_dev->trig->name : "",
		sizeof(st->trigger.name));
	spin_unlock(&st->settings_lock);

	return ret < 0 ? ret : 0;
}

static ssize_t current_trigger_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t len)
{
	return mlx75306_choose_trigger(dev_to_iio_dev(dev), buf) ?: len;
}
static DEVICE_ATTR_RW(current_trigger);

static struct attribute *mlx75306_trigger_attrs[] = {
	&dev_attr_current_trigger.attr,
	NULL
};

static const struct attribute_group mlx75306_trigger_group = {
	.name = "trigger",
	.attrs = mlx75306_trigger_attrs,
};

static struct device_attribute *mlx75306_find_core_attr(struct iio_dev *indio_dev)
{
	const struct attribute_group * const *group;

	for (group = indio_dev->dev.groups; *group; group++)
		if ((*group)->name && !strcmp((*group)->name, mlx75306_trigger_group.name))
			return container_of((*group)->attrs[0], struct device_attribute, attr);

	return NULL;
}

/* Register the IIO device, with current_trigger guarded. */
int mlx75306_register(struct device *dev, struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	int ret;

	mutex_init(&st->trigger.lock);

	/* udev must not open the core's attribute to other users before it has gone. */
	dev_set_uevent_suppress(&indio_dev->dev, true);

	ret = devm_opto_register_with_blocks(dev, indio_dev, &st->blocks, 0);
	if (ret)
		return ret;

	/* The core carries on without its attribute if it runs out of memory. */
	st->trigger.core_attr = mlx75306_find_core_attr(indio_dev);
	if (!st->trigger.core_attr)
		return -ENOMEM;

	ret = sysfs_update_group(&indio_dev->dev.kobj, &mlx75306_trigger_group);
	if (ret)
		return ret;

	dev_set_uevent_suppress(&indio_dev->dev, false);
	kobject_uevent(&indio_dev->dev.kobj, KOBJ_ADD);

	return 0;
}
