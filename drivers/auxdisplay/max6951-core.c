// SPDX-License-Identifier: GPL-2.0-only
/*
 * Maxim MAX6950/MAX6951 seven-segment LED driver: probe
 */

#include <linux/clk.h>
#include <linux/device.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include <opto/supply.h>

#include "max6951.h"

#define MAX6951_OSC_MIN_HZ	1000000
#define MAX6951_OSC_DEFAULT_HZ	4000000
#define MAX6951_OSC_MAX_HZ	8000000

/* Read an optional property, which must be from @lo to @hi if it is there. */
static int max6951_read_u32(struct device *dev, const char *name, u32 *value, u32 lo, u32 hi)
{
	if (device_property_present(dev, name) &&
	    (device_property_read_u32(dev, name, value) || *value < lo || *value > hi))
		return dev_err_probe(dev, -EINVAL, "%s must be from %u to %u\n", name, lo, hi);

	return 0;
}

/* Return: the digit lines in use, as a set of bits, or a negative error. */
static int max6951_read_digits(struct max6951_state *st)
{
	static const char order_name[] = "maxim,digit-order";
	bool reverse = device_property_read_bool(st->dev, "maxim,reverse-digits");
	bool ordered = device_property_present(st->dev, order_name);
	u32 count = st->chip->lines, order[MAX6951_DIGITS], i;
	int used = 0, ret;

	if (ordered)
		count = device_property_count_u32(st->dev, order_name);

	ret = max6951_read_u32(st->dev, "maxim,num-digits", &count, 0, st->chip->lines);
	if (ret)
		return ret;

	if (ordered && (!count || count > st->chip->lines ||
			count != device_property_count_u32(st->dev, order_name) ||
			device_property_read_u32_array(st->dev, order_name, order, count)))
		return dev_err_probe(st->dev, -EINVAL, "%s must have one line for each digit\n",
				     order_name);

	for (i = 0; i < count; i++) {
		u32 line = ordered ? order[i] : i;

		if (line >= st->chip->lines || used & BIT(line))
			return dev_err_probe(st->dev, -EINVAL,
					     "%s must name lines below %u, each once\n",
					     order_name, st->chip->lines);

		st->layout.line[reverse ? count - 1 - i : i] = line;
		used |= BIT(line);
	}
	st->layout.num_digits = count;

	return used;
}

static int max6951_read_layout(struct max6951_state *st)
{
	int used, line, ret;
	u32 scan;

	used = max6951_read_digits(st);
	if (used < 0)
		return used;

	ret = max6951_reserve_segments(st);
	if (ret)
		return ret;

	for (line = 0; line < MAX6951_DIGITS; line++)
		if (st->layout.reserved[line])
			used |= BIT(line);

	/* Even the MAX6950 can scan eight, to be as dim as a neighbour. */
	scan = fls(used | 1);
	ret = max6951_read_u32(st->dev, "maxim,scan-digits", &scan, scan, MAX6951_DIGITS);
	st->layout.scan_digits = scan;

	return ret;
}

static int max6951_read_oscillator(struct max6951_state *st)
{
	unsigned long hz;

	st->clk = devm_clk_get_optional(st->dev, NULL);
	if (IS_ERR(st->clk))
		return dev_err_probe(st->dev, PTR_ERR(st->clk), "cannot get the clock\n");

	if (!st->clk) {
		st->osc_hz = MAX6951_OSC_DEFAULT_HZ;
		return max6951_read_u32(st->dev, "clock-frequency", &st->osc_hz,
					MAX6951_OSC_MIN_HZ, MAX6951_OSC_MAX_HZ);
	}

	hz = clk_get_rate(st->clk);
	if (hz < MAX6951_OSC_MIN_HZ || hz > MAX6951_OSC_MAX_HZ)
		return dev_err_probe(st->dev, -EINVAL, "the clock is %lu Hz, not 1 to 8 MHz\n", hz);
	st->osc_hz = hz;

	return 0;
}

static int max6951_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct max6951_state *st;
	int ret;

	st = devm_kzalloc(dev, sizeof(*st), GFP_KERNEL);
	if (!st)
		return -ENOMEM;

	st->chip = spi_get_device_match_data(spi);
	if (!st->chip)
		return -ENODEV;

	st->dev = dev;
	mutex_init(&st->lock);
	spi_set_drvdata(spi, st);

	/* It samples on the rising edge. */
	if (!(spi->mode & SPI_CPOL) != !(spi->mode & SPI_CPHA))
		return dev_err_probe(dev, -EINVAL, "needs spi-cpol and spi-cpha, or neither\n");

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, MAX6951_MAX_SPEED_HZ);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(dev, ret, "cannot set the SPI clock\n");

	ret = max6951_read_layout(st);
	if (ret)
		return ret;

	ret = max6951_read_oscillator(st);
	if (ret)
		return ret;

	ret = opto_supply_enable_for_good(dev, "vdd");
	if (ret)
		return ret;

	ret = max6951_setup_display(st);
	if (ret)
		return ret;

	ret = max6951_setup_owner(st);
	if (ret)
		return ret;

	ret = max6951_start(st);
	if (ret)
		return dev_err_probe(dev, ret, "cannot start the chip\n");

	return max6951_register_leds(st);
}

static void max6951_shutdown(struct spi_device *spi)
{
	max6951_stop(spi_get_drvdata(spi));
}

static int max6951_suspend(struct device *dev)
{
	max6951_stop(dev_get_drvdata(dev));

	return 0;
}

static int max6951_resume(struct device *dev)
{
	return max6951_start(dev_get_drvdata(dev));
}

static DEFINE_SIMPLE_DEV_PM_OPS(max6951_pm_ops, max6951_suspend, max6951_resume);

static const struct max6951_chip max6950_chip = { .name = "max6950", .lines = MAX6950_DIGITS };
static const struct max6951_chip max6951_chip = { .name = "max6951", .lines = MAX6951_DIGITS };

static const struct of_device_id max6951_of_match[] = {
	{ .compatible = "maxim,max6950", .data = &max6950_chip },
	{ .compatible = "maxim,max6951", .data = &max6951_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, max6951_of_match);

static const struct spi_device_id max6951_ids[] = {
	{ "max6950", (kernel_ulong_t)&max6950_chip },
	{ "max6951", (kernel_ulong_t)&max6951_chip },
	{ }
};
MODULE_DEVICE_TABLE(spi, max6951_ids);

static struct spi_driver max6951_driver = {
	.driver = {
		.name = "max6951",
		.of_match_table = max6951_of_match,
		.pm = pm_sleep_ptr(&max6951_pm_ops),
	},
	.probe = max6951_probe,
	.shutdown = max6951_shutdown,
	.id_table = max6951_ids,
};
module_spi_driver(max6951_driver);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("Maxim MAX6950/MAX6951 seven-segment LED driver");
MODULE_LICENSE("GPL");
