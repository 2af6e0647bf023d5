/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * How far a program has fallen behind a live capture.
 *
 * The time that it spends away from the library adds to its lag. A result pays back the time that
 * the sensor took for it, less what the program had to wait. So a slow link is no lag, and the
 * board's clock need not agree with this computer's.
 */
#ifndef LIBOPTO_API_LAG_H
#define LIBOPTO_API_LAG_H

#include <lib/opto/libopto.h>
#include <opto/types.h>

/* All times are in nanoseconds. */
struct lag {
	s64 behind;
	/* When the program last began or ended a wait, and its waiting since the last result */
	s64 since, waited;
	/* From one result to the next, and from one exposure to the next */
	s64 result_period, exposure_period;
	/* The last result's, if this capture has had one */
	struct opto_stamp last;
	bool has_last;
	/* The last wait ran out of time while it lacked input. */
	bool is_starved;
};

/* A capture starts, whose exposures should be @period apart. */
static inline void lag_reset(struct lag *lag, s64 now, s64 period)
{
	*lag = (struct lag) { .since = now, .result_period = period, .exposure_period = period };
}

static inline void lag_begin_wait(struct lag *lag, s64 now)
{
	lag->behind += now - lag->since;
	lag->since = now;
}

static inline void lag_end_wait(struct lag *lag, s64 now)
{
	lag->waited += now - lag->since;
	lag->since = now;
}

/* Call this after lag_end_wait(), with the stamp as the capture has it. */
static inline void lag_note_result(struct lag *lag, const struct opto_stamp *stamp)
{
	s64 step = lag->has_last ? stamp->timestamp_ns - lag->last.timestamp_ns : lag->waited;

	lag->behind = clamp(lag->behind + lag->waited - step, 0, lag->behind);

	/* A gap tells nothing of the pace, and neither does a clock that has been set. */
	if (!lag->has_last) {
		lag->result_period = max(lag->result_period, step);
	} else if (stamp->lost == lag->last.lost && step > 0 &&
		   stamp->sequence > lag->last.sequence) {
		lag->result_period = step;
		lag->exposure_period = step / (s64)(stamp->sequence - lag->last.sequence);
	}

	lag->waited = 0;
	lag->last = *stamp;
	lag->has_last = true;
}

/* Return: how many exposures fit into the lag if the next result is over @max_age old; or 0. */
static inline u64 lag_stale_exposures(const struct lag *lag, s64 max_age)
{
	if (lag->behind <= max_age + lag->result_period)
		return 0;

	return max(lag->behind / max(lag->exposure_period, 1), 1);
}

#endif
