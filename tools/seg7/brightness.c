// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <lib/cli/json.h>
#include <opto/max6951.h>

#include "commands.h"
#include "values.h"

static void set_brightness(int level)
{
	device_set_number("brightness", level);
	device_open(NULL);
}

/* Return: whether the input's @line had a level. */
static bool take_line(char *line, unsigned long number)
{
	double value;
	int decimals;

	if (!parse_line(line, number, &value, &decimals))
		return false;

	if (!(value >= 0 && value <= MAX6951_MAX_BRIGHTNESS) || value != floor(value)) {
		warning("%g is not a whole number from 0 to 15", value);
		return false;
	}

	set_brightness(value);

	return true;
}

/* This claims nothing, so a light sensor can dim the digits that another program feeds. */
static int follow_input(void)
{
	int status = EXIT_SUCCESS;
	struct text_reader in;
	char *line;

	device_open(NULL);
	or_die(text_open(tool_context(), &in, "-"));
	while ((line = read_line(&in))) {
		line = text_trim(line);
		if (*line && !take_line(line, in.number))
			status = EXIT_FAILURE;
	}
	text_close(&in);

	return status;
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
		device_open(NULL);
		level = opto_get_number(device(), "brightness");
		if (json)
			json_print(json_pack("{si}", "brightness", level));
		else
			printf("%d\n", level);
		return EXIT_SUCCESS;
	}

	if (!strcmp(argv[0], "-"))
		return follow_input();

	parse_value("LEVEL", &level_opt, argv[0]);
	set_brightness(level);

	return EXIT_SUCCESS;
}
