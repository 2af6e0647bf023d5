// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "commands.h"
#include "input.h"

int cmd_power(int argc, char **argv)
{
	static const struct usage usage = {
		"on|off", 1, 1,
		"On raises the sensor's supplies and keeps them up between captures, so that each\n"
		"starts at once and the sensor's temperature settles. Off, as after loading the\n"
		"driver, has them up only during a capture.",
	};
	const struct opt options[] = {
		{ .group = connection_options },
		{ }
	};
	struct iiodev *camera;
	bool on;

	parse_options(argc, argv, &usage, options);
	on = !strcmp(argv[0], "on");
	if (!on && strcmp(argv[0], "off"))
		die_usage("'%s' is neither on nor off", argv[0]);

	camera = open_camera();
	or_die(iiodev_write(camera, NULL, "keep_powered", "%d", on));

	return EXIT_SUCCESS;
}
