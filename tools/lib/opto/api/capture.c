// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Starting, pausing and waiting for results. To the program there is one run of results, which
 * the device makes in as many captures as the pauses and the changes of settings call for.
 */

#include <lib/opto/base/clock.h>

#include "capture.h"

static int require_sensor(struct opto *handle)
{
	if (!handle->kind->next)
		return ctx_bad_option(&handle->ctx, "that takes a sensor, and this is %s",
				      handle->kind->name);

	return 0;
}

static bool has_at_most_left(const struct opto *handle, int results)
{
	int count = handle->config.count;

	return count && handle->progress.results + results >= (u64)count;
}

/* Have the device expose, if it should and does not. */
static int resume(struct opto *handle)
{
	s64 deadline_ns = handle->ctx.deadline_ns;
	int ret;

	if (handle->capturing || handle->config.file || !handle_wants_results(handle))
		return 0;

	handle->is_single = handle->state == HANDLE_PAUSED || has_at_most_left(handle, 1);
	handle->progress.first_sequence = handle->progress.next_sequence;
	handle->result = RESULT_NONE;

	/* A start cannot be given up and taken up again. */
	handle->ctx.deadline_ns = 0;
	ret = handle->kind->start(handle, handle->is_single);
	handle->ctx.deadline_ns = deadline_ns;
	if (ret)
		return handle_end(handle, ret);

	handle->capturing = true;
	lag_reset(&handle->lag, monotonic_ns(), handle->period * NSEC_PER_SEC);

	return 0;
}

/* The capture goes on also if the options are refused. */
static int prepare(struct opto *handle)
{
	int refusal = handle_prepare(handle);

	if (!refusal || !handle_is_open(handle))
		return refusal;

	return handle_require_owner(handle) ?: resume(handle) ?: refusal;
}

static int apply(struct opto *handle)
{
	return prepare(handle) ?: resume(handle);
}

int opto_open(struct opto *handle)
{
	return public_call(handle, apply(handle));
}

int opto_apply(struct opto *handle)
{
	/* With nothing to do, the descriptor must not wake a program that polls. */
	if (handle_is_open(handle))
		return handle->has_changes ? opto_open(handle) : handle_require_owner(handle);

	return handle->state == HANDLE_ENDED && !handle->has_changes ? 0 : handle_refuse(handle);
}

static int start(struct opto *handle)
{
	int ret;

	ret = require_sensor(handle) ?: prepare(handle);
	if (ret)
		return ret;

	handle->state = HANDLE_RUNNING;

	return resume(handle);
}

int opto_start(struct opto *handle)
{
	return public_call(handle, start(handle));
}

int opto_pause(struct opto *handle)
{
	int ret;

	if (!handle_is_open(handle))
		return handle->state == HANDLE_ENDED ? 0 : handle_refuse(handle);

	ret = handle_require_owner(handle);
	if (ret)
		return ret;

	handle->state = HANDLE_PAUSED;
	handle->snapping = false;

	return public_call(handle, handle_halt(handle));
}

/* Only a new capture is sure to empty the FPGA's, the kernel's and the network's buffers. */
static int skip_stale(struct opto *handle)
{
	struct progress *progress = &handle->progress;
	u64 stale;

	if (!handle->capturing || handle->snapping || !handle->period || !handle->config.max_age)
		return 0;

	/* A program that seldom asks, and never waits, would otherwise get no result at all. */
	if (progress->awaits_fresh)
		return 0;

	stale = lag_stale_exposures(&handle->lag, handle->config.max_age * NSEC_PER_SEC);
	if (!stale)
		return 0;

	/* A program that polls does this every time, and is told once. */
	if (!progress->skipped)
		ctx_warn(&handle->ctx, OPTO_WARNING_LOSS,
			 "%llu exposures were skipped, since the program was %.1f s behind; --max-age sets the limit",
			 stale, handle->lag.behind / 1e9);

	progress->awaits_fresh = true;
	progress->skipped += stale;
	progress->next_sequence += stale;

	return handle_halt(handle);
}

static int finish(struct opto *handle)
{
	return handle_end(handle, handle->kind->finish ? handle->kind->finish(handle) : 0);
}

static void count_result(struct opto *handle)
{
	handle->progress.results++;
	handle->progress.awaits_fresh = false;
	handle->snapping = false;

	/* The result is good, whatever comes of stopping the device after it. */
	if (has_at_most_left(handle, 0))
		handle->progress.untold_error = finish(handle);
	else if (handle->is_single)
		handle->progress.untold_error = handle_halt(handle);
}

static int check_result(struct opto *handle)
{
	int ret;

	if (!handle->is_unchecked)
		return 1;

	handle->is_unchecked = false;
	ret = handle->kind->check(handle);
	if (ret > 0) {
		count_result(handle);
		return 1;
	}

	handle->result = RESULT_NONE;

	return ret ? handle_end(handle, ret) : 0;
}

/* A program that has been polling for input was waiting, and is not behind for that time. */
static void note_absence(struct opto *handle)
{
	const atomic_llong *fetched_ns = handle->ctx.awaited.fetched_ns;
	bool was_starved = handle->capturing && handle->lag.is_starved;
	struct lag *lag = &handle->lag;
	s64 now = monotonic_ns();

	/* A fetch that has only begun says nothing of what the board holds. */
	if (was_starved && fetched_ns)
		lag_end_wait(lag, clamp(*fetched_ns ?: now, lag->since, now));
	else if (was_starved)
		lag->behind = 0;

	lag->is_starved = false;
	lag_begin_wait(lag, now);
}

int capture_begin_wait(struct opto *handle, int timeout_ms)
{
	int ret;

	ret = check_result(handle);
	if (ret < 0)
		return ret;

	ret = handle->progress.untold_error;
	handle->result = RESULT_NONE;
	handle->progress.untold_error = 0;
	if (handle->state == HANDLE_ENDED)
		return ret;
	if (!handle_wants_results(handle))
		return require_sensor(handle) ?: handle_refuse(handle);

	note_absence(handle);

	ret = apply(handle) ?: skip_stale(handle);
	if (ret)
		return ret;

	if (timeout_ms >= 0)
		handle->ctx.deadline_ns = monotonic_ns() + (s64)timeout_ms * NSEC_PER_MSEC;

	return 1;
}

int capture_end_wait(struct opto *handle, int ret, enum result_type type)
{
	handle->ctx.deadline_ns = 0;
	handle->lag.is_starved = ret == -EAGAIN && handle->ctx.awaited.fd >= 0;
	handle->result = ret > 0 ? type : RESULT_NONE;

	return ret;
}

static void complete_stamp(struct opto *handle)
{
	struct progress *progress = &handle->progress;
	struct opto_stamp *stamp = &handle->stamp;

	if (handle->capturing)
		lag_note_result(&handle->lag, stamp);

	stamp->sequence += progress->first_sequence;
	stamp->lost = progress->tally.lost + progress->skipped;
	stamp->settings = handle->settings;
	progress->next_sequence = stamp->sequence + 1;
}

int capture_advance(struct opto *handle)
{
	int ret;

	ret = ctx_check_cancelled(&handle->ctx);
	if (ret && !(handle->kind->has_rest && handle->kind->has_rest(handle)))
		return handle_end(handle, ret);

	if (has_at_most_left(handle, 0))
		return finish(handle);

	ret = resume(handle);
	if (ret)
		return ret;

	ret = handle->kind->next(handle);
	lag_end_wait(&handle->lag, monotonic_ns());
	if (ret == -EAGAIN)
		return ret;
	if (ret <= 0)
		return ret ? handle_end(handle, ret) : finish(handle);

	complete_stamp(handle);
	if (!handle->is_unchecked)
		count_result(handle);

	return 1;
}

static int next(struct opto *handle, int timeout_ms)
{
	int ret;

	handle_drop_gathered(handle);

	ret = capture_begin_wait(handle, timeout_ms);
	if (ret > 0)
		ret = capture_advance(handle);

	return capture_end_wait(handle, ret, RESULT_SINGLE);
}

int opto_next(struct opto *handle, int timeout_ms)
{
	return public_call(handle, next(handle, timeout_ms));
}

int opto_next_unchecked(struct opto *handle, int timeout_ms)
{
	int ret;

	handle->takes_unchecked = true;
	ret = opto_next(handle, timeout_ms);
	handle->takes_unchecked = false;

	return ret;
}

int opto_check(struct opto *handle)
{
	int ret = handle_require_result(handle, handle->kind, RESULT_SINGLE);

	return ret ?: public_call(handle, check_result(handle));
}

const struct opto_tally *opto_tally(struct opto *handle)
{
	handle->tally = handle->progress.tally;
	handle->tally.results = handle->progress.results;
	handle->tally.lost += handle->progress.skipped;

	return &handle->tally;
}

static int open_descriptor(struct opto *handle)
{
	struct descriptor *d = &handle->descriptor;

	return require_sensor(handle) ?: descriptor_open(&handle->ctx, d) ?: d->epoll_fd;
}

int opto_fd(struct opto *handle)
{
	/* Python's select() asks before each wait, and a public call would wake that wait. */
	if (handle->descriptor.is_open)
		return handle->descriptor.epoll_fd;

	return public_call(handle, open_descriptor(handle));
}

static int take_snap(struct opto *handle, int timeout_ms)
{
	int ret;

	handle->result = RESULT_NONE;

	ret = require_sensor(handle) ?: prepare(handle);
	if (ret)
		return ret;

	if (handle->config.file)
		return ctx_bad_option(&handle->ctx, "a snap needs a device, and %s is a file",
				      handle->config.file);

	ret = handle_halt(handle);
	if (ret)
		return ret;

	handle->snapping = true;

	return next(handle, timeout_ms);
}

int opto_snap(struct opto *handle, int timeout_ms)
{
	return public_call(handle, take_snap(handle, timeout_ms));
}
