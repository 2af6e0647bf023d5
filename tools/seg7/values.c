// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include "format.h"
#include "values.h"

#define NOT_A_NUMBER	"is not a number such as -12.5, without a unit or thousands marks"

bool parse_line(char *line, unsigned long number, double *value, int *decimals)
{
	if (parse_number(line, value, decimals))
		return true;

	warning("line %lu: '%s' " NOT_A_NUMBER, number, text_excerpt(line));
	*value = NAN;
	*decimals = 0;

	return false;
}

int show_values(const char *operand,
		void (*show)(struct display *display, double value, int decimals))
{
	int status = EXIT_SUCCESS, decimals;
	struct display *display;
	double value;
	char *line;

	if (operand && strcmp(operand, "-")) {
		if (!parse_number(operand, &value, &decimals))
			die_usage("'%s' " NOT_A_NUMBER, operand);
		show(display_open_digits(), value, decimals);
		return status;
	}

	display = feed_open();
	while ((line = feed_next())) {
		line = text_trim(line);
		if (!*line)
			continue;

		/* A bad line shows too, or the last good value would pass for the present one. */
		if (!parse_line(line, feed_line_number(), &value, &decimals))
			status = EXIT_FAILURE;
		show(display, value, decimals);
	}
	feed_close();

	return status;
}
