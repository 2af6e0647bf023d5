/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * One IIO device through libiio, local or remote, with waits that always end: for a caller
 * that has given up, and for a board that has gone silent.
 *
 * Only connection_open() leaves a message. The others return what libiio does, or BOARD_SILENT.
 */
#ifndef LIBOPTO_CONNECTION_H
#define LIBOPTO_CONNECTION_H

#include "watchdog.h"

#define IIODEV_VALUE_SIZE	512

/* The arguments and results of a call, which can outlive its caller */
struct request {
	/* NULL for an attribute of the device */
	struct iio_channel *channel;
	char attr[80];
	char value[IIODEV_VALUE_SIZE];
	size_t number;
	/* A buffer that has just been made, or that is to be destroyed */
	struct iio_buffer *buffer;
};

struct connection {
	struct context *ctx;
	/* NULL for a device of this machine */
	const char *uri;
	struct iio_context *context;
	struct iio_device *device;
	struct iio_buffer *buffer;
	struct watchdog watchdog;
	struct request request;
	unsigned int timeout_ms;
	/* A refill has been begun, at this time, and its caller is to come back for it. */
	bool refilling;
	s64 refill_began;
};

/* Open the device with the name, ID or label @which; if NULL, the first of @driver. */
int connection_open(struct context *ctx, const char *uri, const char *driver, const char *which,
		    struct connection **result);
void connection_close(struct connection *c);

ssize_t connection_read(struct connection *c, struct iio_channel *channel, const char *attr,
			char value[IIODEV_VALUE_SIZE]);
ssize_t connection_write(struct connection *c, struct iio_channel *channel, const char *attr,
			 const char *value);

/* Return: 1 if a trigger paces the device, 0 if none does, or an error. */
int connection_has_trigger(struct connection *c);

/* Start the enabled channels. A refill waits for @timeout_ms, or for ever if that is 0. */
int connection_start(struct connection *c, size_t samples, unsigned int blocks,
		     unsigned int timeout_ms);

/* Return: the bytes now in the buffer; or an error, as that of ctx_check_patience(). */
ssize_t connection_refill(struct connection *c);

/* After this, other calls wait for @timeout_ms. */
int connection_stop(struct connection *c, unsigned int timeout_ms);

#endif
