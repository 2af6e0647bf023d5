/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Tables with a header, also after a spreadsheet has saved them again: with
 * another separator, quotes, decimal commas, a title or empty rows.
 */
#ifndef LIB_CSV_H
#define LIB_CSV_H

#include "text.h"

#define CSV_MAX_COLUMNS		256
#define CSV_MAX_TITLE_LINES	20

struct csv_reader {
	struct text_reader text;
	char separator;
	/* The header has this many; a row may leave out all but the required ones. */
	unsigned int columns, required;
	char *field[CSV_MAX_COLUMNS];
	unsigned int count;
};

/*
 * Read up to the header, which is the line that has the column @key.
 * Return: false if there is none near the top.
 */
bool csv_open(struct csv_reader *csv, const char *name, const char *key);
/* For a caller that reads csv->text itself. Return: whether @line, now split, has @key. */
bool csv_take_header(struct csv_reader *csv, char *line, const char *key);
/* Before the first row. Return: the column called @name in any case, or -1. */
int csv_column(const struct csv_reader *csv, const char *name);
/* Return: false after the last row. A row of the wrong width is fatal. */
bool csv_next_row(struct csv_reader *csv);
/* Return: whether the field is a number from @lo to @hi, which is then in @value. */
bool csv_try_number(struct csv_reader *csv, int column, double lo, double hi, double *value);
/* A field that is no number from @lo to @hi is fatal. */
double csv_number(struct csv_reader *csv, int column, double lo, double hi);
void csv_close(struct csv_reader *csv);

#endif
