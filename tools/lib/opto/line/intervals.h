/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Summing a gauge's lines up into a reading for each interval.
 *
 * The intervals follow each other from the first line's time on. When the clock is set back they
 * move with it. When it is set forward, those that it has skipped give no reading.
 */
#ifndef LIBOPTO_LINE_INTERVALS_H
#define LIBOPTO_LINE_INTERVALS_H

#include "verdict.h"

#define REMARK_SIZE	512

/* One that is all zeros, but for its length, has not begun. Times are in nanoseconds. */
struct intervals {
	/* 0 for one that never ends */
	s64 length;
	bool has_begun;
	/* On the lines' clock: the present interval's start, and the time that has been reached */
	s64 start, now;
	/* From one line to the next */
	s64 pace;

	/* The present interval. Its means are still sums. */
	struct opto_reading sums;
	double sum_of_squares;
	char remark[REMARK_SIZE];
};

/* Move on to a line's @time. */
void intervals_reach(struct intervals *iv, s64 time);

/* Move on by @elapsed, which another clock has measured, to what the clock now calls @time. */
void intervals_bridge(struct intervals *iv, s64 time, s64 elapsed);

/* Whether the time that has been reached is past the present interval */
static inline bool intervals_is_over(const struct intervals *iv)
{
	return iv->length && iv->now - iv->start >= iv->length;
}

static inline bool intervals_has_content(const struct intervals *iv)
{
	return iv->sums.lines || iv->sums.counts[OPTO_STATE_ABSENT];
}

void intervals_add_line(struct intervals *iv, const struct verdict *line);
/* The sensor is away, because of @cause. */
void intervals_add_absence(struct intervals *iv, const char *cause);

/*
 * Make the present interval's @reading, but for its stamp and its losses. Then begin the interval
 * of the time that has been reached; or with @skips_none, the very next one.
 */
void intervals_close(struct intervals *iv, struct opto_reading *reading, char remark[REMARK_SIZE],
		     bool skips_none);

#endif
