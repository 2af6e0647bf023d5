/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One IIO device through libiio, local or remote. At exit its buffer is
 * stopped and the attributes that were written get their old values back. If a
 * remote board goes silent, the tool ends and names those that it could not put back.
 */
#ifndef LIB_IIODEV_H
#define LIB_IIODEV_H

#include <iio.h>

#include <opto/types.h>

#define IIODEV_VALUE_SIZE	512

/* Open the device with the name, ID or label @which; if NULL, the first @driver. */
struct iio_device *iiodev_open(const char *uri, const char *driver, const char *which);
struct iio_channel *iiodev_channel(const char *id);

bool iiodev_has_attr(const char *attr);
/* It is fatal if the driver is too old to have @attr; @what names the feature that needs it. */
void iiodev_require_attr(const char *attr, const char *what);
bool iiodev_has_channel(const char *id);
/* Whether the device has @attr, and lists the word @value in its _available */
bool iiodev_offers(const char *attr, const char *value);
/* @channel is NULL for an attribute of the device. Return: @value. */
const char *iiodev_read(const char *channel, const char *attr, char *value);
double iiodev_read_number(const char *channel, const char *attr);
/* The upper end of a "[min step max]" attribute */
double iiodev_read_max(const char *channel, const char *attr);
/* Keep the value to put back now, since a write to another attribute is about to change it. */
void iiodev_remember(const char *attr);
__printf(3, 4) void iiodev_write(const char *channel, const char *attr, const char *fmt, ...);
/* Leave every attribute that has been written so far as it is at exit. */
void iiodev_keep_settings(void);

/* Return: whether a trigger paces the device. */
bool iiodev_has_trigger(void);
/* Start the enabled channels. A @timeout_ms of 0 waits for ever. */
struct iio_buffer *iiodev_start(size_t samples, unsigned int blocks, unsigned int timeout_ms);
/* Return: the bytes now in the buffer, or 0 on Ctrl-C. */
size_t iiodev_refill(void);
void iiodev_stop(void);

#endif
