// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include "record.h"

#define SEPARATORS	" \t,;"

bool record_take(struct text_reader *in, const char *name, double *values, int count)
{
	char *line, *end;

	do {
		line = text_read_line(in);
		if (!line)
			return false;
		line += strspn(line, SEPARATORS);
	} while (!*line || *line == '#');

	if (strncasecmp(line, name, strlen(name)))
		return false;
	line += strlen(name);

	for (int i = 0; i < count; i++, line = end) {
		size_t gap = strspn(line, SEPARATORS);

		values[i] = strtod(line + gap, &end);
		if (!gap || end == line + gap || !(fabs(values[i]) <= 1e10))
			return false;
	}

	return !line[strspn(line, SEPARATORS)];
}
