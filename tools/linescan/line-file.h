/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A recording of lines, as CSV or .npy. Lines are written in small batches, since a write for
 * each would slow a small board down.
 */
#ifndef LINESCAN_LINE_FILE_H
#define LINESCAN_LINE_FILE_H

#include <lib/cli/npy-recorder.h>

#include "lines.h"

/* There is one file in a program. "-" is CSV on standard output. */
void line_file_open(const char *name, bool npy);

void line_file_add(const struct opto_line *line);

/* If no line comes for so many milliseconds, the caller flushes the batch. */
int line_file_ms_to_flush(void);
void line_file_flush(void);

/* Return: how many lines have been written. */
u64 line_file_finish(void);

#endif
