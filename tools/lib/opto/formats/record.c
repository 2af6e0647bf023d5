// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdlib.h>

#include "record.h"

/* Nine digits fit an int, and their power of ten is exact. */
#define MAX_PLAIN_DIGITS	9

static bool is_separator(char c)
{
	return c == ' ' || c == '\t' || c == ',' || c == ';';
}

static char *skip_separators(char *text)
{
	while (is_separator(*text))
		text++;

	return text;
}

/*
 * As strtod(), but several times as fast for a plain number such as -12.5. A calibration has
 * one for each pixel, and strtod() would take as long over them as twenty frames take.
 */
static double parse_number(char *text, char **end)
{
	bool negative = *text == '-', after_point = false;
	int digits = 0, whole = 0, divisor = 1;
	char *at;

	for (at = text + negative; *at && !is_separator(*at); at++) {
		if (*at == '.' && !after_point) {
			after_point = true;
			continue;
		}

		if (*at < '0' || *at > '9' || ++digits > MAX_PLAIN_DIGITS)
			return strtod(text, end);

		whole = 10 * whole + (*at - '0');
		if (after_point)
			divisor *= 10;
	}

	*end = digits ? at : text;

	return (double)(negative ? -whole : whole) / divisor;
}

static int next_record(struct text_reader *in, char **line)
{
	int ret;

	do {
		ret = text_read_line(in, line);
		if (ret <= 0)
			return ret;

		*line = skip_separators(*line);
	} while (!**line || **line == '#');

	return 1;
}

int record_take(struct text_reader *in, const char *name, double *values, int count)
{
	char *rest;
	int ret;

	ret = next_record(in, &rest);
	if (ret <= 0)
		return ret;

	if (strncasecmp(rest, name, strlen(name)))
		return 0;

	rest += strlen(name);
	for (int i = 0; i < count; i++) {
		char *number = skip_separators(rest);

		if (number == rest)
			return 0;

		values[i] = parse_number(number, &rest);
		if (rest == number || !(fabs(values[i]) <= 1e10))
			return 0;
	}

	return !*skip_separators(rest);
}

int record_refuse(struct text_reader *in, const char *problem)
{
	if (!in->number)
		return ctx_bad_input(in->ctx, "%s is empty: %s", in->name, problem);

	return ctx_bad_input(in->ctx, "%s: line %lu: %s", in->name, in->number, problem);
}

int record_expect(struct text_reader *in, const char *name, double *values, int count,
		  const char *problem)
{
	int ret = record_take(in, name, values, count);

	if (ret < 0)
		return ret;

	return ret ? 0 : record_refuse(in, problem);
}

int record_take_version(struct text_reader *in, const char *format, int newest, const char *command)
{
	char problem[128];
	double found;
	int ret;

	snprintf(problem, sizeof(problem), "this is no calibration file; '%s' makes one", command);
	ret = record_expect(in, format, &found, 1, problem);
	if (ret)
		return ret;
	if (found >= 1 && found <= newest && found == (int)found)
		return found;

	snprintf(problem, sizeof(problem), "this version is unknown; update %.*s",
		 (int)strcspn(command, " "), command);

	return record_refuse(in, problem);
}
