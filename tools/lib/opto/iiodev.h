/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An IIO device that is left as it was found. Closing it stops its buffer, and gives the
 * attributes that were written their old values back. If a remote board goes silent, the
 * error names those that could not be put back.
 *
 * Wherever a @channel is named, NULL stands for the device itself.
 */
#ifndef LIBOPTO_IIODEV_H
#define LIBOPTO_IIODEV_H

#include "connection.h"

struct iiodev;

/* An attribute of the device, and what to write to it */
struct attr_value {
	const char *attr, *value;
};

/* Open the device with the name, ID or label @which; if NULL, the first of @driver. */
int iiodev_open(struct context *ctx, const char *uri, const char *driver, const char *which,
		struct iiodev **result);

/* @dev can be NULL. It is freed even if this fails, which only a new silence makes it do. */
int iiodev_close(struct iiodev *dev);

int iiodev_find_channel(struct iiodev *dev, const char *id, struct iio_channel **channel);
int iiodev_enable_channel(struct iiodev *dev, const char *id, bool enable);
bool iiodev_has_channel(const struct iiodev *dev, const char *id);
bool iiodev_has_attr(const struct iiodev *dev, const char *attr);

/* Fail if the driver is too old to have @attr; @what names the feature that needs it. */
int iiodev_require_attr(struct iiodev *dev, const char *attr, const char *what);

/* Return: 1 if the device has @attr and lists the word @value in its _available; 0; an error. */
int iiodev_offers(struct iiodev *dev, const char *attr, const char *value);

/* Return: 1 if a trigger paces the device, 0 if none does, or an error. */
int iiodev_has_trigger(struct iiodev *dev);

int iiodev_read(struct iiodev *dev, const char *channel, const char *attr,
		char value[IIODEV_VALUE_SIZE]);
int iiodev_read_number(struct iiodev *dev, const char *channel, const char *attr, double *number);

/* Read the upper end of a "[min step max]" attribute. */
int iiodev_read_max(struct iiodev *dev, const char *channel, const char *attr, double *number);

/* Keep the values to put back now, since a write to another attribute is about to change them. */
int iiodev_remember(struct iiodev *dev, const char * const *attrs, size_t count);

__printf(4, 5) int iiodev_write(struct iiodev *dev, const char *channel, const char *attr,
				const char *fmt, ...);

/* Write attributes in turn, of which each can change what the others read back. */
int iiodev_write_all(struct iiodev *dev, const struct attr_value *values, size_t count);

/* Let every attribute that has been written so far stay as it is. */
void iiodev_keep_settings(struct iiodev *dev);

/* Start the enabled channels. A @timeout_ms of 0 waits for ever. */
int iiodev_start(struct iiodev *dev, size_t samples, unsigned int blocks, unsigned int timeout_ms);
struct iio_buffer *iiodev_buffer(const struct iiodev *dev);

/* Return: the bytes now in the buffer, or an error. After -EAGAIN the wait can be resumed. */
ssize_t iiodev_refill(struct iiodev *dev);
int iiodev_stop(struct iiodev *dev);

#endif
