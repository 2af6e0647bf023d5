// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/device.h>
#include <lib/cli/options.h>

#include "commands.h"

int cmd_power(int argc, char **argv)
{
	static const struct usage usage = {
		"on|off", 1, 1,
		"On raises the sensor's supplies and keeps them up between captures, so that each\n"
		"starts at once and the sensor's temperature settles. Off, as after loading the\n"
		"driver, has them up only during a capture.",
	};
	const struct opt options[] = {
		{ .device_group = "connection" },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	if (strcmp(argv[0], "on") && strcmp(argv[0], "off"))
		die_usage("'%s' is neither on nor off", argv[0]);

	device_set("keep-powered", argv[0]);
	device_open(NULL);

	return EXIT_SUCCESS;
}
