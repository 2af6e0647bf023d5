// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated board: which chip sits where.
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/ratelimit.h>

#include "simboard.h"

struct sim_socket {
	const char *name;
	struct sim_chip *(*create)(struct device *dev, const char *name, int gpio);
	int gpio;
	/* A regulator's name, or NULL if always powered */
	const char *supply;
};

/* By chip select */
static const struct sim_socket sim_sockets[SIM_NUM_CS] = {
	[0] = { "line0", sim_mlx75306_create, 0, "line0-vdd" },
	[1] = { "display0", sim_max6951_create, SIM_NO_GPIO, "display0-vdd" },
	[2] = { "display1", sim_max6950_create, SIM_NO_GPIO },
	[3] = { "line1", sim_mlx75306_create, 1 },
	[4] = { "display2", sim_max6951_create, SIM_NO_GPIO },
	[5] = { "line2", sim_mlx75306_create, SIM_NO_GPIO },
	[6] = { "display3", sim_max6951_create, SIM_NO_GPIO },
};

struct dentry *sim_debugfs;
static struct sim_chip *chips[SIM_NUM_CS];
static atomic_t sim_violations;

void sim_violation(const char *who, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	/* Enough to diagnose, too few to flood the console */
	if (atomic_inc_return(&sim_violations) > 50)
		return;

	va_start(args, fmt);
	vaf.va = &args;
	pr_err("simboard: violation: %s: %pV\n", who, &vaf);
	va_end(args);
}

static int sim_violations_get(void *data, u64 *count)
{
	sim_fpga_collect();
	*count = atomic_read(&sim_violations);

	return 0;
}

static int sim_violations_set(void *data, u64 count)
{
	sim_fpga_collect();
	atomic_set(&sim_violations, count);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_violations_fops, sim_violations_get, sim_violations_set, "%llu\n");

void sim_chip_init(struct sim_chip *chip, const struct sim_chip_ops *ops, const char *name)
{
	struct sim_bus_faults *faults = &chip->bus_faults;

	chip->ops = ops;
	chip->name = name;
	spin_lock_init(&chip->lock);

	chip->dir = debugfs_create_dir(name, sim_debugfs);
	debugfs_create_bool("powered", 0444, chip->dir, &chip->powered);

	chip->faults_dir = debugfs_create_dir("faults", chip->dir);
	debugfs_create_u32("spared", 0644, chip->faults_dir, &faults->spared);
	debugfs_create_u32("spi_error", 0644, chip->faults_dir, &faults->spi_error);
	debugfs_create_u32("short_transfer", 0644, chip->faults_dir, &faults->short_transfer);
	debugfs_create_u32("stall", 0644, chip->faults_dir, &faults->stall);
	debugfs_create_u32("miso_low", 0644, chip->faults_dir, &faults->miso_low);
	debugfs_create_u32("miso_high", 0644, chip->faults_dir, &faults->miso_high);
}

void sim_chip_power(struct sim_chip *chip, bool on)
{
	spin_lock_irq(&chip->lock);
	if (chip->powered != on) {
		chip->powered = on;
		chip->ops->power(chip);
	}
	spin_unlock_irq(&chip->lock);
}

static void sim_supply_chip(void *data, bool on)
{
	struct sim_chip *chip = data;

	/* No input of either chip may be over 0.3 V above its supply. */
	if (!on && chip->powered)
		sim_violation(chip->name, "its supply was cut while chip select idles high");

	sim_chip_power(chip, on);
}

/* Resuming resets a virtio device, which 9p and so the run would not survive. */
static int sim_keep_virtio_awake(struct device *dev, void *data)
{
	if (of_device_is_compatible(dev->of_node, "virtio,mmio"))
		dev_pm_syscore_device(dev, true);

	return 0;
}

static int sim_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	int cs, ret;

	bus_for_each_dev(&platform_bus_type, NULL, NULL, sim_keep_virtio_awake);

	sim_debugfs = debugfs_create_dir("simboard", NULL);
	debugfs_create_file_unsafe("violations", 0644, sim_debugfs, NULL, &sim_violations_fops);

	sim_devicetree_register();

	ret = sim_gpio_register(dev);
	if (ret)
		return ret;

	for (cs = 0; cs < SIM_NUM_CS; cs++) {
		const struct sim_socket *socket = &sim_sockets[cs];

		if (!socket->name)
			continue;

		chips[cs] = socket->create(dev, socket->name, socket->gpio);
		if (!chips[cs])
			return -ENOMEM;

		if (socket->supply)
			ret = sim_supply_register(dev, socket->supply, sim_supply_chip, chips[cs]);
		else
			sim_chip_power(chips[cs], true);
		if (ret)
			return ret;
	}

	ret = sim_broken_supply_register(dev, "broken");
	if (ret)
		return ret;

	ret = sim_trigger_register(dev);
	if (ret)
		return ret;

	ret = sim_spi_register(dev, chips);
	if (ret)
		return ret;

	return sim_fpga_register(dev);
}

/* Called after the shutdown of every device on the board's buses */
static void sim_shutdown(struct platform_device *pdev)
{
	int cs;

	sim_fpga_halt();

	for (cs = 0; cs < SIM_NUM_CS; cs++) {
		if (!chips[cs] || !chips[cs]->ops->halt)
			continue;

		spin_lock_irq(&chips[cs]->lock);
		chips[cs]->ops->halt(chips[cs]);
		spin_unlock_irq(&chips[cs]->lock);
	}
}

static const struct of_device_id sim_of_match[] = {
	{ .compatible = "simboard" },
	{ }
};

static struct platform_driver sim_driver = {
	.driver = {
		.name = "simboard",
		.of_match_table = sim_of_match,
		.suppress_bind_attrs = true,
	},
	.shutdown = sim_shutdown,
};

/* There is no exit: a board cannot be unplugged from under its kernel. */
static int __init sim_init(void)
{
	return platform_driver_probe(&sim_driver, sim_probe);
}
module_init(sim_init);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("Simulated board with chip models");
MODULE_LICENSE("GPL");
