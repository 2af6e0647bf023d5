// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <time.h>

#include <lib/cli/cli.h>

#include "commands.h"
#include "target.h"

static const char *default_format(unsigned int digits)
{
	return digits >= 8 ? "%H-%M-%S" : digits >= 6 ? "%H.%M.%S" : "%H.%M";
}

static void show_time(struct display *display, const char *format)
{
	char text[SEG7_MAX_TEXT];
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	if (!strftime(text, sizeof(text), format, localtime(&now.tv_sec)) ||
	    text_cells(text) > display->digits)
		die("the format '%s' does not fit %u digits; give another with --format", format,
		    display->digits);

	or_die(display_set_text(display, text, 0));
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
	struct display *display;
	struct timespec now;

	parse_options(argc, argv, &usage, options);
	display = open_digits();
	format = format ?: default_format(display->digits);

	show_time(display, format);
	if (once)
		return EXIT_SUCCESS;

	or_die(display_claim(display));
	for (; !interrupted(); show_time(display, format)) {
		clock_gettime(CLOCK_REALTIME, &now);
		sleep_until(monotonic_ns() + NSEC_PER_SEC - now.tv_nsec);
	}

	/* A stopped clock would mislead. */
	or_die(display_set_text(display, "", 0));
	or_die(display_release(display));

	return EXIT_SUCCESS;
}
