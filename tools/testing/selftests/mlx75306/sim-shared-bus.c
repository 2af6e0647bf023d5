// SPDX-License-Identifier: GPL-2.0-only
/*
 * The README's width gauge: a display on the line sensor's bus, and a busy CPU.
 */

#include "sim-line.h"

#define DISPLAY		"/sys/class/leds/max6951::display"
#define DISPLAY_MODEL	SIM "/display0"
#define BUSY_PROCESSES	4
#define FRAMES		500

static void show_next_number(void)
{
	static unsigned int number;

	set_int(DISPLAY, "message", number % 100000000);
	number += 1111;
}

TEST_F_TIMEOUT(line, a_display_does_not_hold_up_the_sensor, 120)
{
	s64 words = get_int(DISPLAY_MODEL, "words"), longest_gap = 0;
	pid_t busy[BUSY_PROCESSES], writer;
	struct scan *s;

	for (int i = 0; i < BUSY_PROCESSES; i++)
		busy[i] = start_busy_process(NULL);
	writer = start_busy_process(show_next_number);

	s = line_capture(&l, FRAMES);

	for (int i = 0; i < BUSY_PROCESSES; i++)
		end_process(busy[i]);
	end_process(writer);

	for (int i = 1; i < FRAMES; i++)
		longest_gap = max(longest_gap, s[i].timestamp - s[i - 1].timestamp);

	EXPECT_GE(get_int(DISPLAY_MODEL, "words"), words + 50);
	EXPECT_EQ(0, missing(s, FRAMES));
	/* A wait for another task lasts a tick of 4 ms. The kernel's own work is shorter. */
	EXPECT_LT(longest_gap, MSEC(4));
}

TEST_HARNESS_MAIN
