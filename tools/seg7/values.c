// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/library.h>

#include "format.h"
#include "values.h"

#define NOT_A_NUMBER	"is not a number such as -12.5, without a unit or thousands marks"

int show_values(const char *operand,
		void (*show)(struct display *display, double value, int decimals))
{
	int status = EXIT_SUCCESS, decimals;
	struct display *display;
	struct text_reader in;
	double value;
	char *line;

	if (operand && strcmp(operand, "-")) {
		if (!parse_number(operand, &value, &decimals))
			die_usage("'%s' " NOT_A_NUMBER, operand);
		show(display_open(), value, decimals);
		return status;
	}

	display = display_open();
	or_die(text_open(tool_context(), &in, "-"));
	while ((line = read_line(&in))) {
		line = text_trim(line);
		if (!*line)
			continue;

		/* The last good value must not pass for the present one. */
		if (!parse_number(line, &value, &decimals)) {
			warning("line %lu: '%s' " NOT_A_NUMBER, in.number, text_excerpt(line));
			status = EXIT_FAILURE;
			value = NAN;
			decimals = 0;
		}
		show(display, value, decimals);
	}
	text_close(&in);

	return status;
}
