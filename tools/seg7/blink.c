// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <opto/max6951.h>

#include "commands.h"
#include "target.h"

static void choose_digits(const char *list)
{
	int digit[OPTO_MOST_DIGITS];
	const struct opt opt = { .integer = digit, .max = open_display()->count - 1.0 };

	/* The library would refuse the same, under its own name for the option. */
	parse_values("--only", &opt, list, OPTO_MOST_DIGITS);
	device_set("blink-only", list);
}

int cmd_blink(int argc, char **argv)
{
	static const char * const rates[] = { MAX6951_BLINK_RATE_NAMES, NULL };
	static const struct usage usage = {
		"off|slow|fast", 1, 1,
		"Have the chips blink, in step: slow is a second on and one off, fast half that.",
	};
	const char *only = NULL;
	const struct opt options[] = {
		{ "only", 0, "N,N...", "just these digits; the leftmost is 0", .string = &only },
		{ .group = display_options },
		{ }
	};
	int rate;

	parse_options(argc, argv, &usage, options);
	parse_value("the rate", &(struct opt) { .choice = &rate, .choices = rates }, argv[0]);

	if (only)
		choose_digits(only);
	set_display("blink", rates[rate]);

	return EXIT_SUCCESS;
}
