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

/* Return: the error that the line last read has this @problem. */
int record_refuse(struct text_reader *in, const char *problem);

/* As record_take(), but any other line is the @problem. Return: 0, or an error. */
int record_expect(struct text_reader *in, const char *name, double *values, int count,
		  const char *problem);

/*
 * Take the first line, which is the @format's name and its version. @command is what makes such
 * a file, as in "linescan calibrate". Return: the version, from 1 to @newest, or an error.
 */
int record_take_version(struct text_reader *in, const char *format, int newest,
			const char *command);

/* The same for a reader to which all versions are alike. Return: 0, or an error. */
static inline int record_expect_format(struct text_reader *in, const char *format, int newest,
				       const char *command)
{
	int version = record_take_version(in, format, newest, command);

	return min(version, 0);
}

#endif
