/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Tables with a header, also after a spreadsheet has saved them again: with
 * another separator, quotes, decimal commas, a title or empty rows.
 * Each line is one row, which libcsv splits into its fields.
 */
#ifndef LIBOPTO_CSV_H
#define LIBOPTO_CSV_H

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
 * Read up to the header, which is the line that has the column @key. The caller closes
 * @csv whatever comes of it. Return: 1, or 0 if there is none near the top, or an error.
 */
int csv_open(struct context *ctx, struct csv_reader *csv, const char *name, const char *key);

/* The same once csv->text is open */
int csv_find_header(struct csv_reader *csv, const char *key);

/* For a caller that reads csv->text itself: split @line. Return: 1 if it has @key, as above. */
int csv_take_header(struct csv_reader *csv, char *line, const char *key);

/* Likewise. Return: 1 if @line is a row, or 0 if it is empty or a comment, or an error. */
int csv_take_row(struct csv_reader *csv, char *line);
int csv_check_width(const struct csv_reader *csv);

/* Before the first row. Return: the column called @name in any case, or -1. */
int csv_column(const struct csv_reader *csv, const char *name);

/* Return: 1, or 0 after the last row, or an error, as for a row of the wrong width. */
int csv_next_row(struct csv_reader *csv);

/* Return: whether the field is a number from @lo to @hi, which is then in @value. */
bool csv_try_number(struct csv_reader *csv, int column, double lo, double hi, double *value);

/* As csv_try_number(), but any other field is an error. */
int csv_number(struct csv_reader *csv, int column, double lo, double hi, double *value);

void csv_close(struct csv_reader *csv);

#endif
