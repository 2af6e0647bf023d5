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

#include <opto/frame.h>
#include <opto/supply.h>

#define OPTO_MAX_PARAMS		16
#define OPTO_MAX_SUPPLIES	7

struct opto_capture;

/**
 * struct opto_param - an attribute, with its _available
 * @name: without the channel's prefix
 * @of_channel: it takes that prefix
 * @nano: sysfs has it in units of 10^9
 * @live: it can change during capture, since it leaves a frame's size alone
 * @optional: 0 turns it off, whatever @min says
 * @min: the least value
 * @step: what every whole value is a multiple of
 * @max: the greatest value
 * @items: names for the values from 0 to @max, if it is a choice
 * @available: prints the values, where those depend on the board
 */
struct opto_param {
	const char *name;
	bool of_channel;
	bool nano;
	bool live;
	bool optional;
	u64 min;
	u32 step;
	u64 max;
	const char * const *items;
	ssize_t (*available)(struct opto_capture *cap, char *buf);
};

#define OPTO_RANGE(lo, multiple, hi)	.min = (lo), .step = (multiple), .max = (hi)
#define OPTO_CHOICE(names, count)	.items = (names), .max = (count) - 1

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
 * @channel: its one channel
 * @info: its IIO callbacks
 * @supply: @sensor's, then any that its driver has added
 * @num_supplies: how many
 * @supply_fall_us: how long the slowest takes to discharge
 * @table: for the core's table
 * @lock: guards the core, the supplies and all members below
 * @halted: the system is shutting down, so nothing may start
 * @capturing: the buffer is enabled
 * @running: the core has been started
 * @want: the parameters as they were written
 * @achieved: as they read back
 * @settings: for the core
 */
struct opto_capture {
	struct device *dev;
	const struct opto_sensor *sensor;
	void __iomem *regs;
	u32 limit;
	struct iio_chan_spec channel;
	struct iio_info info;
	struct opto_supply supply[OPTO_MAX_SUPPLIES];
	unsigned int num_supplies;
	u32 supply_fall_us;
	u32 table[OPTO_TABLE_WORDS];

	struct mutex lock; /* see above */
	bool halted;
	bool capturing;
	bool running;
	u64 want[OPTO_MAX_PARAMS];
	u64 achieved[OPTO_MAX_PARAMS];
	u32 settings[OPTO_NUM_SETTINGS];
};

/* For the sensors' drivers. Between these two, they fill in want and their own settings. */
struct iio_dev *devm_opto_capture_alloc(struct platform_device *pdev,
					const struct opto_sensor *sensor, size_t size);
int devm_opto_capture_register(struct iio_dev *indio_dev);
int opto_read_property(struct device *dev, const char *name, u32 *value, u32 lo, u32 hi);
int opto_add_supply(struct opto_capture *cap, const char *name);
void opto_capture_shutdown(struct platform_device *pdev);
extern const struct dev_pm_ops opto_capture_pm_ops;

/* With the lock held */
int opto_capture_apply(struct opto_capture *cap, const u64 *want);
int opto_supplies_on(struct opto_capture *cap, unsigned int count);
int opto_supplies_off(struct opto_capture *cap);

/* Within the capture core */
int opto_start(struct opto_capture *cap);
void opto_stop(struct opto_capture *cap);
int opto_register_with_buffer(struct iio_dev *indio_dev);
int opto_setup_params(struct opto_capture *cap);
int opto_setup_supplies(struct opto_capture *cap);

#endif
