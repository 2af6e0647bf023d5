// SPDX-License-Identifier: GPL-2.0-only
/*
 * ON Semiconductor KAI-29050 CCD, on the opto-drivers FPGA core
 */

#include <linux/cleanup.h>
#include <linux/firmware.h>
#include <linux/iio/consumer.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include <opto/compat.h>
#include <opto/kai29050-clocks.h>

#include "capture.h"

#define KAI29050_VAB_MIN_UV	5000000
#define KAI29050_VAB_MAX_UV	15000000
#define KAI29050_VAB_SLACK_UV	100000
#define KAI29050_DEVID_MIN_OHMS	200000
#define KAI29050_DEVID_MAX_OHMS	400000

static char clock_table[64];
module_param_string(clock_table, clock_table, sizeof(clock_table), 0644);
MODULE_PARM_DESC(clock_table, "Firmware file of vertical clocks, in place of the device tree's");

/* ESD first, then the substrate, then all else; the reverse going down */
static const char * const kai29050_supplies[] = {
	"esd", "sub", "vdd", "rd", "og", "clock-drivers"
};

#define KAI29050_SUPPLY_SUB	1

static const char * const kai29050_outputs[] = { KAI29050_OUTPUT_NAMES };
static const char * const kai29050_triggers[] = { KAI29050_TRIGGER_NAMES };

static const struct opto_param kai29050_params[KAI29050_NUM_PARAMS] = {
	[KAI29050_EXPOSURE] = { "integration_time", .of_channel = true, .nano = true, .live = true,
				OPTO_RANGE(NSEC_PER_USEC, 25, 3600ULL * NSEC_PER_SEC) },
	[KAI29050_OUTPUTS] = { "outputs",
			       OPTO_CHOICE(kai29050_outputs, ARRAY_SIZE(kai29050_outputs)) },
	[KAI29050_BINNING] = { "vertical_binning", OPTO_RANGE(1, 1, KAI29050_MAX_BINNING) },
	[KAI29050_FIRST_ROW] = { "window_top", OPTO_RANGE(0, 1, KAI29050_HEIGHT - 1) },
	[KAI29050_ROWS] = { "window_height", OPTO_RANGE(1, 1, KAI29050_HEIGHT) },
	/* In fours, so that a line fills whole words of the stream */
	[KAI29050_OVERSCAN_X] = { "overscan_pixels", OPTO_RANGE(0, 4, KAI29050_MAX_OVERSCAN) },
	[KAI29050_OVERSCAN_Y] = { "overscan_lines", OPTO_RANGE(0, 1, KAI29050_MAX_OVERSCAN) },
	[KAI29050_TRIGGER] = { "trigger_mode",
			       OPTO_CHOICE(kai29050_triggers, ARRAY_SIZE(kai29050_triggers)) },
};

static int kai29050_apply(struct opto_capture *cap, const u64 *want, u64 *achieved, u32 *settings)
{
	kai29050_resolve(want, cap->table, achieved, settings);

	return 0;
}

static const struct opto_sensor kai29050_sensor = {
	.name = "kai29050",
	.id = OPTO_SENSOR_KAI29050,
	.params = kai29050_params,
	.num_params = KAI29050_NUM_PARAMS,
	.supplies = kai29050_supplies,
	.num_supplies = ARRAY_SIZE(kai29050_supplies),
	.fragile = true,
	.resolve = kai29050_apply,
};

/* Read an optional property. A wrong one must not pass for none. */
static int kai29050_read_string(struct device *dev, const char *name, const char **value)
{
	if (device_property_present(dev, name) &&
	    (device_property_read_string(dev, name, value) || !**value))
		return dev_err_probe(dev, -EINVAL, "%s must be a string\n", name);

	return 0;
}

static int kai29050_load_clocks(struct opto_capture *cap)
{
	const char *text = KAI29050_DEFAULT_CLOCKS, *problem;
	char override[sizeof(clock_table)];
	const char *name;
	const struct firmware *file = NULL;
	struct kai29050_clocks clocks;
	size_t size = strlen(text);
	unsigned int line;
	int ret;

	kernel_param_lock(THIS_MODULE);
	strscpy(override, clock_table, sizeof(override));
	kernel_param_unlock(THIS_MODULE);
	name = strim(override);

	ret = *name ? 0 : kai29050_read_string(cap->dev, "firmware-name", &name);
	if (ret)
		return ret;

	if (*name) {
		ret = request_firmware_direct(&file, name, cap->dev);
		if (ret)
			return dev_err_probe(cap->dev, ret, "cannot load the clock table %s\n",
					     name);
		text = file->data;
		size = file->size;
	}

	problem = kai29050_parse_clocks(text, size, &clocks, &line);
	release_firmware(file);
	if (problem && line)
		return dev_err_probe(cap->dev, -EINVAL, "%s, line %u: %s\n", name, line, problem);
	if (problem)
		return dev_err_probe(cap->dev, -EINVAL, "%s: %s\n", name, problem);

	problem = kai29050_doubt_clocks(&clocks);
	if (problem)
		dev_warn(cap->dev, "%s: %s, against the data sheet's advice\n", name, problem);

	kai29050_compile_clocks(&clocks, cap->table, cap->settings);

	return 0;
}

static int kai29050_read_board(struct opto_capture *cap)
{
	static const char * const filters[] = { KAI29050_COLOUR_NAMES };
	u32 vab = 0, x = 0, y = 0, shp = 0x04, shd = 0x40;
	const char *name = filters[KAI29050_MONO];
	struct device *dev = cap->dev;
	int filter, ret;

	ret = opto_read_property(dev, "onnn,vab-microvolt", &vab, KAI29050_VAB_MIN_UV,
				 KAI29050_VAB_MAX_UV) ?:
	      opto_read_property(dev, "onnn,color-filter-x", &x, 0, 3) ?:
	      opto_read_property(dev, "onnn,color-filter-y", &y, 0, 3) ?:
	      opto_read_property(dev, "opto-drivers,shp-pattern", &shp, 0, U8_MAX) ?:
	      opto_read_property(dev, "opto-drivers,shd-pattern", &shd, 0, U8_MAX) ?:
	      kai29050_read_string(dev, "onnn,color-filter", &name);
	if (ret)
		return ret;

	filter = match_string(filters, ARRAY_SIZE(filters), name);
	if (filter < 0)
		return dev_err_probe(dev, filter,
				     "onnn,color-filter must be mono, bayer or sparse\n");

	cap->settings[KAI29050_SET_COLOUR] = y << 16 | x << 8 | filter;
	cap->settings[KAI29050_SET_STROBES] = shd << 8 | shp;

	ret = regulator_set_voltage_tol(cap->supply[KAI29050_SUPPLY_SUB].regulator, vab,
					KAI29050_VAB_SLACK_UV);
	if (ret)
		return dev_err_probe(dev, ret, "sub-supply cannot give VAB, %u uV\n", vab);

	return 0;
}

/* The current through DevID warms the sensor, so it flows only for this reading. */
static int kai29050_check_devid(struct opto_capture *cap)
{
	struct device *dev = cap->dev;
	struct iio_channel *channel;
	int ohms = 0, ret;

	if (!device_property_present(dev, "io-channels"))
		return 0;

	channel = devm_iio_channel_get(dev, "devid");
	if (IS_ERR(channel))
		return dev_err_probe(dev, PTR_ERR(channel), "cannot get the DevID channel\n");

	/* It is a bias like any other, which needs ESD and the substrate. */
	if (opto_supply_is_described(dev, "devid")) {
		ret = opto_add_supply(cap, "devid");
		if (ret)
			return ret;
	}

	mutex_lock(&cap->lock);
	ret = opto_supplies_on(cap, cap->num_supplies) ?:
	      iio_read_channel_processed(channel, &ohms);
	ret = opto_supplies_off(cap) ?: ret;
	mutex_unlock(&cap->lock);
	if (ret < 0)
		return dev_err_probe(dev, ret, "cannot read DevID\n");

	if (ohms < KAI29050_DEVID_MIN_OHMS || ohms > KAI29050_DEVID_MAX_OHMS)
		return dev_err_probe(dev, -ENODEV,
				     "DevID is %d ohms, not 200k to 400k: no sensor, or not a KAI-29050\n",
				     ohms);

	return 0;
}

static int kai29050_probe(struct platform_device *pdev)
{
	struct iio_dev *indio_dev;
	struct opto_capture *cap;

	indio_dev = devm_opto_capture_alloc(pdev, &kai29050_sensor, sizeof(*cap));
	if (IS_ERR(indio_dev))
		return PTR_ERR(indio_dev);

	cap = iio_priv(indio_dev);
	kai29050_defaults(cap->want);

	return kai29050_load_clocks(cap) ?: kai29050_read_board(cap) ?:
	       kai29050_check_devid(cap) ?: devm_opto_capture_register(indio_dev);
}

static const struct of_device_id kai29050_of_match[] = {
	{ .compatible = "opto-drivers,kai29050" },
	{ }
};
MODULE_DEVICE_TABLE(of, kai29050_of_match);

static struct platform_driver kai29050_driver = {
	.driver = {
		.name = "kai29050",
		.of_match_table = kai29050_of_match,
		.pm = pm_sleep_ptr(&opto_capture_pm_ops),
	},
	.probe = kai29050_probe,
	.shutdown = opto_capture_shutdown,
};
module_platform_driver(kai29050_driver);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("ON Semiconductor KAI-29050 CCD on an FPGA core");
MODULE_LICENSE("GPL");
OPTO_IMPORT_NS(IIO_CONSUMER);
