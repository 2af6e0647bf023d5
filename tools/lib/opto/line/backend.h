/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The line sensor as its two backends give it: through its driver, or through spidev.
 */
#ifndef LIBOPTO_LINE_BACKEND_H
#define LIBOPTO_LINE_BACKEND_H

#include <lib/opto/base/context.h>
#include <opto/mlx75306-frame.h>

#include "config.h"

/* About how long the read-out of a whole line takes */
#define LINE_READOUT_NS	(110 * NSEC_PER_USEC)

struct line {
	/* By pixel number: the window, the zebra pixel and the dark pixel */
	u8 pixel[MLX75306_NUM_PIXELS + 1];
	/* A backend gives the lowest 32 bits, and sensor_read() adds the rest. */
	u64 count;
	/* End of integration; on the real-time clock, unless the driver is told otherwise */
	s64 timestamp_ns;
	/* What this line was exposed with */
	u32 integration_ns;
	u8 temp;
};

struct sensor;

struct sensor_ops {
	/* If set, this hands the trigger and the rate on. */
	int (*set_pace)(struct sensor *sensor, const struct line_config *config);
	int (*start)(struct sensor *sensor);
	int (*read)(struct sensor *sensor, struct line *line);
	int (*stop)(struct sensor *sensor);
	/* Let a capture go on with the integration that the settings now have. */
	int (*retime)(struct sensor *sensor);
	/* Unchecked read-outs, in place of start(), read() and stop(). dump() gives the length. */
	int (*start_dump)(struct sensor *sensor);
	int (*dump)(struct sensor *sensor, u8 *bytes);
	/* This frees the sensor, whatever it returns. */
	int (*close)(struct sensor *sensor);
};

struct sensor {
	struct context *ctx;
	const struct sensor_ops *ops;
	/* What picks this sensor among others */
	const char *name;
	/* The board decides these: by its FrameReady wire, and by whether its chip is marginal. */
	u32 board_max_integration_ns;
	bool board_is_tolerant;

	/* These take effect at the next start. */
	struct mlx75306_settings settings;
	u32 max_integration_ns;
	/* Only one line will be read, so no block of them is to be waited for. */
	bool single;
	/* The time from one line to the next; 0 if they come as fast as they can, or unforeseen */
	s64 period_ns;
	/* Frames that came with an analogue fault, up to the last stop */
	u64 tolerated;
	u64 next_count;
};

/* Once *@result is set, the caller closes it whatever comes. */
int sensor_open_iio(struct context *ctx, const struct line_config *config, struct sensor **result);
int sensor_open_spidev(struct context *ctx, const char *path, const char *gpio, u32 hz,
		       struct sensor **result);

/* About how far apart the lines are, unless a trigger of unknown rate paces them */
static inline s64 sensor_period_ns(const struct sensor *sensor)
{
	return max(sensor->period_ns, sensor->settings.integration_ns + LINE_READOUT_NS);
}

/* Return: the first count from @expected on whose lowest 32 bits are @low. */
static inline u64 line_count_after(u64 expected, u32 low)
{
	return expected + (u32)(low - expected);
}

#endif
