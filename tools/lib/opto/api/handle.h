/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What the public handle has for every kind of sensor. Each kind's own structure starts with it.
 */
#ifndef LIBOPTO_API_HANDLE_H
#define LIBOPTO_API_HANDLE_H

#include <locale.h>
#include <sys/types.h>

#include <lib/opto/base/kept.h>

#include "descriptor.h"
#include "lag.h"
#include "options.h"
#include "warnings.h"

/* One kind of sensor, or the display */
struct kind {
	/* As in "a line sensor" */
	const char *name;
	struct opto_info info;
	/* The size of its structure, and the place and the defaults of the configuration in it */
	size_t size, config_at, config_size;
	const void *defaults;
	/* The list ends with an empty entry. */
	const struct setting_group *groups;

	/* Find the devices of this kind; NULL for the IIO devices that have the chip's name */
	int (*list)(struct opto *handle, struct string_list *names, struct kept_text **kept);

	/* This includes the next two. close() follows each call, even one that has failed. */
	int (*open)(struct opto *handle);
	/* Take the configuration anew: into a halted device, and if set into making results. */
	int (*set_up)(struct opto *handle);
	int (*reload)(struct opto *handle);
	/* Tell the options what the device or the file has made of them, and set the period. */
	int (*read_back)(struct opto *handle);

	/* These two are for a live sensor. With @single, only one result will be taken. */
	int (*start)(struct opto *handle, bool single);
	int (*halt)(struct opto *handle);
	/*
	 * A sensor fills the stamp, with the capture's own numbers. Whatever comes, it also brings
	 * the losses in the tally up to date. Return: as opto_next().
	 */
	int (*next)(struct opto *handle);
	/* If set: whether next() has an unfinished result to give, although it is cancelled */
	bool (*has_rest)(struct opto *handle);
	/* For a kind whose next() can leave a result unchecked. Return: as opto_check(). */
	int (*check)(struct opto *handle);
	/* For a kind whose result is one frame. The range is within the frame. */
	int (*copy_frame)(struct opto *handle, size_t offset, size_t count, void *bytes);
	/* If set, this is called after the last result, to judge the capture as a whole. */
	int (*finish)(struct opto *handle);

	/* Give the device up, but keep the last result. This can be called more than once. */
	int (*release)(struct opto *handle);
	/* If set, this frees the rest after that. */
	void (*close)(struct opto *handle);
};

enum handle_state {
	HANDLE_NEW,
	HANDLE_PAUSED,
	HANDLE_RUNNING,
	/* The results have ended, and the device is free. */
	HANDLE_ENDED,
	HANDLE_STOPPED,
};

enum result_type {
	RESULT_NONE,
	RESULT_SINGLE,
	RESULT_BLOCK,
};

/* The options that every sensor has */
struct handle_config {
	/* NULL for the device */
	const char *file;
	/* The results to give, or 0 for all */
	int count;
	double max_age;
};

/* What has come since the handle was opened */
struct progress {
	u64 results;
	/* The sequence of the present capture's first exposure, and that after the last result */
	u64 first_sequence, next_sequence;
	/* Exposures that were good, but that the program has not been given */
	u64 skipped;
	/* No result has come since the last of those. */
	bool awaits_fresh;
	/* Lines that wait for the rest of their block */
	int gathered;
	/* The error that has ended the results after one that was given first */
	int untold_error;
	/* The kind's own counts, which leave out the results and the skipped exposures */
	struct opto_tally tally;
};

/* What opto_list() has found */
struct listing {
	struct string_list names;
	struct kept_text *kept;
	struct opto_info info;
};

struct opto {
	struct context ctx;
	const struct kind *kind;
	enum handle_state state;
	/* The process that opened it */
	pid_t pid;
	/* A program's own locale could make decimal commas of the numbers in files and in sysfs. */
	locale_t c_locale;
	struct warning_queue warnings;
	struct descriptor descriptor;

	struct handle_config config;
	struct options options;
	/* Some option is staged. */
	bool has_changes;
	/* Counts the times that options have taken effect */
	u64 settings;
	struct opto_info info;
	char name[128];
	struct listing listing;
	/* From one exposure to the next, in seconds; 0 if none may be skipped as stale */
	double period;

	/* The device is exposing; it is for one result; a paused handle has been asked for that. */
	bool capturing, is_single, snapping;
	struct lag lag;
	struct progress progress;

	enum result_type result;
	/* The program takes a result before its check; the present one still needs that. */
	bool takes_unchecked, is_unchecked;
	struct opto_stamp stamp;
	struct opto_frame frame;
	struct opto_tally tally;
};

/* Return: 0 if @handle is of @kind, or has a result of that kind too; otherwise an error. */
int handle_require_kind(struct opto *handle, const struct kind *kind);
int handle_require_result(struct opto *handle, const struct kind *kind, enum result_type type);

/* Return: 0 if @size bytes hold the @needed ones of @what; otherwise an error. */
int handle_require_room(struct opto *handle, const char *what, size_t needed, size_t size);

/* Return: 0, or an error in a forked child, which must not talk to its parent's device. */
int handle_require_owner(struct opto *handle);

/* Return: the error for a call that the handle's state does not allow. */
int handle_refuse(struct opto *handle);

static inline bool handle_is_open(const struct opto *handle)
{
	return handle->state == HANDLE_PAUSED || handle->state == HANDLE_RUNNING;
}

static inline bool handle_wants_results(const struct opto *handle)
{
	return handle->state == HANDLE_RUNNING || handle->snapping;
}

/* Give the caller its locale back, and make any descriptor fit the @outcome. Return: that. */
int handle_leave(struct opto *handle, locale_t callers, int outcome);

/* Do a public function's @work, which gives an int, in the C locale. */
#define public_call(handle, work) ({				\
	struct opto *called = (handle);				\
	locale_t callers = uselocale(called->c_locale);		\
								\
	handle_leave(called, callers, (work));			\
})

/* Put the staged options of a handle that is not open into effect. */
void handle_take_staged(struct opto *handle);

/* Open it if it is not open, and let any staged options take effect. That can halt the device. */
int handle_prepare(struct opto *handle);

/* Stop the device's capture, if there is one. A failure ends the results. */
int handle_halt(struct opto *handle);

/* End the results because of @error, which can be 0. Return: that, or an error in doing so. */
int handle_end(struct opto *handle, int error);

void handle_drop_gathered(struct opto *handle);

#endif
