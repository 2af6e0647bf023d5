// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated board's switched supplies.
 */

#include <linux/module.h>
#include <linux/regulator/driver.h>

#include "simboard.h"

struct sim_supply {
	struct regulator_desc desc;
	void (*set)(void *load, bool on);
	void *load;
	bool on;
	u32 microvolts;
	u32 enable_error;
	u32 disable_error;
};

static int sim_supply_enable(struct regulator_dev *rdev)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);

	if (!supply->set || sim_strikes(&supply->enable_error))
		return -EIO;

	supply->on = true;
	supply->set(supply->load, true);

	return 0;
}

static int sim_supply_disable(struct regulator_dev *rdev)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);

	if (sim_strikes(&supply->disable_error))
		return -EIO;

	supply->on = false;
	supply->set(supply->load, false);

	return 0;
}

static int sim_supply_is_enabled(struct regulator_dev *rdev)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);

	return supply->on;
}

static int sim_supply_set_voltage(struct regulator_dev *rdev, int min_uv, int max_uv,
				  unsigned int *selector)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);

	supply->microvolts = min_uv;

	return 0;
}

static int sim_supply_get_voltage(struct regulator_dev *rdev)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);

	return supply->microvolts;
}

static const struct regulator_ops sim_supply_ops = {
	.set_voltage = sim_supply_set_voltage,
	.get_voltage = sim_supply_get_voltage,
	.enable = sim_supply_enable,
	.disable = sim_supply_disable,
	.is_enabled = sim_supply_is_enabled,
};

/* Register the node regulators/@name, which calls @set to switch @load. */
int sim_supply_register(struct device *dev, const char *name,
			void (*set)(void *load, bool on), void *load)
{
	struct regulator_config config = { .dev = dev };
	struct sim_supply *supply;
	struct dentry *dir;

	supply = devm_kzalloc(dev, sizeof(*supply), GFP_KERNEL);
	if (!supply)
		return -ENOMEM;

	supply->set = set;
	supply->load = load;
	supply->microvolts = 5000000;
	supply->desc = (struct regulator_desc) {
		.name = name,
		.of_match = name,
		.regulators_node = "regulators",
		.ops = &sim_supply_ops,
		.type = REGULATOR_VOLTAGE,
		.owner = THIS_MODULE,
	};
	config.driver_data = supply;

	dir = debugfs_create_dir(name, sim_debugfs);
	debugfs_create_bool("on", 0444, dir, &supply->on);
	debugfs_create_u32("enable_error", 0644, dir, &supply->enable_error);
	debugfs_create_u32("disable_error", 0644, dir, &supply->disable_error);
	debugfs_create_u32("microvolts", 0444, dir, &supply->microvolts);

	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, &supply->desc, &config));
}

/* Register the node regulators/@name, which never comes on. */
int sim_broken_supply_register(struct device *dev, const char *name)
{
	return sim_supply_register(dev, name, NULL, NULL);
}
