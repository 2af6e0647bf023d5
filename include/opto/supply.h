/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip's supply, for drivers that carry on when a regulator fails.
 *
 * A failed regulator_disable() leaves the regulator enabled. The devm helpers
 * would then put it as it is, which the regulator core takes for a bug.
 */
#ifndef OPTO_SUPPLY_H
#define OPTO_SUPPLY_H

#include <linux/device.h>
#include <linux/err.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

struct opto_supply {
	struct device *dev;
	const char *name;
	struct regulator *regulator;
	bool on;
};

static inline bool opto_supply_is_described(struct device *dev, const char *name)
{
	char property[32];

	snprintf(property, sizeof(property), "%s-supply", name);

	return device_property_present(dev, property);
}

/* Unless it is @required, one that the firmware does not describe is always on. */
static inline int opto_supply_get(struct device *dev, struct opto_supply *supply,
				  const char *name, bool required)
{
	supply->dev = dev;
	supply->name = name;

	/* "Optional" is the one that makes up no dummy, as for a wrong phandle. */
	if (required || opto_supply_is_described(dev, name))
		supply->regulator = regulator_get_optional(dev, name);
	else
		supply->regulator = regulator_get(dev, name);
	if (IS_ERR(supply->regulator))
		return dev_err_probe(dev, PTR_ERR(supply->regulator), "cannot get %s-supply\n",
				     name);

	return 0;
}

/* Switching it to the state that it is in does nothing. */
static inline int opto_supply_switch(struct opto_supply *supply, bool on)
{
	int ret;

	if (supply->on == on)
		return 0;

	ret = on ? regulator_enable(supply->regulator) : regulator_disable(supply->regulator);
	if (ret)
		dev_err_ratelimited(supply->dev, "cannot %s %s: %pe\n", on ? "enable" : "disable",
				    supply->name, ERR_PTR(ret));
	else
		supply->on = on;

	return ret;
}

/* One that will not go off is kept. */
static inline void opto_supply_put(void *data)
{
	struct opto_supply *supply = data;

	if (!opto_supply_switch(supply, false))
		regulator_put(supply->regulator);
}

static inline int devm_opto_supply_get(struct device *dev, struct opto_supply *supply,
				       const char *name)
{
	return opto_supply_get(dev, supply, name, false) ?:
	       devm_add_action_or_reset(dev, opto_supply_put, supply);
}

#endif
