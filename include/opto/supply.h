/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip's supply, for drivers that may have to leave it on when they go.
 *
 * The devm helpers put a regulator in any case, and the regulator core takes
 * it for a bug if the regulator is still enabled then.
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

/* A regulator that stays on is never put. It points to its consumer, which has to stay too. */
static inline void opto_supply_abandon(struct opto_supply *supply)
{
	get_device(supply->dev);
}

/*
 * Switch on the supply of a chip whose inputs are driven all the time, as those
 * on an SPI bus are: chip select idles high, also in suspend and with no driver
 * bound. An input may be only 0.3 V above the supply, so that must never go off.
 */
static inline int opto_supply_enable_for_good(struct device *dev, const char *name)
{
	struct opto_supply supply = { .dev = dev, .name = name };
	int ret;

	/* opto_supply_get() may make up a dummy regulator, which would then be kept for nothing. */
	supply.regulator = regulator_get_optional(dev, name);
	ret = PTR_ERR_OR_ZERO(supply.regulator);
	if (ret == -ENODEV && !opto_supply_is_described(dev, name))
		return 0;
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s-supply\n", name);

	ret = regulator_enable(supply.regulator);
	if (ret) {
		regulator_put(supply.regulator);
		return dev_err_probe(dev, ret, "cannot enable %s-supply\n", name);
	}

	opto_supply_abandon(&supply);

	return 0;
}

#endif
