// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * countdown [DISPLAY]
 *
 * Count down from one second on an LED display, in tenths, and then say so.
 */

#include <stdio.h>
#include <unistd.h>

#include <libopto.h>

static int count_down(struct opto *display)
{
	for (int tenths = 10; tenths > 0; tenths--) {
		if (opto_show_number(display, tenths / 10.0, 1))
			return -1;

		usleep(100000);
	}

	return opto_show_text(display, "End");
}

int main(int argc, char **argv)
{
	struct opto *display = opto_new(OPTO_DISPLAY);
	const char *warning;
	int failed;

	if (!display)
		return 1;

	failed = (argc > 1 && opto_set(display, "display", argv[1])) || count_down(display);
	while ((warning = opto_warning(display)))
		fprintf(stderr, "warning: %s\n", warning);
	if (failed)
		fprintf(stderr, "%s\n", opto_error(display));

	opto_free(display);

	return failed;
}
