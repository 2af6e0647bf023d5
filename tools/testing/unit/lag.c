// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which readers of a live capture get stale results, in a time that the tests make themselves.
 */

#include <lib/opto/api/lag.h>

#include "unit.h"

#define MS	1000000LL
#define MAX_AGE	(500 * MS)

struct play {
	struct lag lag;
	s64 now, period;
	/* The results come in bursts of so many, this long after the last was exposed. */
	u64 burst;
	s64 delay;
	/* The board's clock less ours */
	s64 offset;
	u64 sequence;
};

static struct play start(s64 period, u64 burst, s64 delay)
{
	struct play p = { .period = period, .burst = burst, .delay = delay, .offset = 12345 * MS };

	lag_reset(&p.lag, 0, period);

	return p;
}

/* Work for so long, and then take a result. Return: the exposures that are stale instead. */
static u64 read_after(struct play *p, s64 work)
{
	s64 arrival = (p->sequence / p->burst + 1) * p->burst * p->period + p->delay;
	struct opto_stamp stamp = {
		.sequence = p->sequence,
		.timestamp_ns = (p->sequence + 1) * p->period + p->offset,
	};
	u64 stale;

	p->now += work;
	lag_begin_wait(&p->lag, p->now);
	stale = lag_stale_exposures(&p->lag, MAX_AGE);

	p->now = max(p->now, arrival);
	p->sequence++;
	lag_end_wait(&p->lag, p->now);
	lag_note_result(&p->lag, &stamp);

	return stale;
}

static void a_reader_that_keeps_up_in_bursts_is_never_stale(void **state)
{
	struct play p = start(MS, 20, 3 * MS);

	for (int i = 1; i < 100000; i++)
		assert_int_equal(read_after(&p, i % 1000 ? MS / 2 : 400 * MS), 0);
}

static void neither_is_one_whose_frames_take_seconds_to_come(void **state)
{
	struct play p = start(5000 * MS, 1, 4000 * MS);

	for (int i = 0; i < 100; i++)
		assert_int_equal(read_after(&p, i ? 4900 * MS : 0), 0);
}

static void a_clock_that_is_set_makes_no_difference(void **state)
{
	struct play p = start(MS, 20, 0);

	for (int i = 1; i < 10000; i++) {
		if (i % 1000 == 0)
			p.offset += i % 2000 ? -3600000 * MS : 7200000 * MS;
		assert_int_equal(read_after(&p, MS / 2), 0);
	}
	assert_in_range(read_after(&p, 2000 * MS), 2000, 2020);
}

static void a_reader_that_is_a_little_slow_is_stale_in_the_end(void **state)
{
	struct play p = start(10 * MS, 1, 0);
	int results = 0;

	while (results < 1000 && !read_after(&p, 11 * MS))
		results++;
	assert_in_range(results, 480, 520);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_reader_that_keeps_up_in_bursts_is_never_stale),
		cmocka_unit_test(neither_is_one_whose_frames_take_seconds_to_come),
		cmocka_unit_test(a_clock_that_is_set_makes_no_difference),
		cmocka_unit_test(a_reader_that_is_a_little_slow_is_stale_in_the_end),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
