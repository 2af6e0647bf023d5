/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Text in which each line is a name and its numbers. Empty lines are skipped, and so are
 * those that start with #.
 */
#ifndef LIBOPTO_RECORD_H
#define LIBOPTO_RECORD_H

#include "text.h"

/* Return: 1 if the next line is @name with exactly @count numbers, 0 if not, or an error. */
int record_take(struct text_reader *in, const char *name, double *values, int count);

#endif
