/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the drivers of the FPGA cores share. A sensor's driver lists its
 * parameters and supplies, and turns a request into the core's settings. A bus's
 * glue brings the registers and the stream.
 */
#ifndef OPTO_CAPTURE_H
#define OPTO_CAPTURE_H

#include <linux/iio/iio.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/regmap.h>
#include <linux/workqueue.h>

#include <opto/block-buffer.h>
#include <opto/frame.h>
#include <opto/owner.h>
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
 * @available: prints the values, where those depend on the board; the lock is held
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
 * @state_size: of its driver's state, which begins with a &struct opto_capture
 * @setup: read the board's properties, and fill in the first request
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
	size_t state_size;
	int (*setup)(struct opto_capture *cap);
	int (*resolve)(struct opto_capture *cap, const u64 *want, u64 *achieved, u32 *settings);
	const struct attribute_group *attrs;
};

/**
 * struct opto_bus - the way to one core
 * @regmap: its registers. They give -ECONNRESET once the core is known to have been reset.
 * @clock_hz: the rate of its sensor's clock
 * @silence_ms: how soon it stops by itself when nobody talks to it, or 0 if it never does
 * @dma_dev: the device that writes the stream to memory, or NULL if the CPU does
 * @longest_block: the most bytes that are written at once
 * @most_buffered: the most bytes that the buffer may hold, whatever its reader asks for
 * @connect: make the registers work again after a reset; may be NULL
 * @prepare_stream: the core is about to start, with frames of @frame_bytes; may be NULL
 * @start_stream: the core has started; may be NULL
 * @stop_stream: the core is about to stop; may be NULL, and may be called twice
 * @unprepare_stream: the core has stopped; may be NULL, and may be called twice
 * @made_room: the reader has taken bytes from the buffer
 * @data: for those functions
 *
 * When the stream breaks off, the bus sets the buffer's error.
 */
struct opto_bus {
	struct regmap *regmap;
	u32 clock_hz;
	unsigned int silence_ms;
	struct device *dma_dev;
	u32 longest_block;
	u32 most_buffered;
	int (*connect)(void *data);
	void (*prepare_stream)(void *data, struct opto_block_buffer *blocks, u32 frame_bytes);
	int (*start_stream)(void *data, struct opto_block_buffer *blocks);
	void (*stop_stream)(void *data);
	void (*unprepare_stream)(void *data);
	void (*made_room)(void *data);
	void *data;
};

/* The registers of the same names, which change only with the bitstream */
struct opto_identity {
	u32 id;
	u32 version;
	u32 limit;
	u32 features;
};

/**
 * struct opto_capture - one core; the first member of its driver's state
 * @dev: its device
 * @sensor: its kind
 * @bus: the way to it
 * @identity: what its registers say of it
 * @channels: its samples, then the temperature
 * @info: its IIO callbacks
 * @blocks: its IIO buffer
 * @supply: @sensor's, then any that its driver has added
 * @num_supplies: how many
 * @supply_fall_us: how long the slowest takes to discharge
 * @thermometer: the sensor's temperature, or NULL
 * @poll: reads @thermometer
 * @follow_time: keeps the epoch right
 * @owner: the program that has the sensor
 * @lock: guards the core, the supplies and all members below
 * @halted: the system is shutting down, so nothing may start
 * @capturing: the buffer is enabled
 * @running: the core has been started
 * @failed: this capture can give no more frames, and is about to be ended
 * @unsettled: the core's registers may not have @settings, so it must stay on HOLD
 * @keep_powered: the supplies stay on between captures
 * @claimed: they do so for now, since a program has the camera and may start it again
 * @millikelvin: the temperature as last read, or 0
 * @ticks: those that the core has counted since its start
 * @ticks_raw_ns: when that was so, by the host's unadjusted clock
 * @table: for the core's table, or NULL
 * @want: the parameters as they were written
 * @unclaimed: as they were before @owner claimed the sensor
 * @achieved: as they read back
 * @settings: for the core
 */
struct opto_capture {
	struct device *dev;
	const struct opto_sensor *sensor;
	struct opto_bus bus;
	struct opto_identity identity;
	struct iio_chan_spec channels[2];
	struct iio_info info;
	struct opto_block_buffer blocks;
	struct opto_supply supply[OPTO_MAX_SUPPLIES];
	unsigned int num_supplies;
	u32 supply_fall_us;
	struct iio_channel *thermometer;
	struct delayed_work poll;
	struct delayed_work follow_time;
	struct opto_owner owner;

	struct mutex lock; /* see above */
	bool halted;
	bool capturing;
	bool running;
	bool failed;
	bool unsettled;
	bool keep_powered;
	bool claimed;
	u32 millikelvin;
	u64 ticks;
	u64 ticks_raw_ns;
	const u32 *table;
	u64 want[OPTO_MAX_PARAMS];
	u64 unclaimed[OPTO_MAX_PARAMS];
	u64 achieved[OPTO_MAX_PARAMS];
	u32 settings[OPTO_NUM_SETTINGS];
};

/* For the buses' glue */
int devm_opto_capture_register(struct device *dev, const struct opto_sensor *sensor,
			       const struct opto_bus *bus);
void opto_capture_shutdown(struct device *dev);
extern const struct dev_pm_ops opto_capture_pm_ops;

/* capture-params.c */
int opto_setup_params(struct opto_capture *cap);

/* capture-owner.c */
int opto_setup_owner(struct iio_dev *indio_dev);
ssize_t opto_read_owner(struct iio_dev *indio_dev, uintptr_t private,
			const struct iio_chan_spec *chan, char *buf);
ssize_t opto_write_owner(struct iio_dev *indio_dev, uintptr_t private,
			 const struct iio_chan_spec *chan, const char *buf, size_t len);
ssize_t opto_read_owner_time(struct iio_dev *indio_dev, uintptr_t private,
			     const struct iio_chan_spec *chan, char *buf);
ssize_t opto_write_owner_time(struct iio_dev *indio_dev, uintptr_t private,
			      const struct iio_chan_spec *chan, const char *buf, size_t len);

/* capture-thermometer.c */
int opto_setup_thermometer(struct opto_capture *cap);
int opto_read_temperature(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			  int *val, int *val2, long mask);

/* capture-time.c */
int opto_setup_time(struct opto_capture *cap);
void opto_begin_epoch(struct opto_capture *cap);

/* capture-control.c; all but the first need the lock. */
int opto_identify(struct opto_capture *cap);
int opto_change_settings(struct opto_capture *cap, const u32 *settings);
int opto_capture_apply(struct opto_capture *cap, const u64 *want);
bool opto_capture_has_failed(struct opto_capture *cap);
int opto_power_up(struct opto_capture *cap);
void opto_power_down(struct opto_capture *cap);
int opto_keep_powered(struct opto_capture *cap, bool keep);
int opto_start(struct opto_capture *cap);
void opto_stop(struct opto_capture *cap);

/* capture-supplies.c; switching needs the lock. */
int opto_setup_supplies(struct opto_capture *cap);
int opto_add_supply(struct opto_capture *cap, const char *name);
int opto_supplies_on(struct opto_capture *cap, unsigned int count);
int opto_supplies_off(struct opto_capture *cap);

/* capture-properties.c */
int opto_read_property(struct device *dev, const char *name, u32 *value, u32 lo, u32 hi);

#endif
