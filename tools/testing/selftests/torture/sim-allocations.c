// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each allocation fails in turn. This needs the debug kernel.
 */

#include "torture.h"

/* Return: whether there were @n allocations in writing @value, so that one failed. */
static bool write_with_failure(const char *path, const char *value, unsigned int n, int *error)
{
	int knob = open("/proc/thread-self/fail-nth", O_RDWR), fd = open(path, O_WRONLY);
	char *nth = format("%u", n), left[16] = "";

	if (knob < 0 || fd < 0 || write(knob, nth, strlen(nth)) < 0)
		fail("cannot make allocations fail: %m");
	*error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	if (pread(knob, left, sizeof(left) - 1, 0) < 0 || write(knob, "0", 1) < 0)
		fail("cannot let allocations succeed: %m");

	close(fd);
	close(knob);

	return !atoi(left);
}

static void allow_failures(void)
{
	set_all("/sys/kernel/debug/fail*/verbose", "0");
	set_all("/sys/kernel/debug/fail*/ignore-gfp-wait", "N");
	set("/sys/kernel/debug/fail_page_alloc", "min-order", "0");
}

/* Later ones are only sampled: the line sensor has thousands, for its attributes. */
#define FIRST_ALLOCATIONS	220

static unsigned int next(unsigned int n)
{
	bool all = s == &max6951 || env_count("TORTURE_FACTOR", 1) > 1;

	return all || n < FIRST_ALLOCATIONS ? n + 1 : n + n / 8;
}

TORTURE(any, each_allocation_of_probe)
{
	char *bind = format("/sys/bus/%s/drivers/%s/bind", s->bus, s->driver);
	unsigned int n, tried = 0, failed = 0;
	int error;

	allow_failures();
	subject_unbind(s);

	for (n = 1; write_with_failure(bind, s->device, n, &error); n = next(n), tried++) {
		failed += !!error;
		subject_unbind(s);
		ASSERT_FALSE(subject_powered(s));
	}

	TH_LOG("%u allocations were made to fail, and %u failed the probe", tried, failed);
	EXPECT_EQ(0, error);
	EXPECT_GE(failed, 10);
	EXPECT_RECOVERY();
}

TORTURE(any, each_allocation_of_a_start)
{
	const char *name = subject_has_buffer(s) ? "buffer/enable" : "trigger";
	char *dir = subject_dir(s), *path = format("%s/%s", dir, name);
	unsigned int failed = 0;
	int error;

	allow_failures();

	for (unsigned int n = 1; write_with_failure(path, s == &max6951 ? "timer" : "1", n, &error);
	     n++) {
		failed += !!error;
		set(dir, name, s == &max6951 ? "none" : "0");
	}
	set(dir, name, s == &max6951 ? "none" : "0");

	EXPECT_GE(failed, 1);
	EXPECT_TRUE(subject_works(s));
}

TEST_HARNESS_MAIN
