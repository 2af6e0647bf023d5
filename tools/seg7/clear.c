// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "commands.h"
#include "target.h"

int cmd_clear(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Blank every digit, and end scrolling, blinking and the lamp test. The brightness\n"
		"stays, for whatever is shown next.",
	};
	static const u8 blank[MAX_DIGITS];
	struct display *display;

	parse_options(argc, argv, &usage, display_options);
	display = open_digits();

	if (display->digits)
		or_die(display_set_segments(display, blank));

	or_die(display_set_blink(display, MAX6951_BLINK_OFF, NULL));
	or_die(display_set_lamp_test(display, false));

	return EXIT_SUCCESS;
}
