// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>

#include "commands.h"
#include "export.h"

int cmd_convert(int argc, char **argv)
{
	static const struct usage usage = {
		"IN", 1, 1,
		"Make an image of each good frame in the raw capture IN (- for standard input).\n"
		"One frame gets the name as given. Several are numbered: a-0001.fits and so on.",
	};
	int count = 0;
	const struct opt options[] = {
		{ "count", 'n', "N", "stop after N frames", .integer = &count, .max = INT_MAX },
		{ .group = export_options },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	export_check_options();

	device_set_number("count", count);
	device_start(argv[0]);
	export_open(count == 1 ? NUMBER_NONE : NUMBER_IF_SEVERAL);

	return export_frames(count);
}
