/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef UNIT_H
#define UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include <opto/types.h>

/* The tests run from the top of the tree. */
#define SAMPLES	"tools/testing/samples/"

/* Unlike cmocka's own comparison, this fails on NaN, and does not round to a float. */
#define assert_near(seen, expected, tolerance) \
	assert_near_at(seen, expected, tolerance, __FILE__, __LINE__)

static inline void assert_near_at(double seen, double expected, double tolerance,
				  const char *file, int line)
{
	if (fabs(seen - expected) <= tolerance)
		return;

	print_error("%.12g is not within %g of %.12g\n", seen, tolerance, expected);
	_fail(file, line);
}

/* Seeded, so that a failure comes back. Return: @lo to @hi, both included. */
static inline int random_in(int lo, int hi)
{
	static unsigned int seed = 20261;

	return lo + rand_r(&seed) % (hi - lo + 1);
}

/* The same, with small values about as likely as large ones */
static inline int random_in_octaves(int lo, int hi)
{
	return clamp(random_in(lo, hi) >> random_in(0, 31 - __builtin_clz(hi / lo)), lo, hi);
}

/* Return: the name of a file that holds @text, until the next call. */
static inline const char *file_with(const char *text)
{
	int fd = memfd_create("input", 0);
	static char name[32];

	assert_int_equal(write(fd, text, strlen(text)), strlen(text));
	snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);

	return name;
}

/* @function(@arg) ends the program with status 1, and with @message. */
static inline void assert_dies(void (*function)(const void *), const void *arg,
			       const char *message)
{
	int errors = memfd_create("stderr", 0), status;
	char text[1024] = "";

	fflush(stdout);
	if (!fork()) {
		dup2(errors, STDERR_FILENO);
		function(arg);
		_exit(0);
	}

	wait(&status);
	assert_true(pread(errors, text, sizeof(text) - 1, 0) >= 0);
	if (!WIFEXITED(status) || WEXITSTATUS(status) != 1 || !strstr(text, message))
		fail_msg("expected '%s', got status %#x and '%s'", message, status, text);
}

#endif
