// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "commands.h"
#include "display.h"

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
	display = display_open_digits();

	if (display->digits)
		display_set_segments(display, blank);

	for_each_chip(display) {
		chip->picture.blink_rate = MAX6951_BLINK_OFF;
		chip->apply(chip, PART_BLINK);

		chip->picture.lamp_test = false;
		chip->apply(chip, PART_LAMP_TEST);
	}

	return EXIT_SUCCESS;
}
