// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/cli.h>

#include "commands.h"
#include "target.h"

static void parse_digits(const char *list, unsigned int digits, bool *blinks)
{
	int digit[MAX_DIGITS];
	const struct opt opt = { .integer = digit, .max = digits - 1.0 };

	for (int n = parse_values("--only", &opt, list, MAX_DIGITS); n--;)
		blinks[digit[n]] = true;
}

int cmd_blink(int argc, char **argv)
{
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
	bool blinks[MAX_DIGITS] = { };
	struct display *display;
	int rate;

	parse_options(argc, argv, &usage, options);
	parse_value("the rate", &(struct opt) { .choice = &rate, .choices = display_blink_names },
		    argv[0]);

	display = open_display();
	if (only)
		parse_digits(only, display->digits, blinks);

	or_die(display_set_blink(display, rate, only ? blinks : NULL));

	return EXIT_SUCCESS;
}
