// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <lib/cli/cli.h>

#include "commands.h"
#include "values.h"

static bool refused;

static void set_brightness(struct display *display, double value, int decimals)
{
	if (!(value >= 0 && value <= MAX6951_MAX_BRIGHTNESS) || value != floor(value)) {
		if (!isnan(value))
			warning("%g is not a whole number from 0 to 15", value);
		refused = true;
		return;
	}

	for_each_chip(display) {
		chip->picture.brightness = value;
		chip->apply(chip, PART_BRIGHTNESS);
	}
}

int cmd_brightness(int argc, char **argv)
{
	static const struct usage usage = {
		"[LEVEL]", 0, 1,
		"Set the brightness, from 0 (off) to 15; for -, to each line of standard input.\n"
		"Without LEVEL, print it.",
	};
	bool json = false;
	int level;
	const struct opt level_opt = { .integer = &level, .max = MAX6951_MAX_BRIGHTNESS };
	const struct opt options[] = {
		{ "json", 0, NULL, "print it as JSON", .flag = &json },
		{ .group = display_options },
		{ }
	};

	if (!parse_options(argc, argv, &usage, options)) {
		printf(json ? "{\"brightness\": %u}\n" : "%u\n",
		       display_open()->chip[0]->picture.brightness);
		return EXIT_SUCCESS;
	}

	if (strcmp(argv[0], "-"))
		parse_value("LEVEL", &level_opt, argv[0]);

	return show_values(argv[0], set_brightness) || refused;
}
