// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>
#include <strings.h>

#include "csv.h"
#include "units.h"

/* Split @line in place. Empty fields at its end are not counted. */
static void split(struct csv_reader *csv, char *line)
{
	unsigned int n = 0;
	bool more = true;

	csv->count = 0;
	while (more) {
		char *field = line, *out = line;
		bool quoted = false;

		for (; *line && (quoted || *line != csv->separator); line++) {
			if (*line == '"')
				quoted = !quoted;
			else
				*out++ = *line;
		}
		more = *line++;
		*out = '\0';

		field = text_trim(field);
		if (n < CSV_MAX_COLUMNS)
			csv->field[n] = field;
		n++;
		if (*field)
			csv->count = n;
	}
}

int csv_column(const struct csv_reader *csv, const char *name)
{
	for (unsigned int i = 0; i < min(csv->count, (unsigned int)CSV_MAX_COLUMNS); i++)
		if (!strcasecmp(csv->field[i], name))
			return i;

	return -1;
}

int csv_take_header(struct csv_reader *csv, char *line, const char *key)
{
	csv->separator = line[strcspn(line, ",;\t|")] ?: ',';
	split(csv, line);
	if (csv_column(csv, key) < 0)
		return 0;

	if (csv->count > CSV_MAX_COLUMNS)
		return ctx_bad_input(csv->text.ctx, "%s has more than %d columns", csv->text.name,
				     CSV_MAX_COLUMNS);

	csv->columns = csv->count;
	csv->required = csv->count;

	return 1;
}

int csv_find_header(struct csv_reader *csv, const char *key)
{
	char *line;
	int ret;

	while (csv->text.number < CSV_MAX_TITLE_LINES) {
		ret = text_read_line(&csv->text, &line);
		if (ret <= 0)
			return ret;

		ret = csv_take_header(csv, line, key);
		if (ret)
			return ret;
	}

	return 0;
}

int csv_open(struct context *ctx, struct csv_reader *csv, const char *name, const char *key)
{
	return text_open(ctx, &csv->text, name) ?: csv_find_header(csv, key);
}

/* Not a spreadsheet's #N/A or #REF!, which stand where a value should. */
static bool is_comment(const char *field)
{
	return field[0] == '#' && (!field[1] || field[1] == ' ');
}

bool csv_take_row(struct csv_reader *csv, char *line)
{
	split(csv, line);

	return csv->count && !is_comment(csv->field[0]);
}

int csv_check_width(const struct csv_reader *csv)
{
	if (csv->count < csv->required || csv->count > csv->columns)
		return ctx_bad_input(csv->text.ctx,
				     "%s: line %lu has %u fields, but the header has %u",
				     csv->text.name, csv->text.number, csv->count, csv->columns);

	return 0;
}

int csv_next_row(struct csv_reader *csv)
{
	char *line;
	int ret;

	do {
		ret = text_read_line(&csv->text, &line);
		if (ret <= 0)
			return ret;
	} while (!csv_take_row(csv, line));

	return csv_check_width(csv) ?: 1;
}

bool csv_try_number(struct csv_reader *csv, int column, double lo, double hi, double *value)
{
	char *field = csv->field[column], *comma = strchr(field, ',');
	bool valid;

	/* A comma is the decimal mark, unless thousands would be in range too. */
	if (comma && hi >= 1000 && may_mark_thousands(field, comma))
		return false;

	if (comma)
		*comma = '.';
	valid = parse_quantity(&quantity_number, field, value);
	if (comma)
		*comma = ',';

	return valid && *value >= lo && *value <= hi;
}

int csv_number(struct csv_reader *csv, int column, double lo, double hi, double *value)
{
	if (csv_try_number(csv, column, lo, hi, value))
		return 0;

	return ctx_bad_input(csv->text.ctx,
			     "%s: line %lu, column %d: '%s' is not a plain number from %g to %g",
			     csv->text.name, csv->text.number, column + 1,
			     text_excerpt(csv->field[column]), lo, hi);
}

void csv_close(struct csv_reader *csv)
{
	text_close(&csv->text);
}
