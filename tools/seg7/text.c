// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>

#include <opto/seg7-text.h>

#include "commands.h"
#include "feed.h"

static double step;
/* The display's, which a stream of lines should not ask for each time */
static struct opto_digits digits;

static void open_for_text(void)
{
	if (step)
		device_set_number("scroll-step", step);

	digits = *open_display();
}

static void show_text(const char *text, bool once)
{
	s64 step_ns = step ? step * NSEC_PER_SEC : SEG7_DEFAULT_SCROLL_MS * NSEC_PER_MSEC;
	int hidden = opto_text_digits(text) - digits.count;
	s64 due = monotonic_ns();

	if (digits.can_scroll) {
		checked(opto_show_text(device(), text));
		return;
	}

	checked(opto_show_part(device(), text, 0));

	for (int at = 1; hidden > 0 && (!once || at <= hidden); at++) {
		due += step_ns;
		sleep_until(due);
		if (interrupted())
			break;
		checked(opto_show_part(device(), text, at));
	}
}

static int show_lines(void)
{
	int status = EXIT_SUCCESS;
	char *line;

	feed_open();
	while ((line = feed_next())) {
		if (strlen(line) <= OPTO_MOST_TEXT) {
			show_text(line, true);
		} else {
			warning("line %lu is longer than %d bytes", feed_line_number(),
				OPTO_MOST_TEXT);
			feed_show_dashes();
			status = EXIT_FAILURE;
		}
	}
	feed_close();

	return status;
}

int cmd_text(int argc, char **argv)
{
	static const struct usage usage = {
		"[TEXT...]", 0, INT_MAX,
		"Show TEXT, or each line of standard input. On one chip the driver scrolls long\n"
		"text. Across several, or with --spidev, this command does, until Ctrl-C.",
	};
	bool once = false;
	const struct opt options[] = {
		{ "step", 's', "TIME", "between steps of scrolling (default 500ms)",
		  .seconds = &step, .min = 0.001, .max = 3600 },
		{ "once", 0, NULL, "when this command scrolls, stop at the end", .flag = &once },
		{ .group = feed_options },
		{ .group = display_options },
		{ }
	};
	int words = parse_options(argc, argv, &usage, options);
	char text[SEG7_MAX_TEXT];
	size_t len = 0;

	if (!words) {
		open_for_text();
		return show_lines();
	}

	for (int i = 0; i < words; i++) {
		len += snprintf(text + len, sizeof(text) - len, "%s%s", i ? " " : "", argv[i]);
		if (len > OPTO_MOST_TEXT)
			die("the text is longer than %d bytes", OPTO_MOST_TEXT);
	}
	text[seg7_trim(text, len)] = '\0';

	open_for_text();
	show_text(text, once);

	return EXIT_SUCCESS;
}
