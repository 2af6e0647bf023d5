/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The sensor, through its driver or through spidev.
 */
#ifndef LINESCAN_SENSOR_H
#define LINESCAN_SENSOR_H

#include <lib/options.h>
#include <opto/mlx75306-frame.h>

struct line {
	/* By pixel number: the window, the zebra pixel and the dark pixel */
	u8 pixel[MLX75306_NUM_PIXELS + 1];
	u32 count;
	/* End of integration; on the real-time clock, unless the driver is told otherwise */
	s64 timestamp_ns;
	u8 temp;
};

struct sensor {
	/* Take effect at sensor_start() */
	struct mlx75306_settings settings;
	u32 max_integration_ns;
	/* A module from before settings.coarse, settings.tolerant and dumps */
	bool old_module;
	/* Since sensor_start() */
	u64 lost;
	/* Frames that came with an analogue fault, up to the last sensor_stop() */
	u64 tolerated;

	u32 next_count;
	void (*start)(struct sensor *sensor);
	bool (*read)(struct sensor *sensor, struct line *line);
	void (*stop)(struct sensor *sensor);
	/* Unchecked read-outs, in place of start(), read() and stop(). dump() gives the length. */
	void (*start_dump)(struct sensor *sensor);
	unsigned int (*dump)(struct sensor *sensor, u8 *bytes);
};

/* The names of the settings' values; each list ends with NULL. */
extern const char * const pattern_names[], * const direction_names[];
extern const char * const accuracy_names[], * const check_names[];

/* How to reach the sensor, and how to set it up */
extern const struct opt connection_options[], setting_options[];

/* As those options say. The sensor is left idle at exit. */
struct sensor *sensor_open(void);
void sensor_start(struct sensor *sensor);
/* Return: false on Ctrl-C. */
bool sensor_read(struct sensor *sensor, struct line *line);
void sensor_stop(struct sensor *sensor);
/* One line with the present settings */
void sensor_snap(struct sensor *sensor, struct line *line);

/* Give --window to a command that reads a file; without it, @first and @last are 0. */
void sensor_window_for_file(int *first, int *last);

struct sensor *sensor_open_iio(const char *uri, const char *device);
struct sensor *sensor_open_spidev(const char *path, const char *gpio, u32 hz);

static inline double celsius(u8 temp)
{
	return (temp + MLX75306_TEMP_OFFSET_TENTHS / 10.0) * MLX75306_TEMP_SCALE_MDEG / 1000;
}

/* Return: the bits on the wire for "8", "4", "2", "1.5" or "1". */
u8 parse_bits(const char *text);

#endif
