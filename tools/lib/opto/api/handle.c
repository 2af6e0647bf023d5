// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A handle's hold on its device or file: opening that, setting it up anew, and giving it up.
 */

#include <stdlib.h>
#include <unistd.h>

#include <lib/opto/base/stopwatch.h>

#include "handle.h"

/* On the monotonic clock */
#define LONG_AGO	1

/* What a change of options bears on. Each includes those before it. */
enum reach {
	REACH_HANDLE,
	REACH_RESULTS,
	REACH_DEVICE,
};

int handle_require_kind(struct opto *handle, const struct kind *kind)
{
	if (handle->kind != kind)
		return ctx_bad_option(&handle->ctx, "that takes %s, and this is %s", kind->name,
				      handle->kind->name);

	return 0;
}

int handle_require_result(struct opto *handle, const struct kind *kind, enum result_type type)
{
	int ret;

	ret = handle_require_kind(handle, kind);
	if (ret || handle->result == type)
		return ret;

	return ctx_error(&handle->ctx, -ENODATA, "there is no result: %s() must have returned 1",
			 type == RESULT_BLOCK ? "opto_next_block" : "opto_next");
}

int handle_require_room(struct opto *handle, const char *what, size_t needed, size_t size)
{
	if (size < needed)
		return ctx_error(&handle->ctx, -ENOBUFS, "%s take %zu bytes, not %zu", what, needed,
				 size);

	return 0;
}

static bool has_parents_device(const struct opto *handle)
{
	return handle->info.is_live && handle->pid != getpid();
}

int handle_require_owner(struct opto *handle)
{
	if (has_parents_device(handle))
		return ctx_error(&handle->ctx, -EPERM,
				 "%s belongs to the process that opened it, not to a forked child",
				 handle->info.chip);

	return 0;
}

int handle_refuse(struct opto *handle)
{
	static const char * const states[] = {
		[HANDLE_NEW] = "has not been started",
		[HANDLE_PAUSED] = "is paused: start it, or snap",
		[HANDLE_ENDED] = "has ended: start it again",
		[HANDLE_STOPPED] = "has been stopped",
	};

	return ctx_error(&handle->ctx, -EBADF, "the capture %s", states[handle->state]);
}

int handle_end(struct opto *handle, int error)
{
	bool bad_option = handle->ctx.bad_option;
	char cause[MESSAGE_SIZE];
	int ret;

	handle->state = HANDLE_ENDED;
	handle->capturing = false;
	handle->snapping = false;

	strcpy(cause, handle->ctx.message);
	ret = has_parents_device(handle) ? 0 : handle->kind->release(handle);
	if (!error)
		return ret;

	/* The first error is the one to report, so one on the way back becomes a warning. */
	if (ret)
		warnings_add(&handle->warnings, OPTO_WARNING_DEVICE, handle->ctx.message);
	strcpy(handle->ctx.message, cause);
	handle->ctx.bad_option = bad_option;

	return error;
}

static int close_handle(struct opto *handle, enum handle_state next_state)
{
	int ret = handle_is_open(handle) ? handle_end(handle, 0) : 0;

	if (handle->state == HANDLE_ENDED && handle->kind->close)
		handle->kind->close(handle);

	handle->state = next_state;
	handle->result = RESULT_NONE;
	handle->is_unchecked = false;

	return ret;
}

int handle_halt(struct opto *handle)
{
	int ret;

	if (!handle->capturing)
		return 0;

	handle->capturing = false;
	ret = handle->kind->halt(handle);

	return ret ? handle_end(handle, ret) : 0;
}

void handle_drop_gathered(struct opto *handle)
{
	handle->progress.skipped += handle->progress.gathered;
	handle->progress.gathered = 0;
}

static int check_use_of_file(struct opto *handle)
{
	for_each_option(&handle->options)
		if (handle->config.file && o->in_effect.texts && option_needs_device(o))
			return ctx_bad_option(&handle->ctx,
					      "--%s is for a device, and %s is used as it was captured",
					      o->about.name, handle->config.file);

	return 0;
}

static int read_back(struct opto *handle)
{
	options_assume_taken(&handle->options, !handle->config.file);
	handle->period = 0;

	return handle->kind->read_back(handle);
}

static void settle_changes(struct opto *handle)
{
	options_drop_staged(&handle->options);
	handle->has_changes = false;
}

void handle_take_staged(struct opto *handle)
{
	options_swap(&handle->ctx, &handle->options);
	settle_changes(handle);
}

static int open_handle(struct opto *handle)
{
	const char *file;
	int ret;

	close_handle(handle, HANDLE_NEW);
	handle_take_staged(handle);

	ret = check_use_of_file(handle);
	if (ret)
		return ret;

	file = handle->config.file;
	handle->info = handle->kind->info;
	handle->info.name = file ?: handle->name;
	handle->info.is_live = !file;
	handle->progress = (struct progress) { };
	handle->settings++;
	handle->state = HANDLE_PAUSED;
	handle->pid = getpid();

	ret = handle->kind->open(handle) ?: read_back(handle);
	if (ret) {
		handle_end(handle, ret);
		close_handle(handle, HANDLE_NEW);
	}

	return ret;
}

static enum reach reach_of(const struct opto *handle, const struct option *o)
{
	if (o->group->is_for_handle)
		return REACH_HANDLE;

	return o->group->for_device && handle->info.is_live ? REACH_DEVICE : REACH_RESULTS;
}

static int take_options(struct opto *handle, enum reach reach)
{
	int ret;

	ret = check_use_of_file(handle);
	if (ret)
		return ret;

	if (reach >= REACH_DEVICE) {
		ret = handle_halt(handle) ?: handle->kind->set_up(handle);
		if (ret)
			return ret;
	}

	if (reach >= REACH_RESULTS && handle->kind->reload) {
		ret = handle->kind->reload(handle);
		if (ret)
			return ret;
	}

	return read_back(handle);
}

/* Go back to the options that worked, and keep the message of why the new ones did not. */
static void undo_changes(struct opto *handle, enum reach reach)
{
	bool bad_option = handle->ctx.bad_option;
	char cause[MESSAGE_SIZE];
	int ret = 0;

	strcpy(cause, handle->ctx.message);
	options_swap(&handle->ctx, &handle->options);
	if (handle_is_open(handle))
		ret = take_options(handle, reach);
	if (ret)
		handle_end(handle, ret);
	strcpy(handle->ctx.message, cause);
	handle->ctx.bad_option = bad_option;
}

/* Most changes could be made while the device runs, but its buffers would hold older exposures. */
static int apply_changes(struct opto *handle)
{
	enum reach reach = REACH_HANDLE;
	int ret;

	for_each_option(&handle->options)
		if (o->is_staged)
			reach = max(reach, reach_of(handle, o));

	handle->result = RESULT_NONE;
	handle_drop_gathered(handle);

	options_swap(&handle->ctx, &handle->options);
	ret = take_options(handle, reach);
	if (ret)
		undo_changes(handle, reach);

	settle_changes(handle);
	handle->settings++;

	return ret;
}

int handle_prepare(struct opto *handle)
{
	int ret;

	if (handle->state == HANDLE_STOPPED)
		return handle_refuse(handle);

	if (!handle_is_open(handle))
		return open_handle(handle);

	ret = handle_require_owner(handle);
	if (ret)
		return ret;

	return handle->has_changes ? apply_changes(handle) : 0;
}

static struct awaited awaited_after(const struct opto *handle, int outcome)
{
	struct awaited awaited = handle->ctx.awaited;
	s64 next_look;

	if (!handle_wants_results(handle) && handle->state != HANDLE_ENDED)
		return (struct awaited) { .fd = -1 };

	/* Only a wait that has found nothing proves that no result is in a buffer of ours. */
	if (outcome != -EAGAIN)
		return (struct awaited) { .fd = -1, .until_ns = LONG_AGO };

	/* A dead sensor or a silent board makes nothing readable, so the wait must look again. */
	next_look = monotonic_ns() + STOPWATCH_STEP_NS;
	awaited.until_ns = min(awaited.until_ns ?: next_look, next_look);

	return awaited;
}

int handle_leave(struct opto *handle, locale_t callers, int outcome)
{
	uselocale(callers);

	/* A forked child shares the descriptor with its parent. */
	if (handle->descriptor.is_open && handle->pid == getpid())
		descriptor_watch(&handle->descriptor, awaited_after(handle, outcome));

	return outcome;
}

const struct opto_info *opto_info(struct opto *handle)
{
	if (handle_is_open(handle) || handle->state == HANDLE_ENDED)
		return &handle->info;

	handle_refuse(handle);

	return NULL;
}

void opto_cancel(struct opto *handle)
{
	handle->ctx.cancelled = true;
}

static int stop(struct opto *handle)
{
	/* After a result, the judgement of the whole can only bring warnings. */
	if (handle_is_open(handle) && handle->progress.results && handle->kind->finish)
		handle->kind->finish(handle);

	return close_handle(handle, HANDLE_STOPPED);
}

int opto_stop(struct opto *handle)
{
	int untold = handle->progress.untold_error;

	/* A program that has all its results never waits again, so it must hear of this here. */
	handle->progress.untold_error = 0;
	if (untold == -EINTR)
		untold = 0;

	return public_call(handle, stop(handle)) ?: untold;
}

void opto_free(struct opto *handle)
{
	if (!handle)
		return;

	opto_stop(handle);

	descriptor_close(&handle->descriptor);
	options_free(&handle->options);
	kept_free(handle->listing.kept);
	warnings_free(&handle->warnings);
	freelocale(handle->c_locale);
	free(handle);
}

const char *opto_error(const struct opto *handle)
{
	return handle->ctx.message;
}

int opto_error_is_usage(const struct opto *handle)
{
	return handle->ctx.bad_option;
}

const char *opto_warning(struct opto *handle)
{
	return warnings_take(&handle->warnings);
}

enum opto_warning_code opto_warning_code(const struct opto *handle)
{
	return handle->warnings.taken.code;
}
