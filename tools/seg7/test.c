// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/cli.h>

#include "commands.h"
#include "display.h"

static void lamp_test(struct display *display, bool on)
{
	for_each_chip(display) {
		chip->picture.lamp_test = on;
		chip->apply(chip, PART_LAMP_TEST);
	}
}

int cmd_test(int argc, char **argv)
{
	static const char * const states[] = { "off", "on", NULL };
	static const struct usage usage = {
		"[on|off]", 0, 1, "Light every segment for a moment, or from on until off.",
	};
	double seconds = 2;
	const struct opt options[] = {
		{ "time", 't', "TIME", "how long a moment is (default 2s)", .seconds = &seconds,
		  .max = 86400 },
		{ .group = display_options },
		{ }
	};
	int timed = !parse_options(argc, argv, &usage, options), on = true;
	struct display *display;

	if (!timed)
		parse_value("state", &(struct opt) { .choice = &on, .choices = states }, argv[0]);

	display = display_open();
	lamp_test(display, on);
	if (timed) {
		sleep_until(monotonic_ns() + seconds * NSEC_PER_SEC);
		lamp_test(display, false);
	}

	return EXIT_SUCCESS;
}
