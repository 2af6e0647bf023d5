// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/cli.h>

#include "commands.h"
#include "target.h"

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

	display = open_display();
	or_die(display_set_lamp_test(display, on));
	if (timed) {
		sleep_until(monotonic_ns() + seconds * NSEC_PER_SEC);
		or_die(display_set_lamp_test(display, false));
	}

	return EXIT_SUCCESS;
}
