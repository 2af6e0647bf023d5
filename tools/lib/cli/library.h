/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tools' side of the private library, which has the file formats and the arithmetic. Its
 * warnings are printed, its errors are fatal, and Ctrl-C ends its waits.
 */
#ifndef CLI_LIBRARY_H
#define CLI_LIBRARY_H

#include <lib/opto/formats/text.h>

#include "cli.h"

struct context *tool_context(void);

/* Leave with the library's message if @ret is an error. Return: @ret. */
int or_die(int ret);

/* The same for a call that reads. Return: whether it got something; Ctrl-C counts as the end. */
bool more_or_die(int ret);

/* Return: the next line, or NULL at the end of the input or on Ctrl-C. */
char *read_line(struct text_reader *in);

#endif
