// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/device.h>

#include "commands.h"

static const struct command commands[] = {
	{ "text", cmd_text, "show text, scrolling if it is long" },
	{ "number", cmd_number, "show a number, right-aligned" },
	{ "bar", cmd_bar, "show a value as a bar" },
	{ "clock", cmd_clock, "show the time" },
	{ "clear", cmd_clear, "blank the display" },
	{ "brightness", cmd_brightness, "set or print the brightness" },
	{ "blink", cmd_blink, "blink the display, or some of its digits" },
	{ "test", cmd_test, "light every segment" },
	{ "show", cmd_show, "draw the display's contents in the terminal" },
	{ }
};

int main(int argc, char **argv)
{
	device_new(OPTO_DISPLAY);

	/* Two commands that each show one thing must not refuse each other. */
	device_set("share", NULL);

	return cli_main("seg7", "Use MAX6950 and MAX6951 seven-segment displays.", commands,
			argc, argv);
}
