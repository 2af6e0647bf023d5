// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <time.h>

#include "commands.h"
#include "target.h"

static const char *default_format(int digits)
{
	return digits >= 8 ? "%H-%M-%S" : digits >= 6 ? "%H.%M.%S" : "%H.%M";
}

static void show_time(const char *format, int digits)
{
	char text[OPTO_MOST_TEXT + 1];
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	if (!strftime(text, sizeof(text), format, localtime(&now.tv_sec)) ||
	    opto_text_digits(text) > digits)
		die("the format '%s' does not fit %d digits; give another with --format", format,
		    digits);

	checked(opto_show_part(device(), text, 0));
}

int cmd_clock(int argc, char **argv)
{
	static const struct usage usage = {
		.description = "Show the local time until Ctrl-C, which blanks the display.",
	};
	const char *format = NULL;
	bool once = false;
	const struct opt options[] = {
		{ "format", 'f', "FORMAT", "as for date (default: as much of the time as fits)",
		  .string = &format },
		{ "once", 0, NULL, "show the time and leave it", .flag = &once },
		{ .group = display_options },
		{ }
	};
	struct timespec now;
	int digits;

	parse_options(argc, argv, &usage, options);
	digits = open_display()->count;
	format = format ?: default_format(digits);

	show_time(format, digits);
	if (once)
		return EXIT_SUCCESS;

	checked(opto_claim_digits(device()));
	for (; !interrupted(); show_time(format, digits)) {
		clock_gettime(CLOCK_REALTIME, &now);
		sleep_until(monotonic_ns() + NSEC_PER_SEC - now.tv_nsec);
	}

	/* A stopped clock would mislead. */
	checked(opto_show_part(device(), "", 0));

	return EXIT_SUCCESS;
}
