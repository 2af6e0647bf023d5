/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Text in which each line is a name and its numbers. Empty lines are skipped, and so are
 * those that start with #.
 */
#ifndef LIB_RECORD_H
#define LIB_RECORD_H

#include "text.h"

/* Return: whether the next line is @name with exactly @count numbers. */
bool record_take(struct text_reader *in, const char *name, double *values, int count);

#endif
