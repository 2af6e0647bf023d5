/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SEG7_VALUES_H
#define SEG7_VALUES_H

#include "feed.h"

/* "nan" is a number here: it is how a gauge says that it has no reading. */
bool parse_number(const char *text, double *value, int *decimals);

/* Return: whether the input's @line has a value. If not, the user is told, and @value is NaN. */
bool parse_line(char *line, unsigned long number, double *value, int *decimals);

/*
 * Call @show for the number @operand or, if that is NULL or "-", for each line
 * of standard input. Return: the exit status.
 */
int show_values(const char *operand, void (*show)(double value, int decimals));

#endif
