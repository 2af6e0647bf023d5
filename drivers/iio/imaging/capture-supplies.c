// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the sensor's supplies
 *
 * The bulk helpers switch supplies in any order, which destroys a CCD.
 */

#include <linux/cleanup.h>
#include <linux/delay.h>

#include "capture.h"

/* Beyond the regulator's own ramp delay, which says nothing of discharging */
#define OPTO_SUPPLY_SETTLE_US		5000
#define OPTO_SUPPLY_MAX_FALL_US		(2 * USEC_PER_SEC)

/* Another consumer, or a fault, may be holding one up. */
static const char *opto_later_supply_on(struct opto_capture *cap, unsigned int i)
{
	while (cap->sensor->fragile && ++i < cap->num_supplies)
		if (regulator_is_enabled(cap->supply[i].regulator))
			return cap->supply[i].name;

	return NULL;
}

/* Stop at one that stays up: those before it protect the sensor from it. */
int opto_supplies_off(struct opto_capture *cap)
{
	unsigned int i = cap->num_supplies;
	const char *stuck;

	while (i--) {
		if (!cap->supply[i].on)
			continue;

		stuck = opto_later_supply_on(cap, i);
		if (!stuck && opto_supply_switch(&cap->supply[i], false))
			stuck = cap->supply[i].name;
		if (stuck) {
			dev_err(cap->dev, "%s will not go off, so the supplies before it stay on\n",
				stuck);
			return -EIO;
		}

		/* Not by jiffies, which can lag and then catch up */
		usleep_range(cap->supply_fall_us, cap->supply_fall_us + OPTO_SUPPLY_SETTLE_US);
	}

	return 0;
}
EXPORT_SYMBOL_GPL(opto_supplies_off);

/* Switch on the first @count. */
int opto_supplies_on(struct opto_capture *cap, unsigned int count)
{
	unsigned int i;
	int ret;

	for (i = 0; i < count; i++) {
		ret = opto_supply_switch(&cap->supply[i], true);
		if (ret) {
			opto_supplies_off(cap);
			return ret;
		}
		fsleep(OPTO_SUPPLY_SETTLE_US);
	}

	return 0;
}
EXPORT_SYMBOL_GPL(opto_supplies_on);

/* Put @name last in the order. Only those in the sensor's list are on for a capture. */
int opto_add_supply(struct opto_capture *cap, const char *name)
{
	int ret = opto_supply_get(cap->dev, &cap->supply[cap->num_supplies], name,
				  cap->sensor->fragile);

	if (!ret)
		cap->num_supplies++;

	return ret;
}
EXPORT_SYMBOL_GPL(opto_add_supply);

/* One that had to stay on is never put, so that nothing switches it off. */
static void opto_put_supplies(void *data)
{
	struct opto_capture *cap = data;

	guard(mutex)(&cap->lock);

	opto_supplies_off(cap);
	while (cap->num_supplies && !cap->supply[cap->num_supplies - 1].on)
		opto_supply_put(&cap->supply[--cap->num_supplies]);
}

int opto_setup_supplies(struct opto_capture *cap)
{
	unsigned int i;
	int ret;

	cap->supply_fall_us = OPTO_SUPPLY_SETTLE_US;
	ret = opto_read_property(cap->dev, "opto-drivers,supply-fall-time-us", &cap->supply_fall_us,
				 OPTO_SUPPLY_SETTLE_US, OPTO_SUPPLY_MAX_FALL_US) ?:
	      devm_add_action_or_reset(cap->dev, opto_put_supplies, cap);

	for (i = 0; i < cap->sensor->num_supplies && !ret; i++)
		ret = opto_add_supply(cap, cap->sensor->supplies[i]);

	return ret;
}
