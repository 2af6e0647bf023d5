/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The fixtures that run a test for each driver. The board is in real time, so
 * tests count their steps and never time them. The kernel's own checks, which
 * the board passes on, judge most of what happens here.
 */
#ifndef SELFTESTS_TORTURE_H
#define SELFTESTS_TORTURE_H

#include <fcntl.h>
#include <poll.h>
#include <signal.h>

#include <kselftest_harness.h>

#include "../lib/subject.h"

/* A full sweep of allocations can take hours. The board's time-out ends a hang. */
#define TORTURE(fixture, name)	TEST_F_TIMEOUT(fixture, name, 36000)

static const struct subject *s;

static inline void fault(const char *name, s64 value)
{
	set_int(s->model, format("faults/%s", name), value);
}

/* As libiio reads. Return: the error that ends it, or 0 if nothing comes for a minute. */
static inline int read_until_error(int fd)
{
	struct pollfd wait = { .fd = fd, .events = POLLIN };
	char data[4096];

	fcntl(fd, F_SETFL, O_NONBLOCK);
	while (poll(&wait, 1, 60000) == 1)
		if (read(fd, data, sizeof(data)) < 0)
			return errno;

	return 0;
}

static inline void clear_faults(void)
{
	set_all(format("%s/faults/[!cp]*", s->model), "0");
	set_all(format("%s/*_error", s->supplies), "0");
	set_all(SIM "/dma_faults/*", "0");
	set(SIM, "no_dma_memory", "0");
	set(SIM, "property", "undo");
}

#define SUBJECT_FIXTURE(name)						\
FIXTURE(name) {								\
};									\
									\
FIXTURE_VARIANT(name) {							\
	const struct subject *subject;					\
};									\
									\
FIXTURE_SETUP(name)							\
{									\
	s = variant->subject;						\
	clear_faults();							\
	subject_rebind(s);						\
	watch_log();							\
}									\
									\
FIXTURE_TEARDOWN(name)							\
{									\
	subject_unbind(s);						\
	clear_faults();							\
	EXPECT_EQ(0, take_violations());				\
}

#define SUBJECT(fixture, name)	FIXTURE_VARIANT_ADD(fixture, name) { &(name) }

SUBJECT_FIXTURE(any)
SUBJECT(any, mlx75306);
SUBJECT(any, max6951);
SUBJECT(any, mlx75024);
SUBJECT(any, kai29050);

SUBJECT_FIXTURE(spi)
SUBJECT(spi, mlx75306);
SUBJECT(spi, max6951);

SUBJECT_FIXTURE(iio)
SUBJECT(iio, mlx75306);
SUBJECT(iio, mlx75024);
SUBJECT(iio, kai29050);

SUBJECT_FIXTURE(line)
SUBJECT(line, mlx75306);

SUBJECT_FIXTURE(camera)
SUBJECT(camera, mlx75024);
SUBJECT(camera, kai29050);

/* Whatever went before has left nothing on, and nothing in the way. */
#define EXPECT_RECOVERY() ({						\
	subject_unbind(s);						\
	EXPECT_FALSE(subject_powered(s));				\
	subject_rebind(s);						\
	EXPECT_TRUE(subject_works(s));					\
})

#endif
