// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <ctype.h>
#include <stdlib.h>

#include "text.h"

#define BOM_UTF8	"\xef\xbb\xbf"
#define NO_BREAK_SPACE	"\xc2\xa0"
/* What DOS editors end a file with */
#define CTRL_Z		0x1a

int text_open(struct context *ctx, struct text_reader *reader, const char *name)
{
	FILE *stream = stdin;

	*reader = (struct text_reader) { };

	if (strcmp(name, "-"))
		stream = fopen(name, "re");
	else
		name = "standard input";
	if (!stream)
		return ctx_errno(ctx, "cannot open %s: %m", name);

	ctx_opened(ctx, name, fileno(stream));

	return text_adopt(ctx, reader, name, stream);
}

int text_adopt(struct context *ctx, struct text_reader *reader, const char *name, FILE *stream)
{
	*reader = (struct text_reader) { .ctx = ctx, .name = name, .stream = stream };
	reader->line = malloc(TEXT_MAX_LINE + 4);
	if (!reader->line)
		return ctx_no_memory(ctx);

	return 0;
}

void text_close(struct text_reader *reader)
{
	if (reader->stream && reader->stream != stdin)
		fclose(reader->stream);
	reader->stream = NULL;

	free(reader->line);
	reader->line = NULL;
}

/* Return: the first character, or a byte of it, after any UTF-16 mark. */
static int detect_encoding(struct text_reader *reader)
{
	int first = getc(reader->stream), second;

	reader->encoding = TEXT_BYTES;
	/* Do not wait for more than a line of live input. */
	if (first == EOF || first == '\n' || first == '\r')
		return first;

	second = getc(reader->stream);
	if ((first == 0xff && second == 0xfe) || (first && !second)) {
		reader->encoding = TEXT_UTF16LE;
		return second << 8 | first;
	}
	if ((first == 0xfe && second == 0xff) || (!first && second > 0)) {
		reader->encoding = TEXT_UTF16BE;
		return first << 8 | second;
	}

	ungetc(second, reader->stream);

	return first;
}

static int read_unit(struct text_reader *reader)
{
	int first, second;

	if (reader->encoding == TEXT_UNKNOWN)
		return detect_encoding(reader);

	first = getc_unlocked(reader->stream);
	if (reader->encoding == TEXT_BYTES || first == EOF)
		return first;

	second = getc_unlocked(reader->stream);
	if (second == EOF)
		return '?';

	return reader->encoding == TEXT_UTF16LE ? second << 8 | first : first << 8 | second;
}

static size_t append(struct text_reader *reader, size_t len, int c)
{
	char *out = reader->line + len;

	/* A pair of surrogates is one character, and no input has a use for it. */
	if (c >= 0xdc00 && c < 0xe000)
		return len;
	if (!c || (c >= 0xd800 && c < 0xdc00))
		c = '?';

	if (c < 0x80 || reader->encoding == TEXT_BYTES) {
		*out++ = c;
	} else {
		if (c >= 0x800)
			*out++ = 0xe0 | c >> 12;
		*out++ = (c >= 0x800 ? 0x80 : 0xc0) | (c >> 6 & 0x3f);
		*out++ = 0x80 | (c & 0x3f);
	}

	return out - reader->line;
}

static void replace_no_break_spaces(char *line)
{
	char *out = strstr(line, NO_BREAK_SPACE);

	if (!out)
		return;

	for (line = out; *line;) {
		if (!strncmp(line, NO_BREAK_SPACE, 2)) {
			*out++ = ' ';
			line += 2;
		} else {
			*out++ = *line++;
		}
	}
	*out = '\0';
}

/* Read up to a line's ending, into reader->line. Return: the length, or an error. */
static ssize_t read_to_ending(struct text_reader *reader)
{
	size_t len = 0;
	int c, ret;

	c = read_unit(reader);
	if (c == '\n' && reader->after_cr)
		c = read_unit(reader);

	for (; c != EOF && c != '\n' && c != '\r'; c = read_unit(reader)) {
		if (len >= TEXT_MAX_LINE)
			return ctx_bad_input(reader->ctx,
					     "%s: line %lu is longer than 1 MiB; is this a text file?",
					     reader->name, reader->number + 1);

		len = append(reader, len, c);
	}
	reader->after_cr = c == '\r';

	ret = ctx_check_cancelled(reader->ctx);
	if (ret)
		return ret;

	if (ferror(reader->stream))
		return ctx_errno(reader->ctx, "cannot read %s: %m", reader->name);

	return len;
}

int text_read_line(struct text_reader *reader, char **line)
{
	char *text = reader->line;
	ssize_t len;
	int ret;

	ret = ctx_check_cancelled(reader->ctx);
	if (ret)
		return ret;

	len = read_to_ending(reader);
	if (len < 0)
		return len;

	if (feof(reader->stream) && len && text[len - 1] == CTRL_Z)
		len--;
	if (feof(reader->stream) && !len)
		return 0;

	text[len] = '\0';
	reader->number++;
	replace_no_break_spaces(text);

	/* A byte-order mark can start any line, since people join files with cat. */
	while (!strncmp(text, BOM_UTF8, 3))
		text += 3;

	*line = text;

	return 1;
}

char *text_trim(char *text)
{
	char *end = strchr(text, '\0');

	while (end > text && isspace((u8)end[-1]))
		*--end = '\0';
	while (isspace((u8)*text))
		text++;

	return text;
}

const char *text_copy_excerpt(const char *text, char excerpt[TEXT_EXCERPT_SIZE])
{
	size_t len = 0;

	for (; *text && len < TEXT_EXCERPT_SIZE - 4; text++)
		excerpt[len++] = isprint((u8)*text) ? *text : '?';
	strcpy(excerpt + len, *text ? "..." : "");

	return excerpt;
}
