/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What the public handle has for every kind of sensor. Each kind's own structure starts with it.
 */
#ifndef LIBOPTO_API_HANDLE_H
#define LIBOPTO_API_HANDLE_H

#include <locale.h>

#include <lib/opto/kept.h>
#include <lib/opto/libopto.h>
#include <lib/opto/settings.h>

#include "warnings.h"

struct setting_group {
	const struct setting *table;
	/* These settings reach the device or set it up, so a stored capture has no use for them. */
	bool for_device;
	/* The name of one among them that applies to a stored capture too, or NULL */
	const char *except;
};

/* One kind of sensor */
struct kind {
	/* As in "a line sensor" */
	const char *name;
	/* The size of its structure, and the place and the defaults of the configuration in it */
	size_t size, config_at, config_size;
	const void *defaults;
	/* The list ends with an empty entry. */
	const struct setting_group *groups;

	int (*start)(struct opto *handle);
	/* This also fills the stamp. Return: as opto_next(). */
	int (*next)(struct opto *handle);
	/* If set, this is called after the last result, to judge the capture as a whole. */
	int (*finish)(struct opto *handle);
	/* This is called once after each start(), even after one that has failed. */
	int (*stop)(struct opto *handle);
};

enum handle_state {
	HANDLE_NEW,
	HANDLE_RUNNING,
	/* The results have ended, but the device is still open. */
	HANDLE_ENDED,
	HANDLE_STOPPED,
};

struct opto {
	struct context ctx;
	const struct kind *kind;
	enum handle_state state;
	/* A program's own locale could make decimal commas of the numbers in files and in sysfs. */
	locale_t c_locale;
	struct warning_queue warnings;
	/* The copies of the options' values */
	struct kept_text *values;

	/* NULL for the device */
	const char *file;
	/* The results to give, or 0 for all */
	int count;
	/* The name of an option that only a device can use; NULL if none was given */
	const char *device_option;

	u64 results;
	bool has_result;
	struct opto_stamp stamp;
};

/* Return: 0 if @handle is of @kind and has a result, and otherwise an error. */
int handle_require_result(struct opto *handle, const struct kind *kind);

/* Put every public function's work between these two. */
locale_t handle_enter(const struct opto *handle);
void handle_leave(locale_t callers);

#endif
