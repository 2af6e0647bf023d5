// SPDX-License-Identifier: GPL-2.0-only

#include "commands.h"
#include "values.h"

static int fixed_decimals = -1;

static void show_number(double value, int decimals)
{
	checked(opto_show_number(device(), value, fixed_decimals < 0 ? decimals : fixed_decimals));
}

int cmd_number(int argc, char **argv)
{
	static const struct usage usage = {
		"[NUMBER]", 0, 1,
		"Show NUMBER, or each line of standard input, right-aligned. Decimals that do\n"
		"not fit are rounded off. Too large a number shows as upper bars, too negative\n"
		"a one as lower bars, and nan as dashes.",
	};
	static const struct opt options[] = {
		{ "decimals", 'p', "N", "places after the point (default: as given)",
		  .integer = &fixed_decimals, .max = OPTO_MOST_DIGITS },
		{ .group = feed_options },
		{ .group = display_options },
		{ }
	};

	return show_values(parse_options(argc, argv, &usage, options) ? argv[0] : NULL,
			   show_number);
}
