// SPDX-License-Identifier: GPL-2.0-only
/*
 * SPI words that a counter costs, against rewriting every register each time.
 */

#include <stdio.h>

#include "../selftests/lib/board.h"

#define LED	"/sys/class/leds/max6951::display"
#define MODEL	SIM "/display0"
#define UPDATES	10000

int main(void)
{
	s64 start, full, counter;

	/* Lighting the display rewrites it whole. */
	set(LED, "brightness", "0");
	start = get_int(MODEL, "words");
	set(LED, "brightness", "8");
	full = get_int(MODEL, "words") - start;

	start = get_int(MODEL, "words");
	for (int i = 0; i < UPDATES; i++)
		set(LED, "message", format("%8d", i));
	counter = get_int(MODEL, "words") - start;

	printf("  %.3f words an update, %.1f %% of a full rewrite's %lld\n",
	       (double)counter / UPDATES, 100.0 * counter / UPDATES / full, full);

	return 0;
}
