// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/cli.h>

#include "commands.h"
#include "values.h"

static double empty, full = 100;

static void show_bar(double value, int decimals)
{
	checked(opto_show_bar(device(), (value - empty) / (full - empty)));
}

int cmd_bar(int argc, char **argv)
{
	static const struct usage usage = {
		"[NUMBER]", 0, 1,
		"Show NUMBER, or each line of standard input, as a bar of two strokes a digit.",
	};
	static const struct opt options[] = {
		{ "min", 0, "X", "the value of an empty bar (default 0)", .real = &empty,
		  .min = -1e100, .max = 1e100 },
		{ "max", 0, "X", "the value of a full bar (default 100)", .real = &full,
		  .min = -1e100, .max = 1e100 },
		{ .group = feed_options },
		{ .group = display_options },
		{ }
	};
	int operands = parse_options(argc, argv, &usage, options);

	if (empty == full)
		die_usage("--min and --max must differ");

	return show_values(operands ? argv[0] : NULL, show_bar);
}
