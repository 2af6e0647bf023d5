/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Lines of text, however an editor saved them: with any line ending, with a
 * byte-order mark, in UTF-16. Every text input goes through here.
 */
#ifndef LIB_TEXT_H
#define LIB_TEXT_H

#include <stdio.h>

#include <opto/types.h>

#define TEXT_MAX_LINE		(1024 * 1024)
#define TEXT_EXCERPT_SIZE	32

struct text_reader {
	const char *name;
	/* Of the line last read, from 1 */
	unsigned long number;

	FILE *stream;
	enum { TEXT_UNKNOWN, TEXT_BYTES, TEXT_UTF16LE, TEXT_UTF16BE } encoding;
	bool after_cr;
	char *line;
};

/* "-" is standard input. */
void text_open(struct text_reader *reader, const char *name);
/* Read the rest of @stream, which text_close() closes. */
void text_attach(struct text_reader *reader, const char *name, FILE *stream);
/*
 * Return: the next line in UTF-8, without its ending, valid until the next
 * call; or NULL at the end of the input or on Ctrl-C.
 */
char *text_read_line(struct text_reader *reader);
void text_close(struct text_reader *reader);

/* Cut the white space off both ends, in place. */
char *text_trim(char *text);
/* The start of @text, made safe for a message. Valid until the next call. */
const char *text_excerpt(const char *text);

#endif
