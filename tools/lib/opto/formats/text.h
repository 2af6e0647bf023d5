/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Lines of text, however an editor saved them: with any line ending, and in UTF-16 if
 * a byte-order mark says so. Every text input goes through here.
 */
#ifndef LIBOPTO_TEXT_H
#define LIBOPTO_TEXT_H

#include <iconv.h>
#include <stdio.h>

#include <lib/opto/base/context.h>

#define TEXT_MAX_LINE		(1024 * 1024)
#define TEXT_EXCERPT_SIZE	32
/* The longest character, in UTF-8 as in UTF-16 */
#define CHARACTER_BYTES		4

struct text_reader {
	struct context *ctx;
	const char *name;
	/* Of the line last read, from 1 */
	unsigned long number;

	FILE *stream;
	/* What @stream reads from, unless that is a regular file */
	struct pipe_source *source;
	/* NULL for UTF-8, which is taken as it comes */
	iconv_t utf16;
	char unconverted[CHARACTER_BYTES];
	size_t held;
	bool after_cr;
	char *line;
	/* How much of the next line had come when a wait was given up */
	size_t len;
};

/* "-" is standard input. */
int text_open(struct context *ctx, struct text_reader *reader, const char *name);

/* Read a @stream that is open already. Closing the reader closes it. */
int text_adopt(struct context *ctx, struct text_reader *reader, const char *name, FILE *stream);

/*
 * Point @line at the next line in UTF-8, without its ending, valid until the next call.
 * Return: 1, or 0 at the end of the input, or an error. After -EAGAIN the caller can ask again.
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
