/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The line sensor, set up as its options say.
 */
#ifndef LIBOPTO_LINE_SENSOR_H
#define LIBOPTO_LINE_SENSOR_H

#include "backend.h"

/* Once *@result is set, the caller closes it whatever comes. */
int sensor_open(struct context *ctx, const struct line_config *config, struct sensor **result);

/* Give a stopped sensor other settings. */
int sensor_set_up(struct sensor *sensor, const struct line_config *config);

/* Leave @sensor, which can be NULL, idle and as it was found. Return: as iiodev_close(). */
int sensor_close(struct sensor *sensor);

/* Return: the nanoseconds that a chosen integration may take at @rate lines a second. */
u32 longest_integration_at(double rate);

/* Take one line of 8 bits, and raise a doubt if it is saturated. */
int sensor_check_light(struct sensor *sensor);

/* With @single, the caller reads only one line. */
int sensor_start(struct sensor *sensor, bool single);

/* Return: 1, or an error. After -EAGAIN the caller can ask again. */
int sensor_read(struct sensor *sensor, struct line *line);

int sensor_stop(struct sensor *sensor);

/* Take one line with the present settings. */
int sensor_snap(struct sensor *sensor, struct line *line);

#endif
