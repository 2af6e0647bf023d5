// SPDX-License-Identifier: GPL-2.0-only
/*
 * ON Semiconductor KAI-29050 CCD, on the opto-drivers FPGA core
 */

#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/firmware.h>
#include <linux/iio/consumer.h>
#include <linux/iio/sysfs.h>
#include <linux/kstrtox.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include <opto/compat.h>
#include <opto/kai29050-resolve.h>
#include <opto/kai29050-table.h>

#include "capture-driver.h"

#define KAI29050_VAB_MIN_UV	5000000
#define KAI29050_VAB_MAX_UV	15000000
#define KAI29050_VAB_SLACK_UV	100000
#define KAI29050_DEVID_MIN_OHMS	200000
#define KAI29050_DEVID_MAX_OHMS	400000

static char clock_table[64];
module_param_string(clock_table, clock_table, sizeof(clock_table), 0644);
MODULE_PARM_DESC(clock_table, "Firmware file of vertical clocks, in place of the device tree's");

/**
 * struct kai29050_state - one sensor
 * @cap: its core
 * @tables: the built-in tables of vertical clocks, then the file's
 * @has_file: a clock table was loaded from a firmware file
 */
struct kai29050_state {
	struct opto_capture cap;
	struct kai29050_table tables[KAI29050_NUM_TABLES];
	bool has_file;
};

static struct kai29050_state *to_kai29050(struct opto_capture *cap)
{
	return container_of(cap, struct kai29050_state, cap);
}

/* ESD first, then the substrate, then all else; the reverse going down */
static const char * const kai29050_supplies[] = {
	"esd", "sub", "vdd", "rd", "og", "clock-drivers"
};

#define KAI29050_SUPPLY_SUB	1

static const char * const kai29050_outputs[] = { KAI29050_OUTPUT_NAMES };
static const char * const kai29050_triggers[] = { KAI29050_TRIGGER_NAMES };
static const char * const kai29050_tables[] = { KAI29050_CLOCKS_NAMES };

static ssize_t kai29050_tables_available(struct opto_capture *cap, char *buf)
{
	return sysfs_emit(buf, "forward reverse%s\n", to_kai29050(cap)->has_file ? " file" : "");
}

static const struct opto_param kai29050_params[KAI29050_NUM_PARAMS] = {
	[KAI29050_EXPOSURE] = { "integration_time", .of_channel = true, .nano = true, .live = true,
				OPTO_RANGE(NSEC_PER_USEC, 25, 3600ULL * NSEC_PER_SEC) },
	[KAI29050_OUTPUTS] = { "outputs",
			       OPTO_CHOICE(kai29050_outputs, ARRAY_SIZE(kai29050_outputs)) },
	[KAI29050_BINNING] = { "vertical_binning", OPTO_RANGE(1, 1, KAI29050_MAX_BINNING) },
	[KAI29050_FIRST_ROW] = { "window_top", OPTO_RANGE(0, 1, KAI29050_HEIGHT - 1) },
	[KAI29050_ROWS] = { "window_height", OPTO_RANGE(1, 1, KAI29050_HEIGHT) },
	[KAI29050_OVERSCAN_X] = { "overscan_pixels",
				  OPTO_RANGE(0, KAI29050_COLUMN_STEP, KAI29050_MAX_OVERSCAN) },
	[KAI29050_OVERSCAN_Y] = { "overscan_lines", OPTO_RANGE(0, 1, KAI29050_MAX_OVERSCAN) },
	[KAI29050_TRIGGER] = { "trigger_mode",
			       OPTO_CHOICE(kai29050_triggers, ARRAY_SIZE(kai29050_triggers)) },
	[KAI29050_CLOCKS] = { "vertical_clocks", .available = kai29050_tables_available,
			      OPTO_CHOICE(kai29050_tables, ARRAY_SIZE(kai29050_tables)) },
	[KAI29050_OVERLAP] = { "overlap", OPTO_RANGE(0, 1, 1) },
	/* In twos, so that lines stay evenly spaced across the seam, and Bayer rows alternate */
	[KAI29050_SKIP] = { "vertical_skip", OPTO_RANGE(0, 2, KAI29050_MAX_SKIP) },
	[KAI29050_FIRST_COLUMN] = { "window_left",
				    OPTO_RANGE(0, KAI29050_COLUMN_STEP,
					       KAI29050_WIDTH - KAI29050_COLUMN_STEP) },
	[KAI29050_COLUMNS] = { "window_width",
			       OPTO_RANGE(KAI29050_COLUMN_STEP, KAI29050_COLUMN_STEP,
					  KAI29050_WIDTH) },
};

static_assert(KAI29050_NUM_PARAMS <= OPTO_MAX_PARAMS);

static int kai29050_apply(struct opto_capture *cap, const u64 *want, u64 *achieved, u32 *settings)
{
	struct kai29050_state *st = to_kai29050(cap);
	const struct kai29050_table *table = &st->tables[want[KAI29050_CLOCKS]];

	if (want[KAI29050_CLOCKS] == KAI29050_FILE && !st->has_file)
		return -EINVAL;

	/* Only a live update can still fail, and vertical_clocks cannot change in one. */
	cap->table = table->words;
	settings[KAI29050_SET_STEPS] = table->steps;
	settings[KAI29050_SET_MILLIKELVIN] = cap->millikelvin;
	kai29050_resolve(want, table->words, achieved, settings);

	return 0;
}

static ssize_t keep_powered_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct opto_capture *cap = iio_priv(dev_to_iio_dev(dev));

	guard(mutex)(&cap->lock);

	return sysfs_emit(buf, "%d\n", cap->keep_powered);
}

static ssize_t keep_powered_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t len)
{
	struct opto_capture *cap = iio_priv(dev_to_iio_dev(dev));
	unsigned int keep;
	int ret;

	if (kstrtouint(buf, 10, &keep) || keep > 1)
		return -EINVAL;

	guard(mutex)(&cap->lock);

	ret = opto_keep_powered(cap, keep);
	if (ret)
		return ret;

	return len;
}
static DEVICE_ATTR_RW(keep_powered);
static IIO_CONST_ATTR(keep_powered_available, "[0 1 1]");

static struct attribute *kai29050_attrs[] = {
	&dev_attr_keep_powered.attr,
	&iio_const_attr_keep_powered_available.dev_attr.attr,
	NULL
};

static const struct attribute_group kai29050_group = {
	.attrs = kai29050_attrs,
};

/* Read an optional property. A wrong one must not pass for none. */
static int kai29050_read_string(struct device *dev, const char *name, const char **value)
{
	if (device_property_present(dev, name) &&
	    (device_property_read_string(dev, name, value) || !**value))
		return dev_err_probe(dev, -EINVAL, "%s must be a string\n", name);

	return 0;
}

static int kai29050_add_table(struct kai29050_state *st, unsigned int index, const char *name,
			      const char *text, size_t size, u32 edge_ns)
{
	struct device *dev = st->cap.dev;
	struct kai29050_clocks clocks;
	const char *problem;
	unsigned int line;

	problem = kai29050_parse_clocks(text, size, &clocks, &line);
	if (problem && line)
		return dev_err_probe(dev, -EINVAL, "%s, line %u: %s\n", name, line, problem);
	if (problem)
		return dev_err_probe(dev, -EINVAL, "%s: %s\n", name, problem);

	problem = kai29050_doubt_clocks(&clocks);
	if (problem)
		dev_warn(dev, "%s: %s, against the data sheet's advice\n", name, problem);

	if (!kai29050_compile_clocks(&clocks, edge_ns, st->cap.settings, &st->tables[index]))
		dev_warn(dev, "%s: there is no room to let rising edges lead, so clocks cross under 75%%\n",
			 name);

	return 0;
}

static int kai29050_load_file(struct kai29050_state *st, u32 edge_ns)
{
	struct device *dev = st->cap.dev;
	char override[sizeof(clock_table)];
	const struct firmware *file;
	const char *name;
	int ret;

	kernel_param_lock(THIS_MODULE);
	strscpy(override, clock_table, sizeof(override));
	kernel_param_unlock(THIS_MODULE);

	name = strim(override);
	if (!*name) {
		ret = kai29050_read_string(dev, "firmware-name", &name);
		if (ret)
			return ret;
	}
	if (!*name)
		return 0;

	ret = request_firmware_direct(&file, name, dev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot load the clock table %s\n", name);

	ret = kai29050_add_table(st, KAI29050_FILE, name, file->data, file->size, edge_ns);
	release_firmware(file);
	if (ret)
		return ret;

	st->has_file = true;
	st->cap.want[KAI29050_CLOCKS] = KAI29050_FILE;

	return 0;
}

static int kai29050_setup_clocks(struct kai29050_state *st)
{
	static const char * const built_in[] = {
		[KAI29050_FORWARD] = KAI29050_FORWARD_CLOCKS,
		[KAI29050_REVERSE] = KAI29050_REVERSE_CLOCKS,
	};
	struct opto_capture *cap = &st->cap;
	u32 edge_ns = KAI29050_DEFAULT_EDGE_NS;
	unsigned int i;
	int ret;

	ret = opto_read_property(cap->dev, "opto-drivers,clock-edge-ns", &edge_ns, 0,
				 KAI29050_MAX_EDGE_NS);
	if (ret)
		return ret;

	cap->settings[KAI29050_SET_EDGE_TICKS] = opto_ns_to_ticks_up(cap->settings, edge_ns);

	for (i = 0; i < ARRAY_SIZE(built_in); i++) {
		ret = kai29050_add_table(st, i, kai29050_tables[i], built_in[i],
					 strlen(built_in[i]), edge_ns);
		if (ret)
			return ret;
	}

	if (device_property_read_bool(cap->dev, "opto-drivers,reverse-vertical-clocks"))
		cap->want[KAI29050_CLOCKS] = KAI29050_REVERSE;

	return kai29050_load_file(st, edge_ns);
}

static int kai29050_read_patterns(struct opto_capture *cap)
{
	u32 *reset_gate = &cap->settings[KAI29050_SET_RESET_GATE];
	u32 shp = 0x04, shd = 0x40;
	int ret;

	ret = opto_read_property(cap->dev, "opto-drivers,shp-pattern", &shp, 0, U8_MAX);
	if (ret)
		return ret;

	ret = opto_read_property(cap->dev, "opto-drivers,shd-pattern", &shd, 0, U8_MAX);
	if (ret)
		return ret;

	cap->settings[KAI29050_SET_STROBES] = shd << 8 | shp;
	*reset_gate = KAI29050_DEFAULT_RESET_GATE;

	return opto_read_property(cap->dev, "opto-drivers,reset-gate-pattern", reset_gate,
				  1, U8_MAX - 1);
}

static int kai29050_read_filter(struct opto_capture *cap)
{
	static const char * const filters[] = { KAI29050_COLOUR_NAMES };
	const char *name = filters[KAI29050_MONO];
	struct device *dev = cap->dev;
	u32 x = 0, y = 0;
	int filter, ret;

	ret = opto_read_property(dev, "onnn,color-filter-x", &x, 0, 3);
	if (ret)
		return ret;

	ret = opto_read_property(dev, "onnn,color-filter-y", &y, 0, 3);
	if (ret)
		return ret;

	ret = kai29050_read_string(dev, "onnn,color-filter", &name);
	if (ret)
		return ret;

	filter = match_string(filters, ARRAY_SIZE(filters), name);
	if (filter < 0)
		return dev_err_probe(dev, filter,
				     "onnn,color-filter must be mono, bayer or sparse\n");

	cap->settings[KAI29050_SET_COLOUR] = y << 16 | x << 8 | filter;

	return 0;
}

static int kai29050_set_vab(struct opto_capture *cap)
{
	struct device *dev = cap->dev;
	u32 vab = 0;
	int ret;

	ret = opto_read_property(dev, "onnn,vab-microvolt", &vab, KAI29050_VAB_MIN_UV,
				 KAI29050_VAB_MAX_UV);
	if (ret)
		return ret;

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
	ret = opto_supplies_on(cap, cap->num_supplies);
	if (!ret)
		ret = iio_read_channel_processed(channel, &ohms);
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

static bool kai29050_names_channel(struct device *dev, const char *name)
{
	return device_property_match_string(dev, "io-channel-names", name) >= 0;
}

static int kai29050_setup_channels(struct opto_capture *cap)
{
	bool has_thermometer = kai29050_names_channel(cap->dev, "temperature");
	int ret;

	if (!device_property_present(cap->dev, "io-channels"))
		return 0;

	/* A channel under neither name is reported, and does not switch the check off. */
	if (!has_thermometer || kai29050_names_channel(cap->dev, "devid")) {
		ret = kai29050_check_devid(cap);
		if (ret)
			return ret;
	}

	if (has_thermometer)
		return opto_setup_thermometer(cap);

	return 0;
}

static int kai29050_setup(struct opto_capture *cap)
{
	int ret;

	kai29050_defaults(cap->want);

	ret = kai29050_setup_clocks(to_kai29050(cap));
	if (ret)
		return ret;

	ret = kai29050_read_patterns(cap);
	if (ret)
		return ret;

	ret = kai29050_read_filter(cap);
	if (ret)
		return ret;

	ret = kai29050_set_vab(cap);
	if (ret)
		return ret;

	return kai29050_setup_channels(cap);
}

static const struct opto_sensor kai29050_sensor = {
	.name = "kai29050",
	.id = OPTO_SENSOR_KAI29050,
	.params = kai29050_params,
	.num_params = KAI29050_NUM_PARAMS,
	.supplies = kai29050_supplies,
	.num_supplies = ARRAY_SIZE(kai29050_supplies),
	.fragile = true,
	.state_size = sizeof(struct kai29050_state),
	.setup = kai29050_setup,
	.resolve = kai29050_apply,
	.attrs = &kai29050_group,
};

static const struct of_device_id kai29050_of_match[] = {
	{ .compatible = "opto-drivers,kai29050" },
	{ }
};
MODULE_DEVICE_TABLE(of, kai29050_of_match);

static const struct spi_device_id kai29050_spi_ids[] = {
	{ .name = "kai29050" },
	{ }
};
MODULE_DEVICE_TABLE(spi, kai29050_spi_ids);

static struct opto_driver kai29050_driver = {
	.sensor = &kai29050_sensor,
	.of_match_table = kai29050_of_match,
	.spi_ids = kai29050_spi_ids,
};
module_opto_driver(kai29050_driver);

MODULE_AUTHOR("The opto-drivers project");
MODULE_DESCRIPTION("ON Semiconductor KAI-29050 CCD on an FPGA core");
MODULE_LICENSE("GPL");
OPTO_IMPORT_NS(IIO_CONSUMER);
