/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * One IIO device through libiio, local or remote, with waits that always end: for a caller
 * that has given up, and for a board that has gone silent.
 *
 * Only listing and opening leave a message. The others return what libiio does, or BOARD_SILENT.
 */
#ifndef LIBOPTO_CONNECTION_H
#define LIBOPTO_CONNECTION_H

#include <lib/opto/base/kept.h>
#include <lib/opto/base/settings.h>

#include "keeper.h"
#include "watchdog.h"

#define IIODEV_VALUE_SIZE	512

/* What has an attribute: a channel, or else a trigger, or else the connection's device */
struct attr_site {
	struct iio_channel *channel;
	struct iio_device *trigger;
};

/* How a capture's data comes */
struct stream_plan {
	/* The samples in one refill, and how many such blocks the kernel holds */
	size_t samples;
	unsigned int blocks;
	/* How long a refill may take; 0 for ever */
	unsigned int timeout_ms;
	/* A refill can take over a second although all is well. */
	bool long_gaps;
};

/* The arguments and results of a call, which can outlive its caller */
struct request {
	struct attr_site site;
	char attr[80];
	char value[IIODEV_VALUE_SIZE];
	/* A buffer that has just been made, or that is to be destroyed */
	struct iio_buffer *buffer;
};

struct connection {
	struct context *ctx;
	/* NULL for a device of this machine */
	const char *uri;
	struct iio_context *context;
	struct iio_device *device;
	/* The same device, for the buffer. Over a network it has a context of its own. */
	struct iio_context *stream_context;
	struct iio_device *stream_device;
	struct iio_buffer *buffer;
	struct watchdog watchdog;
	struct keeper keeper;
	struct request request;
	struct stream_plan plan;
	/* A refill has been begun, and its caller is to come back for it. */
	bool refilling;
	struct stopwatch refill_time;
};

static inline bool is_network(const char *uri)
{
	return !strncmp(uri, "ip:", strlen("ip:"));
}

/* Return: what picks @device among others: its label, or else its ID. */
const char *device_name(const struct iio_device *device);

/* Add the devices of @driver to @names, and claim none. @kept has the texts. */
int connection_list(struct context *ctx, const char *uri, const char *driver,
		    struct string_list *names, struct kept_text **kept);

/* Open the device with the name, ID or label @which; if NULL, the first of @driver. */
int connection_open(struct context *ctx, const char *uri, const char *driver, const char *which,
		    struct connection **result);
void connection_close(struct connection *c);

/* Have @run take the connection, whose @request is then this one. */
ssize_t connection_call(struct connection *c, ssize_t (*run)(void *data),
			const struct request *request);

ssize_t connection_read(struct connection *c, struct attr_site site, const char *attr,
			char value[IIODEV_VALUE_SIZE]);
ssize_t connection_write(struct connection *c, struct attr_site site, const char *attr,
			 const char *value);

/* Write the attribute "owner", from a thread that lives as long as the connection. */
ssize_t connection_write_owner(struct connection *c, const char *name);

/* @trigger can be NULL, for none. */
int connection_set_trigger(struct connection *c, struct iio_device *trigger);

#endif
