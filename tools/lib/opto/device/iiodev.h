/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An IIO device that this program alone has, from opening to closing. The driver keeps that
 * claim. However the program ends, the driver stops the capture and puts the settings back.
 *
 * Wherever a @channel is named, NULL stands for the device itself.
 */
#ifndef LIBOPTO_IIODEV_H
#define LIBOPTO_IIODEV_H

#include "stream.h"

struct iiodev;

/*
 * Claim the device with the name, ID or label @which; if NULL, the first of @driver. Once *@result
 * is set, the caller closes it whatever comes.
 */
int iiodev_open(struct context *ctx, const char *uri, const char *driver, const char *which,
		struct iiodev **result);

/* @dev can be NULL. It is freed even if this fails, which only a new silence makes it do. */
int iiodev_close(struct iiodev *dev);

/* Return: its label, or else its ID. */
const char *iiodev_name(const struct iiodev *dev);

bool iiodev_has_channel(const struct iiodev *dev, const char *id);
int iiodev_enable_channel(struct iiodev *dev, const char *id, bool enable);

/* Return: 1 if the device lists the word @value in @attr's _available; 0; or an error. */
int iiodev_offers(struct iiodev *dev, const char *attr, const char *value);

/*
 * Let the trigger @name pace the device; NULL for none. Unless @hz is 0, the trigger gets that
 * frequency until the next call, or until the device is closed.
 */
int iiodev_set_trigger(struct iiodev *dev, const char *name, double hz);

int iiodev_read(struct iiodev *dev, const char *channel, const char *attr,
		char value[IIODEV_VALUE_SIZE]);
int iiodev_read_number(struct iiodev *dev, const char *channel, const char *attr, double *number);

/* Read the upper end of a "[min step max]" attribute. */
int iiodev_read_max(struct iiodev *dev, const char *channel, const char *attr, double *number);

__printf(4, 5) int iiodev_write(struct iiodev *dev, const char *channel, const char *attr,
				const char *fmt, ...);

/* Start the enabled channels. */
int iiodev_start(struct iiodev *dev, const struct stream_plan *plan);

/* After that: the buffer's bytes, and where an enabled channel is in each of its samples */
const u8 *iiodev_data(const struct iiodev *dev);
ptrdiff_t iiodev_offset(const struct iiodev *dev, const char *id);

/* Return: the bytes now in the buffer, or an error. After -EAGAIN the wait can be resumed. */
ssize_t iiodev_refill(struct iiodev *dev);
int iiodev_stop(struct iiodev *dev);

#endif
