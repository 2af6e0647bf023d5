/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The sensor of a gauge that is left running. It may be away, from the start or at any time, and
 * is taken up again when it is back. Its integration follows the light, unless one is given.
 */
#ifndef LIBOPTO_LINE_VIGIL_H
#define LIBOPTO_LINE_VIGIL_H

#include <lib/opto/base/stopwatch.h>

#include <lib/opto/device/connection.h>

#include "follower.h"
#include "source.h"

#define CAUSE_SIZE	512

/* Times are on the monotonic clock. */
struct vigil {
	struct line_source *source;
	/* The source's configuration, with the integration that has been chosen */
	struct line_config config;
	/* Of the sensor that was first found, if the board has others; otherwise empty */
	char name[IIODEV_VALUE_SIZE];
	bool was_found, follows, is_started;
	struct follower follower;
	/* The sensor's period when its capture began */
	s64 planned_period_ns;
	/* The time stamp of the last line before a restart, until the next has come; otherwise 0 */
	s64 restarted_after_ns;

	/* Why there are no lines, from when that was noticed to the next line; otherwise empty */
	char cause[CAUSE_SIZE];
	s64 away_since_ns, retry_at_ns;
	struct stopwatch silence;
	/* A line has come since the last look at that stopwatch. */
	bool has_heard;
};

/*
 * Open the sensor of @source, which has been prepared. A sensor that is missing or that does not
 * answer is no error. A fault that waiting will not mend is one.
 */
int vigil_open(struct vigil *v, struct line_source *source);

/* Take the source's configuration anew, after a stop. */
int vigil_set_up(struct vigil *v);

/* This fails only if the caller has cancelled. */
int vigil_start(struct vigil *v);
void vigil_stop(struct vigil *v);

/* Return: 1 with a line in the source; -EAGAIN, also before the caller's deadline; or -EINTR. */
int vigil_next(struct vigil *v);

static inline bool vigil_is_away(const struct vigil *v)
{
	return *v->cause;
}

#endif
