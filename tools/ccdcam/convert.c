// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>

#include "commands.h"
#include "export.h"

int cmd_convert(int argc, char **argv)
{
	static const struct usage usage = {
		"IN", 1, 1,
		"Make an image of each good frame in the raw capture IN (- for standard input).\n"
		"The first gets the name as given, and later ones a number.",
	};
	int count = 0;
	const struct opt options[] = {
		{ "count", 'n', "N", "stop after N frames", .integer = &count, .max = INT_MAX },
		{ .group = export_options },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	export_prepare(0);

	return export_frames(open_source(argv[0], false), count);
}
