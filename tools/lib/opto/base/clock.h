/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Time in nanoseconds, on the monotonic clock unless another is named.
 */
#ifndef LIBOPTO_CLOCK_H
#define LIBOPTO_CLOCK_H

#include <time.h>

#include <opto/types.h>

static inline s64 timespec_to_ns(struct timespec time)
{
	return (s64)time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

static inline struct timespec ns_to_timespec(s64 ns)
{
	return (struct timespec) { ns / NSEC_PER_SEC, ns % NSEC_PER_SEC };
}

static inline s64 clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);

	return timespec_to_ns(now);
}

static inline s64 monotonic_ns(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

/* A signal ends the sleep early. */
static inline void sleep_until(s64 ns)
{
	struct timespec until = ns_to_timespec(ns);

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

#endif
