/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the drivers of the FPGA cores share. A sensor's driver lists its
 * parameters and supplies, and turns a request into the core's settings.
 */
#ifndef OPTO_CAPTURE_H
#define OPTO_CAPTURE_H

#include <linux/iio/iio.h>
#include <linux/mutex.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/workqueue.h>

#include <opto/frame.h>
#include <opto/supply.h>

#define OPTO_MAX_PARAMS		16
#define OPTO_MAX_SUPPLIES	7

struct opto_capture;

enum opto_needs {
	OPTO_NEEDS_NOTHING,
	OPTO_NEEDS_CORE_1_1,
	OPTO_NEEDS_FORMAT_2,
};

/**
 * struct opto_param - an attribute, with its _available
 * @name: without the channel's prefix
 * @of_channel: it takes that prefix
 * @nano: sysfs has it in units of 10^9
 * @live: it can change during capture, since it leaves a frame's size alone
 * @optional: 0 turns it off, whatever @min says
 * @needs: what the core or the frames must be for it to take any value but @fixed
 * @fixed: its one value otherwise
 * @min: the least value
 * @step: what every whole value is a multiple of
 * @max: the greatest value
 * @items: names for the values from 0 to @max, if it is a choice
 * @available: prints the values, where those depend on the board; the lock is held
 */
struct opto_param {
	const char *name;
	bool of_channel;
	bool nano;
	bool live;
	bool optional;
	enum opto_needs needs;
	u64 fixed;
	u64 min;
	u32 step;
	u64 max;
	const char * const *items;
	ssize_t (*available)(struct opto_capture *cap, char *buf);
};

#define OPTO_RANGE(lo, multiple, hi)	.min = (lo), .step = (multiple), .max = (hi)
#define OPTO_CHOICE(names, count)	.items = (names), .max = (count) - 1

/* Every sensor's parameter OPTO_PARAM_FORMAT */
#define OPTO_FORMAT_PARAM \
	{ "frame_version", .needs = OPTO_NEEDS_CORE_1_1, .fixed = 1, \
	  .available = opto_formats_available, OPTO_RANGE(1, 1, OPTO_NEWEST_FORMAT) }

/**
 * struct opto_sensor - one kind of core
 * @name: of the IIO device
 * @id: an OPTO_SENSOR_ value
 * @params: its attributes
 * @num_params: how many
 * @supplies: in the order in which they go up
 * @num_supplies: how many
 * @fragile: all must be in the device tree, and none goes down while a later one is up
 * @resolve: fill in @achieved and @settings for @want, or refuse it
 * @attrs: further attributes, or NULL
 */
struct opto_sensor {
	const char *name;
	u16 id;
	const struct opto_param *params;
	unsigned int num_params;
	const char * const *supplies;
	unsigned int num_supplies;
	bool fragile;
	int (*resolve)(struct opto_capture *cap, const u64 *want, u64 *achieved, u32 *settings);
	const struct attribute_group *attrs;
};

/**
 * struct opto_capture - one core; the first member of its driver's state
 * @dev: its platform device
 * @sensor: its kind
 * @regs: its registers
 * @limit: its LIMIT register
 * @extended: it is version 1.1 or later, and has all the settings
 * @channels: its samples, then the temperature
 * @info: its IIO callbacks
 * @supply: @sensor's, then any that its driver has added
 * @num_supplies: how many
 * @supply_fall_us: how long the slowest takes to discharge
 * @thermometer: the sensor's temperature, or NULL
 * @poll: reads @thermometer
 * @lock: guards the core, the supplies and all members below
 * @halted: the system is shutting down, so nothing may start
 * @capturing: the buffer is enabled
 * @running: the core has been started
 * @keep_powered: the supplies stay on between captures
 * @millikelvin: the temperature as last read, or 0
 * @table: for the core's table, or NULL
 * @want: the parameters as they were written
 * @achieved: as they read back
 * @settings: for the core
 */
struct opto_capture {
	struct device *dev;
	const struct opto_sensor *sensor;
	void __iomem *regs;
	u32 limit;
	bool extended;
	struct iio_chan_spec channels[2];
	struct iio_info info;
	struct opto_supply supply[OPTO_MAX_SUPPLIES];
	unsigned int num_supplies;
	u32 supply_fall_us;
	struct iio_channel *thermometer;
	struct delayed_work poll;

	struct mutex lock; /* see above */
	bool halted;
	bool capturing;
	bool running;
	bool keep_powered;
	u32 millikelvin;
	const u32 *table;
	u64 want[OPTO_MAX_PARAMS];
	u64 achieved[OPTO_MAX_PARAMS];
	u32 settings[OPTO_NUM_SETTINGS];
};

/* For the sensors' drivers. Between these two, they fill in want and their own settings. */
struct iio_dev *devm_opto_capture_alloc(struct platform_device *pdev,
					const struct opto_sensor *sensor, size_t size);
int devm_opto_capture_register(struct iio_dev *indio_dev);
int opto_read_property(struct device *dev, const char *name, u32 *value, u32 lo, u32 hi);
int opto_read_extended_property(struct opto_capture *cap, const char *name, u32 *value,
				u32 lo, u32 hi);
int opto_setup_thermometer(struct opto_capture *cap);
ssize_t opto_formats_available(struct opto_capture *cap, char *buf);
int opto_add_supply(struct opto_capture *cap, const char *name);
void opto_capture_shutdown(struct platform_device *pdev);
extern const struct dev_pm_ops opto_capture_pm_ops;

/* With the lock held */
int opto_capture_apply(struct opto_capture *cap, const u64 *want);
int opto_keep_powered(struct opto_capture *cap, bool keep);
int opto_supplies_on(struct opto_capture *cap, unsigned int count);
int opto_supplies_off(struct opto_capture *cap);

/* Within the capture core */
int opto_start(struct opto_capture *cap);
void opto_stop(struct opto_capture *cap);
int opto_register_with_buffer(struct iio_dev *indio_dev);
int opto_setup_params(struct opto_capture *cap);
int opto_read_temperature(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			  int *val, int *val2, long mask);
int opto_setup_supplies(struct opto_capture *cap);

#endif
