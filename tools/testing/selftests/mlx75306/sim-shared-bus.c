// SPDX-License-Identifier: GPL-2.0-only
/*
 * The README's width gauge: a display on the line sensor's bus, and a busy CPU.
 */

#include <signal.h>

#include "sim-line.h"

#define DISPLAY		"/sys/class/leds/max6951::display"
#define DISPLAY_MODEL	SIM "/display0"
#define BUSY_PROCESSES	4
#define FRAMES		500

static pid_t start_process(bool counts)
{
	pid_t pid = fork();

	if (pid < 0)
		fail("cannot fork: %m");

	for (unsigned int number = 0; !pid; number += 1111)
		if (counts)
			set_int(DISPLAY, "message", number % 100000000);

	return pid;
}

TEST_F_TIMEOUT(line, a_display_does_not_hold_up_the_sensor, 120)
{
	s64 words = get_int(DISPLAY_MODEL, "words"), longest_gap = 0;
	pid_t pids[BUSY_PROCESSES + 1];
	struct scan *s;

	for (size_t i = 0; i < ARRAY_SIZE(pids); i++)
		pids[i] = start_process(i == BUSY_PROCESSES);

	s = line_capture(&l, FRAMES);

	for (size_t i = 0; i < ARRAY_SIZE(pids); i++) {
		kill(pids[i], SIGKILL);
		waitpid(pids[i], NULL, 0);
	}

	for (int i = 1; i < FRAMES; i++)
		longest_gap = max(longest_gap, s[i].timestamp - s[i - 1].timestamp);

	EXPECT_GE(get_int(DISPLAY_MODEL, "words"), words + 50);
	EXPECT_EQ(0, missing(s, FRAMES));
	/* A wait for another task lasts a tick of 4 ms. The kernel's own work is shorter. */
	EXPECT_LT(longest_gap, MSEC(4));
}

TEST_HARNESS_MAIN
