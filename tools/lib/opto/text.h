/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Lines of text, however an editor saved them: with any line ending, with a
 * byte-order mark, in UTF-16. Every text input goes through here.
 */
#ifndef LIBOPTO_TEXT_H
#define LIBOPTO_TEXT_H

#include <stdio.h>

#include "context.h"

#define TEXT_MAX_LINE		(1024 * 1024)
#define TEXT_EXCERPT_SIZE	32

struct text_reader {
	struct context *ctx;
	const char *name;
	/* Of the line last read, from 1 */
	unsigned long number;

	FILE *stream;
	enum { TEXT_UNKNOWN, TEXT_BYTES, TEXT_UTF16LE, TEXT_UTF16BE } encoding;
	bool after_cr;
	char *line;
};

/* "-" is standard input. */
int text_open(struct context *ctx, struct text_reader *reader, const char *name);

/* Read a @stream that is open already. Closing the reader closes it. */
int text_adopt(struct context *ctx, struct text_reader *reader, const char *name, FILE *stream);

/*
 * Point @line at the next line in UTF-8, without its ending, valid until the next call.
 * Return: 1, or 0 at the end of the input, or an error.
 */
int text_read_line(struct text_reader *reader, char **line);

/* A reader that is all zeros, or that failed to open, can be closed too. */
void text_close(struct text_reader *reader);

/* Cut the white space off both ends, in place. */
char *text_trim(char *text);

const char *text_copy_excerpt(const char *text, char excerpt[TEXT_EXCERPT_SIZE]);

/* The start of @text, made safe for a message. It is valid to the end of the caller's block. */
#define text_excerpt(text)	text_copy_excerpt(text, (char[TEXT_EXCERPT_SIZE]) { })

#endif
