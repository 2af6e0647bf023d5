// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "stream.h"

/* libiio prints errors for a refill that is cancelled, so one that is nearly done may end. */
#define GRACE_TICKS	(250 / TICK_MS)
/* libiio gives a call up after this, which is well after the watchdog has. */
#define CALL_TIMEOUT_MS	10000

static ssize_t run_connect_again(void *data)
{
	struct connection *c = data;

	iio_context_set_timeout(c->context, CALL_TIMEOUT_MS);
	c->stream_context = iio_create_context_from_uri(c->request.value);

	return c->stream_context ? 0 : -errno;
}

static void copy_choice_of_channels(struct connection *c)
{
	for (unsigned int i = 0; i < iio_device_get_channels_count(c->stream_device); i++) {
		struct iio_channel *channel = iio_device_get_channel(c->stream_device, i), *chosen;

		chosen = iio_device_find_channel(c->device, iio_channel_get_id(channel), false);
		if (chosen && iio_channel_is_enabled(chosen))
			iio_channel_enable(channel);
		else
			iio_channel_disable(channel);
	}
}

/*
 * A buffer must wait without a time-out, and libiio has only one for a whole context. A call that
 * a silent board holds up there would keep its thread and its socket for ever. So attributes and
 * pings stay on a context that times out. USB and serial ports allow no second one.
 */
static int open_stream_device(struct connection *c)
{
	struct request request = { };
	int ret;

	if (!c->uri || !is_network(c->uri)) {
		c->stream_device = c->device;
		return 0;
	}

	snprintf(request.value, sizeof(request.value), "%s", c->uri);
	ret = c->stream_context ? 0 : connection_call(c, run_connect_again, &request);
	if (ret)
		return ret;

	c->stream_device = iio_context_find_device(c->stream_context, iio_device_get_id(c->device));
	if (!c->stream_device)
		return -ENODEV;

	copy_choice_of_channels(c);

	return 0;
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

	return iio_context_set_timeout(c->stream_context ?: c->context, 0);
}

static ssize_t run_create_buffer(void *data)
{
	struct connection *c = data;

	c->request.buffer = iio_device_create_buffer(c->stream_device, c->plan.samples, false);

	return c->request.buffer ? 0 : -errno;
}

int stream_start(struct connection *c, const struct stream_plan *plan)
{
	const struct request plain = { };
	int ret;

	if (c->watchdog.silent)
		return BOARD_SILENT;

	ret = open_stream_device(c);
	if (ret)
		return ret;

	c->plan = *plan;

	/* The defaults serve an iiod that refuses these two, and a silence shows below. */
	connection_call(c, run_set_blocks, &plain);
	connection_call(c, run_lift_timeout, &plain);

	ret = connection_call(c, run_create_buffer, &plain);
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

/* A call that has no time-out, and cannot be cancelled, is made only just after an answer. */
static bool may_call_stream(struct connection *c)
{
	return !c->stream_context || board_answers(c->device);
}

static ssize_t run_refill(void *data)
{
	struct connection *c = data;

	/* Each client that connects sets iiod's time-out to 2.5 s again. */
	if (c->plan.long_gaps && may_call_stream(c))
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
	const struct errand *call = &c->watchdog.call;
	const struct awaited block = { .fd = call->ended_fd, .fetched_ns = &call->ended_ns };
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

		ret = ctx_await(c->ctx, block);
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

ssize_t stream_refill(struct connection *c)
{
	if (c->uri)
		return refill_remote(c);

	return refill_local(c);
}

ptrdiff_t stream_offset(const struct connection *c, const char *id)
{
	const struct iio_channel *channel = iio_device_find_channel(c->stream_device, id, false);

	return (u8 *)iio_buffer_first(c->buffer, channel) - (u8 *)iio_buffer_start(c->buffer);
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

	if (!may_call_stream(c))
		iio_buffer_cancel(c->request.buffer);

	iio_buffer_destroy(c->request.buffer);
	c->request.buffer = NULL;

	return 0;
}

int stream_stop(struct connection *c)
{
	struct request destruction = { .buffer = c->buffer };

	if (c->refilling && c->uri)
		end_remote_refill(c);
	c->refilling = false;

	if (c->watchdog.silent)
		return BOARD_SILENT;

	c->buffer = NULL;

	return connection_call(c, run_destroy_buffer, &destruction);
}
