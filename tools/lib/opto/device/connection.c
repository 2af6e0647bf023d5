// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/opto/base/clock.h>

#include "connection.h"
#include "diagnose.h"

/* With no host, libiio would search the network for one. */
static bool lacks_host(const char *uri)
{
	const char *address;

	if (!is_network(uri))
		return false;

	address = uri + strlen("ip:");

	return !*address || strrchr(address, ':') == address || !strncmp(address, "[]", 2);
}

static int open_remote_context(struct connection *c)
{
	char *copy;
	int error;

	if (lacks_host(c->uri))
		return ctx_bad_option(c->ctx, "--uri needs a host, as in ip:192.168.1.20");

	/* libiio cuts the port off the string that it is given. */
	copy = strdup(c->uri);
	if (!copy)
		return ctx_no_memory(c->ctx);

	c->context = iio_create_context_from_uri(copy);
	error = errno;
	free(copy);
	if (c->context)
		return 0;

	/* libiio gives EPIPE for a time-out, and the resolver's own codes for a bad name. */
	if (error == EPIPE)
		return ctx_error(c->ctx, BOARD_SILENT,
				 "the board at %s is silent", c->uri);
	if (error == -EAI_NONAME)
		return ctx_error(c->ctx, -EHOSTUNREACH,
				 "cannot reach %s: no such host, or not of the form ip:HOST[:PORT]",
				 c->uri);

	errno = error;

	return ctx_errno(c->ctx,
			 "cannot reach %s: %m; the form is ip:HOST[:PORT], and iiod must run there",
			 c->uri);
}

static int open_local_context(struct connection *c, const char *driver)
{
	c->context = iio_create_local_context();
	if (c->context)
		return 0;

	if (errno == ENOENT)
		return diagnose_no_device(c->ctx, driver, driver);

	return ctx_errno(c->ctx, "cannot list the IIO devices: %m");
}

static int explain_missing_device(struct connection *c, const char *driver, const char *which)
{
	if (iio_context_find_device(c->context, driver))
		return ctx_error(c->ctx, -ENODEV,
				 "no IIO device is called '%s'; iio_info lists them", which);

	if (c->uri)
		return ctx_error(c->ctx, -ENODEV,
				 "no %s found at %s: restart iiod there if it started before the driver; or run this on the board, without --uri, to see why",
				 driver, c->uri);

	return diagnose_no_device(c->ctx, driver, driver);
}

static int find_device(struct connection *c, const char *driver, const char *which)
{
	const char *name;
	int ret;

	if (c->uri)
		ret = open_remote_context(c);
	else
		ret = open_local_context(c, driver);
	if (ret)
		return ret;

	c->device = iio_context_find_device(c->context, which);
	if (!c->device)
		return explain_missing_device(c, driver, which);

	name = iio_device_get_name(c->device);
	if (!name || strcmp(name, driver))
		return ctx_error(c->ctx, -ENODEV, "%s is not a %s", which, driver);

	return 0;
}

static void release(void *data)
{
	struct connection *c = data;
	struct iio_buffer *left_over = c->buffer ?: c->request.buffer;

	if (left_over) {
		iio_buffer_cancel(left_over);
		iio_buffer_destroy(left_over);
	}

	if (c->stream_context)
		iio_context_destroy(c->stream_context);
	if (c->context)
		iio_context_destroy(c->context);
	keeper_end(&c->keeper);
	free(c);
}

static const char *remote_uri(const char *uri)
{
	return uri && strcmp(uri, "local:") ? uri : NULL;
}

const char *device_name(const struct iio_device *device)
{
	return iio_device_get_label(device) ?: iio_device_get_id(device);
}

static int list_devices(struct connection *c, const char *driver, struct string_list *names,
			struct kept_text **kept)
{
	for (unsigned int i = 0; i < iio_context_get_devices_count(c->context); i++) {
		const struct iio_device *device = iio_context_get_device(c->context, i);

		if (strcmp(iio_device_get_name(device) ?: "", driver) ||
		    names->count == STRING_LIST_MAX)
			continue;

		names->item[names->count] = kept_add(kept, device_name(device));
		if (!names->item[names->count])
			return ctx_no_memory(c->ctx);

		names->count++;
	}

	return 0;
}

int connection_list(struct context *ctx, const char *uri, const char *driver,
		    struct string_list *names, struct kept_text **kept)
{
	struct connection c = { .ctx = ctx, .uri = remote_uri(uri) };
	int ret;

	/* A machine with no IIO at all has an empty list. */
	if (!c.uri && access("/sys/bus/iio", F_OK))
		return 0;

	ret = c.uri ? open_remote_context(&c) : open_local_context(&c, driver);
	if (ret)
		return ret;

	ret = list_devices(&c, driver, names, kept);
	iio_context_destroy(c.context);

	return ret;
}

int connection_open(struct context *ctx, const char *uri, const char *driver, const char *which,
		    struct connection **result)
{
	s64 began = monotonic_ns();
	struct connection *c;
	int ret;

	c = calloc(1, sizeof(*c));
	if (!c)
		return ctx_no_memory(ctx);

	c->ctx = ctx;
	c->uri = remote_uri(uri);

	/* In its last step of connecting, libiio waits for a silent board and then goes on. */
	ret = find_device(c, driver, which ?: driver);
	if (!ret && watchdog_init(&c->watchdog, c->device, monotonic_ns() - began))
		ret = ctx_errno(ctx, "cannot use %s: %m", driver);
	if (ret) {
		release(c);
		return ret;
	}

	*result = c;

	return 0;
}

void connection_close(struct connection *c)
{
	/* A refill from a silent board could otherwise wait for ever. */
	if (c->buffer)
		iio_buffer_cancel(c->buffer);

	watchdog_release(&c->watchdog, release, c);
}

/* The request belongs to a call that a silent board has kept, so no new one may be made. */
ssize_t connection_call(struct connection *c, ssize_t (*run)(void *data),
			const struct request *request)
{
	if (c->watchdog.silent)
		return BOARD_SILENT;

	c->request = *request;
	if (!c->uri)
		return run(c);

	return watchdog_call(&c->watchdog, run, c);
}

static ssize_t run_read(void *data)
{
	struct connection *c = data;
	struct request *r = &c->request;

	if (r->site.channel)
		return iio_channel_attr_read(r->site.channel, r->attr, r->value,
					     sizeof(r->value));

	return iio_device_attr_read(r->site.trigger ?: c->device, r->attr, r->value,
				    sizeof(r->value));
}

static struct request attr_request(struct attr_site site, const char *attr, const char *value)
{
	struct request request = { .site = site };

	snprintf(request.attr, sizeof(request.attr), "%s", attr);
	snprintf(request.value, sizeof(request.value), "%s", value);

	return request;
}

ssize_t connection_read(struct connection *c, struct attr_site site, const char *attr,
			char value[IIODEV_VALUE_SIZE])
{
	struct request request = attr_request(site, attr, "");
	ssize_t ret;

	ret = connection_call(c, run_read, &request);
	if (ret >= 0)
		memcpy(value, c->request.value, IIODEV_VALUE_SIZE);

	return ret;
}

static ssize_t run_write(void *data)
{
	struct connection *c = data;
	struct request *r = &c->request;

	if (r->site.channel)
		return iio_channel_attr_write(r->site.channel, r->attr, r->value);

	return iio_device_attr_write(r->site.trigger ?: c->device, r->attr, r->value);
}

ssize_t connection_write(struct connection *c, struct attr_site site, const char *attr,
			 const char *value)
{
	struct request request = attr_request(site, attr, value);

	return connection_call(c, run_write, &request);
}

static ssize_t run_write_by_keeper(void *data)
{
	struct connection *c = data;

	return keeper_call(&c->keeper, run_write, c);
}

ssize_t connection_write_owner(struct connection *c, const char *name)
{
	struct request request = attr_request((struct attr_site) { }, "owner", name);

	/* On a remote board, iiod has such a thread for each connection. */
	return connection_call(c, c->uri ? run_write : run_write_by_keeper, &request);
}

static ssize_t run_set_trigger(void *data)
{
	struct connection *c = data;

	return iio_device_set_trigger(c->device, c->request.site.trigger);
}

int connection_set_trigger(struct connection *c, struct iio_device *trigger)
{
	return connection_call(c, run_set_trigger, &(struct request) { .site.trigger = trigger });
}
