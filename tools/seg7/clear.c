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
	static const u8 blank[OPTO_MOST_DIGITS];
	int digits;

	parse_options(argc, argv, &usage, display_options);

	digits = open_display()->count;
	if (digits)
		checked(opto_show_segments(device(), blank, digits));

	set_display("blink", "off");
	set_display("lamp-test", "off");

	return EXIT_SUCCESS;
}
