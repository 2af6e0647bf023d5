// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A handle's life, from its options to its end.
 */

#include <limits.h>
#include <stdlib.h>

#include <lib/opto/clock.h>

#include "handle.h"

static const struct setting common_settings[] = {
	{ "file", .kind = VALUE_STRING, .offset = offsetof(struct opto, file) },
	{ "count", .kind = VALUE_INTEGER, .offset = offsetof(struct opto, count), .max = INT_MAX },
	{ }
};

locale_t handle_enter(const struct opto *handle)
{
	return uselocale(handle->c_locale);
}

void handle_leave(locale_t callers)
{
	uselocale(callers);
}

int handle_require_result(struct opto *handle, const struct kind *kind)
{
	if (handle->kind != kind)
		return ctx_bad_option(&handle->ctx, "that takes %s, and this is %s", kind->name,
				      handle->kind->name);

	if (!handle->has_result)
		return ctx_error(&handle->ctx, -ENODATA,
				 "there is no result: opto_next() must have returned 1");

	return 0;
}

static const struct setting *find_setting(const struct setting *table, const char *name)
{
	for (; table->name; table++)
		if (!strcmp(table->name, name))
			return table;

	return NULL;
}

/* The configuration points at a text value, so that gets a copy that lasts. */
static int store(struct opto *handle, const struct setting *setting, const char *value, void *base)
{
	char label[64];

	if (value) {
		value = kept_add(&handle->values, value);
		if (!value)
			return ctx_no_memory(&handle->ctx);
	}

	snprintf(label, sizeof(label), "--%s", setting->name);

	return value_parse(&handle->ctx, label, setting, value, (u8 *)base + setting->offset);
}

static int store_in_group(struct opto *handle, const struct setting_group *group,
			  const struct setting *setting, const char *value)
{
	bool is_exception = group->except && !strcmp(setting->name, group->except);
	int ret;

	ret = store(handle, setting, value, (u8 *)handle + handle->kind->config_at);
	if (ret)
		return ret;

	if (group->for_device && !is_exception)
		handle->device_option = setting->name;

	return 0;
}

static int set_option(struct opto *handle, const char *option, const char *value)
{
	const struct setting *setting;

	if (handle->state != HANDLE_NEW)
		return ctx_error(&handle->ctx, -EBUSY, "options must come before the start");

	setting = find_setting(common_settings, option);
	if (setting)
		return store(handle, setting, value, handle);

	for (const struct setting_group *group = handle->kind->groups; group->table; group++) {
		setting = find_setting(group->table, option);
		if (setting)
			return store_in_group(handle, group, setting, value);
	}

	return ctx_bad_option(&handle->ctx, "%s has no option '%s'", handle->kind->name, option);
}

int opto_set(struct opto *handle, const char *option, const char *value)
{
	locale_t callers = handle_enter(handle);
	int ret = set_option(handle, option ?: "", value);

	handle_leave(callers);

	return ret;
}

static int stop(struct opto *handle)
{
	bool is_open = handle->state == HANDLE_RUNNING || handle->state == HANDLE_ENDED;

	handle->state = HANDLE_STOPPED;
	handle->has_result = false;

	return is_open ? handle->kind->stop(handle) : 0;
}

/* The first error is the one to report, so one on the way back becomes a warning. */
static void undo_start(struct opto *handle)
{
	char cause[MESSAGE_SIZE];

	strcpy(cause, handle->ctx.message);
	if (stop(handle))
		warnings_add(&handle->warnings, handle->ctx.message);
	strcpy(handle->ctx.message, cause);
}

static int start(struct opto *handle)
{
	int ret;

	if (handle->state != HANDLE_NEW)
		return ctx_error(&handle->ctx, -EBUSY, "a handle can be started only once");

	if (handle->file && handle->device_option)
		return ctx_bad_option(&handle->ctx,
				      "--%s is for a device, and %s is used as it was captured",
				      handle->device_option, handle->file);

	handle->state = HANDLE_RUNNING;
	ret = handle->kind->start(handle);
	if (ret)
		undo_start(handle);

	return ret;
}

int opto_start(struct opto *handle)
{
	locale_t callers = handle_enter(handle);
	int ret = start(handle);

	handle_leave(callers);

	return ret;
}

static int next(struct opto *handle)
{
	bool has_all = handle->count && handle->results == (u64)handle->count;
	int ret;

	if (handle->state == HANDLE_ENDED)
		return 0;
	if (handle->state != HANDLE_RUNNING)
		return ctx_error(&handle->ctx, -EBADF, "the capture %s",
				 handle->state == HANDLE_NEW ? "has not been started" : "has been stopped");

	ret = ctx_check_cancelled(&handle->ctx);
	if (!ret && !has_all)
		ret = handle->kind->next(handle);
	if (ret > 0 || ret == -EAGAIN)
		return ret;

	handle->state = HANDLE_ENDED;
	if (!ret && handle->kind->finish)
		return handle->kind->finish(handle);

	return ret;
}

int opto_next(struct opto *handle, int timeout_ms)
{
	locale_t callers = handle_enter(handle);
	int ret;

	if (timeout_ms >= 0)
		handle->ctx.deadline_ns = monotonic_ns() + (s64)timeout_ms * NSEC_PER_MSEC;
	ret = next(handle);
	handle->ctx.deadline_ns = 0;

	handle->has_result = ret > 0;
	handle->results += handle->has_result;
	handle_leave(callers);

	return ret;
}

void opto_cancel(struct opto *handle)
{
	handle->ctx.cancelled = true;
}

int opto_stop(struct opto *handle)
{
	locale_t callers = handle_enter(handle);
	int ret = stop(handle);

	handle_leave(callers);

	return ret;
}

void opto_free(struct opto *handle)
{
	if (!handle)
		return;

	opto_stop(handle);

	kept_free(handle->values);
	warnings_free(&handle->warnings);
	freelocale(handle->c_locale);
	free(handle);
}

const char *opto_error(const struct opto *handle)
{
	return handle->ctx.message;
}

const char *opto_warning(struct opto *handle)
{
	return warnings_take(&handle->warnings);
}
