/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The time that a wait has taken, less any long gap between two looks at it. A program that has
 * been suspended, or busy with other work, must not blame the sensor or the board for that.
 */
#ifndef LIBOPTO_STOPWATCH_H
#define LIBOPTO_STOPWATCH_H

#include "clock.h"

/* A wait that is looked at this often has all its time counted. */
#define STOPWATCH_STEP_NS	(250 * NSEC_PER_MSEC)

struct stopwatch {
	s64 elapsed_ns, looked_at;
};

/* Go on from now, and leave out the time since the last look. */
static inline void stopwatch_resume(struct stopwatch *w)
{
	w->looked_at = monotonic_ns();
}

static inline void stopwatch_reset(struct stopwatch *w)
{
	w->elapsed_ns = 0;
	stopwatch_resume(w);
}

static inline s64 stopwatch_look(struct stopwatch *w)
{
	s64 before = w->looked_at;

	stopwatch_resume(w);
	w->elapsed_ns += min(w->looked_at - before, STOPWATCH_STEP_NS);

	return w->elapsed_ns;
}

#endif
