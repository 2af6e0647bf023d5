// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/opto/base/clock.h>

#include "connection.h"
#include "diagnose.h"

/* libiio prints errors for a refill that is cancelled, so one that is nearly done may end. */
#define GRACE_TICKS	(250 / TICK_MS)

/* With no host, libiio would search the network for one. */
static bool lacks_host(const char *uri)
{
	const char *address;

	if (strncmp(uri, "ip:", strlen("ip:")))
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
static ssize_t call(struct connection *c, ssize_t (*run)(void *data), const struct request *request)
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

	ret = call(c, run_read, &request);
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

	return call(c, run_write, &request);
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
	return call(c, c->uri ? run_write : run_write_by_keeper, &request);
}

static ssize_t run_set_trigger(void *data)
{
	struct connection *c = data;

	return iio_device_set_trigger(c->device, c->request.site.trigger);
}

int connection_set_trigger(struct connection *c, struct iio_device *trigger)
{
	return call(c, run_set_trigger, &(struct request) { .site.trigger = trigger });
}

static ssize_t run_set_blocks(void *data)
{
	struct connection *c = data;

	return iio_device_set_kernel_buffers_count(c->device, c->plan.blocks);
}

/*
 * iiod has one time-out for all its clients, so any value but "none" could end another's capture.
 * The refills below keep their own time.
 */
static ssize_t run_lift_timeout(void *data)
{
	struct connection *c = data;

	return iio_context_set_timeout(c->context, 0);
}

static ssize_t run_create_buffer(void *data)
{
	struct connection *c = data;

	c->request.buffer = iio_device_create_buffer(c->device, c->plan.samples, false);

	return c->request.buffer ? 0 : -errno;
}

int connection_start(struct connection *c, const struct stream_plan *plan)
{
	const struct request plain = { };
	int ret;

	if (c->watchdog.silent)
		return BOARD_SILENT;

	c->plan = *plan;

	/* The defaults serve an iiod that refuses these two, and a silence shows below. */
	call(c, run_set_blocks, &plain);
	call(c, run_lift_timeout, &plain);

	ret = call(c, run_create_buffer, &plain);
	if (ret)
		return ret;

	c->buffer = c->request.buffer;
	c->request.buffer = NULL;
	if (c->uri)
		return 0;

	/* libiio's own wait for local data goes on through signals, so refill_local() waits. */
	return iio_buffer_set_blocking_mode(c->buffer, false);
}

static bool is_overdue(struct connection *c)
{
	return c->plan.timeout_ms &&
	       stopwatch_look(&c->refill_time) > (s64)c->plan.timeout_ms * NSEC_PER_MSEC;
}

static ssize_t refill_local(struct connection *c)
{
	const struct awaited data = { .fd = iio_buffer_get_poll_fd(c->buffer) };
	int waited;
	ssize_t ret;

	if (!c->refilling)
		stopwatch_reset(&c->refill_time);

	/* Less than a block does not wake the wait, so the buffer is asked whatever came of it. */
	do {
		waited = ctx_await(c->ctx, data);

		ret = iio_buffer_refill(c->buffer);
		c->refilling = ret == -EAGAIN;
		if (!c->refilling)
			return ret;

		if (is_overdue(c))
			return -ETIMEDOUT;

		ret = waited > 0 ? ctx_check_patience(c->ctx) : waited;
	} while (!ret);

	return ret;
}

static ssize_t run_refill(void *data)
{
	struct connection *c = data;

	/* Each client that connects sets iiod's time-out to 2.5 s again. */
	if (c->plan.long_gaps)
		run_lift_timeout(c);

	return iio_buffer_refill(c->buffer);
}

static ssize_t explain_remote_error(struct connection *c, ssize_t error)
{
	if (error == BOARD_SILENT)
		return error;

	if (is_overdue(c))
		return -ETIMEDOUT;
	if (error == -ETIMEDOUT && c->plan.long_gaps)
		return TIMEOUT_SHORTENED;

	/* To the caller, EAGAIN means that its own time is up and that it may come back. */
	return error == -EAGAIN ? -ETIMEDOUT : error;
}

static ssize_t refill_remote(struct connection *c)
{
	ssize_t ret;

	if (!c->refilling) {
		ret = watchdog_begin(&c->watchdog, run_refill, c);
		if (ret)
			return ret;

		c->refilling = true;
		stopwatch_reset(&c->refill_time);
	}

	while (!watchdog_look(&c->watchdog, &ret)) {
		if (is_overdue(c))
			iio_buffer_cancel(c->buffer);

		ret = ctx_await(c->ctx, (struct awaited) { .fd = c->watchdog.call.ended_fd });
		if (ret < 0)
			return ret;
	}
	c->refilling = false;
	if (ret > 0)
		return ret;

	/* Closing the buffer would otherwise wait for an answer that may not come. */
	iio_buffer_cancel(c->buffer);

	return explain_remote_error(c, ret);
}

ssize_t connection_refill(struct connection *c)
{
	if (c->uri)
		return refill_remote(c);

	return refill_local(c);
}

static void end_remote_refill(struct connection *c)
{
	ssize_t unused;

	for (int tick = 0; !watchdog_wait(&c->watchdog, &unused); tick++)
		if (tick == GRACE_TICKS)
			iio_buffer_cancel(c->buffer);
}

static ssize_t run_destroy_buffer(void *data)
{
	struct connection *c = data;

	iio_buffer_destroy(c->request.buffer);
	c->request.buffer = NULL;

	return 0;
}

int connection_stop(struct connection *c)
{
	struct request destruction = { .buffer = c->buffer };

	if (c->refilling && c->uri)
		end_remote_refill(c);
	c->refilling = false;

	if (c->watchdog.silent)
		return BOARD_SILENT;

	c->buffer = NULL;

	return call(c, run_destroy_buffer, &destruction);
}
