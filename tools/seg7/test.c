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

	if (!timed)
		parse_value("state", &(struct opt) { .choice = &on, .choices = states }, argv[0]);

	set_display("lamp-test", states[on]);
	if (timed) {
		sleep_until(monotonic_ns() + seconds * NSEC_PER_SEC);
		set_display("lamp-test", "off");
	}

	return EXIT_SUCCESS;
}
