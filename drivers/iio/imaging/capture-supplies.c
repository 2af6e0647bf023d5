// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the sensor's supplies
 *
 * The bulk helpers switch supplies in any order, which destroys a CCD.
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/property.h>

#include "capture.h"

/* Beyond the regulator's own ramp delay, which says nothing of discharging */
#define OPTO_SUPPLY_SETTLE_US		5000
#define OPTO_SUPPLY_MAX_FALL_US		(2 * USEC_PER_SEC)
/* How many regulators in a row are followed towards the board's input */
#define OPTO_SUPPLY_MAX_DEPTH		8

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
		if (cap->supply[i].on)
			continue;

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

static struct fwnode_handle *opto_supply_node(const struct opto_supply *supply)
{
	char property[32];

	snprintf(property, sizeof(property), "%s-supply", supply->name);

	return fwnode_find_reference(dev_fwnode(supply->dev), property, 0);
}

/* Whether @earlier is the same regulator as @later, or is fed from it */
static bool opto_supply_raises(const struct opto_supply *earlier, const struct opto_supply *later)
{
	struct fwnode_handle *wanted = opto_supply_node(later);
	struct fwnode_handle *node = opto_supply_node(earlier);
	bool found = regulator_is_equal(earlier->regulator, later->regulator);
	unsigned int depth;

	for (depth = 0; depth < OPTO_SUPPLY_MAX_DEPTH && !found && !IS_ERR(node); depth++) {
		struct fwnode_handle *input = fwnode_find_reference(node, "vin-supply", 0);

		fwnode_handle_put(node);
		node = input;
		found = !IS_ERR(node) && node == wanted;
	}

	fwnode_handle_put(node);
	fwnode_handle_put(wanted);

	return found;
}

/* A supply that comes up with an earlier one could not go down before that one. */
static int opto_check_last_supply(struct opto_capture *cap)
{
	const struct opto_supply *last = &cap->supply[cap->num_supplies - 1];
	const struct opto_supply *earlier;

	for (earlier = cap->supply; earlier < last; earlier++)
		if (opto_supply_raises(earlier, last))
			return dev_err_probe(cap->dev, -EINVAL,
					     "%s-supply comes on with %s-supply: each needs a switch of its own\n",
					     last->name, earlier->name);

	return 0;
}

/*
 * Put @name last in the order; call this before any supply is switched on.
 * Only those in the sensor's list are on for a capture.
 */
int opto_add_supply(struct opto_capture *cap, const char *name)
{
	bool fragile = cap->sensor->fragile;
	int ret;

	ret = opto_supply_get(cap->dev, &cap->supply[cap->num_supplies], name, fragile);
	if (ret)
		return ret;

	cap->num_supplies++;

	if (fragile)
		return opto_check_last_supply(cap);

	return 0;
}
EXPORT_SYMBOL_GPL(opto_add_supply);

static void opto_put_supplies(void *data)
{
	struct opto_capture *cap = data;

	guard(mutex)(&cap->lock);

	opto_supplies_off(cap);

	while (cap->num_supplies) {
		struct opto_supply *supply = &cap->supply[--cap->num_supplies];

		if (supply->on)
			opto_supply_abandon(supply);
		else
			regulator_put(supply->regulator);
	}
}

int opto_setup_supplies(struct opto_capture *cap)
{
	unsigned int i;
	int ret;

	/* Too short a time destroys a fragile sensor, so it has no default. */
	cap->supply_fall_us = cap->sensor->fragile ? 0 : OPTO_SUPPLY_SETTLE_US;
	ret = opto_read_property(cap->dev, "opto-drivers,supply-fall-time-us", &cap->supply_fall_us,
				 OPTO_SUPPLY_SETTLE_US, OPTO_SUPPLY_MAX_FALL_US);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(cap->dev, opto_put_supplies, cap);
	if (ret)
		return ret;

	for (i = 0; i < cap->sensor->num_supplies; i++) {
		ret = opto_add_supply(cap, cap->sensor->supplies[i]);
		if (ret)
			return ret;
	}

	return 0;
}
