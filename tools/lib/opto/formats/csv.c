// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <csv.h>
#include <stdlib.h>
#include <strings.h>

#include <lib/opto/base/units.h>

#include "csv.h"

struct splitting {
	struct csv_reader *csv;
	/* Where the next field goes, and how many have come */
	char *out;
	unsigned int fields;
};

/* A field is never longer than its text in the line, and libcsv is past that by now. */
static void take_field(void *text, size_t len, void *data)
{
	struct splitting *s = data;
	char *field = memcpy(s->out, text, len);

	field[len] = '\0';
	s->out += len + 1;

	field = text_trim(field);
	if (s->fields < CSV_MAX_COLUMNS)
		s->csv->field[s->fields] = field;

	s->fields++;
	if (*field)
		s->csv->count = s->fields;
}

/* Split @line in place. Empty fields at its end are not counted. */
static int split(struct csv_reader *csv, char *line)
{
	struct splitting splitting = { .csv = csv, .out = line };
	size_t len = strlen(line);
	struct csv_parser parser;
	bool whole;

	csv->count = 0;
	csv_init(&parser, 0);
	csv_set_delim(&parser, csv->separator);

	whole = csv_parse(&parser, line, len, take_field, NULL, &splitting) == len;
	if (whole)
		csv_fini(&parser, take_field, NULL, &splitting);
	csv_free(&parser);

	return whole ? 0 : ctx_no_memory(csv->text.ctx);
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
	int ret;

	csv->separator = line[strcspn(line, ",;\t|")] ?: ',';
	ret = split(csv, line);
	if (ret)
		return ret;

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

int csv_take_row(struct csv_reader *csv, char *line)
{
	return split(csv, line) ?: csv->count && !is_comment(csv->field[0]);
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

		ret = csv_take_row(csv, line);
		if (ret < 0)
			return ret;
	} while (!ret);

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
