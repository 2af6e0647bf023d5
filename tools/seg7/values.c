// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/opto/base/units.h>

#include "values.h"

#define NUMBER_TEXT_SIZE	(2 * OPTO_MOST_DIGITS)
#define MINUS_SIGN	"\u2212"
#define NOT_A_NUMBER	"is not a number such as -12.5, without a unit or thousands marks"

bool parse_number(const char *text, double *value, int *decimals)
{
	bool minus = !strncmp(text, MINUS_SIGN, strlen(MINUS_SIGN));
	char copy[NUMBER_TEXT_SIZE], *end, *point, *exponent;

	if (snprintf(copy, sizeof(copy), "%s%s", minus ? "-" : "",
		     text + (minus ? strlen(MINUS_SIGN) : 0)) >= (int)sizeof(copy))
		return false;

	/* A decimal comma, unless it may as well mark thousands */
	point = strchr(copy, ',');
	if (point && !may_mark_thousands(copy, point))
		*point = '.';

	*value = strtod(copy, &end);
	if (end == copy || *end || strpbrk(copy, "xX"))
		return false;

	point = strchr(copy, '.');
	exponent = strpbrk(copy, "eE");
	*decimals = point ? strspn(point + 1, "0123456789") : 0;
	if (exponent)
		*decimals -= clamp(strtol(exponent + 1, NULL, 10), -OPTO_MOST_DIGITS,
				   OPTO_MOST_DIGITS);
	*decimals = max(*decimals, 0);

	return true;
}

bool parse_line(char *line, unsigned long number, double *value, int *decimals)
{
	if (parse_number(line, value, decimals))
		return true;

	warning("line %lu: '%s' " NOT_A_NUMBER, number, text_excerpt(line));
	*value = NAN;
	*decimals = 0;

	return false;
}

int show_values(const char *operand, void (*show)(double value, int decimals))
{
	int status = EXIT_SUCCESS, decimals;
	double value;
	char *line;

	if (operand && strcmp(operand, "-")) {
		if (!parse_number(operand, &value, &decimals))
			die_usage("'%s' " NOT_A_NUMBER, operand);
		show(value, decimals);
		return status;
	}

	feed_open();
	while ((line = feed_next())) {
		line = text_trim(line);
		if (!*line)
			continue;

		/* A bad line shows too, or the last good value would pass for the present one. */
		if (!parse_line(line, feed_line_number(), &value, &decimals))
			status = EXIT_FAILURE;
		show(value, decimals);
	}
	feed_close();

	return status;
}
