// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "commands.h"
#include "feed.h"

static double step;

static void show_text(struct display *display, const char *text, bool once)
{
	s64 step_ns = step ? step * NSEC_PER_SEC : SEG7_DEFAULT_SCROLL_MS * NSEC_PER_MSEC, due;
	unsigned int count = text_cells(text);
	bool scrolls = count > display->digits;
	char padded[SEG7_MAX_TEXT + 1];

	if (display_can_scroll(display)) {
		or_die(display_set_message(display, text, lround(step * 1000)));
		return;
	}

	snprintf(padded, sizeof(padded), "%s%s", text, scrolls ? SCROLL_GAP : "");
	due = monotonic_ns();
	or_die(display_set_text(display, padded, 0));

	for (unsigned int at = 1; scrolls && (!once || at + display->digits <= count); at++) {
		due += step_ns;
		sleep_until(due);
		if (interrupted())
			break;
		or_die(display_set_text(display, padded, at));
	}
}

static int show_lines(void)
{
	struct display *display = feed_open();
	int status = EXIT_SUCCESS;
	char *line;

	while ((line = feed_next())) {
		if (strlen(line) <= MAX_TEXT_BYTES) {
			show_text(display, line, true);
		} else {
			warning("line %lu is longer than %zu bytes", feed_line_number(),
				MAX_TEXT_BYTES);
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

	if (!words)
		return show_lines();

	for (int i = 0; i < words; i++) {
		len += snprintf(text + len, sizeof(text) - len, "%s%s", i ? " " : "", argv[i]);
		if (len > MAX_TEXT_BYTES)
			die("the text is longer than %zu bytes", MAX_TEXT_BYTES);
	}
	text[seg7_trim(text, len)] = '\0';

	show_text(open_digits(), text, once);

	return EXIT_SUCCESS;
}
