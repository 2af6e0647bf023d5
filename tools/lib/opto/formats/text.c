// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <ctype.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "pipe.h"
#include "text.h"

#define BOM_UTF8	"\xef\xbb\xbf"
#define NO_BREAK_SPACE	"\xc2\xa0"
/* What DOS editors end a file with */
#define CTRL_Z		0x1a

int text_open(struct context *ctx, struct text_reader *reader, const char *name)
{
	FILE *stream = stdin;
	struct stat st;
	int ret;

	*reader = (struct text_reader) { };

	if (strcmp(name, "-"))
		stream = fopen(name, "re");
	else
		name = "standard input";
	if (!stream)
		return ctx_errno(ctx, "cannot open %s: %m", name);

	ctx_opened(ctx, name, fileno(stream));

	ret = text_adopt(ctx, reader, name, stream);
	if (ret || fstat(fileno(stream), &st) || S_ISREG(st.st_mode))
		return ret;

	reader->source = malloc(sizeof(*reader->source));
	if (!reader->source)
		return ctx_no_memory(ctx);

	*reader->source = (struct pipe_source) { .ctx = ctx, .pipe = stream };
	stream = pipe_stream(reader->source);
	if (!stream)
		return ctx_no_memory(ctx);

	reader->stream = stream;

	return 0;
}

int text_adopt(struct context *ctx, struct text_reader *reader, const char *name, FILE *stream)
{
	*reader = (struct text_reader) { .ctx = ctx, .name = name, .stream = stream };
	reader->line = malloc(TEXT_MAX_LINE + 2 * CHARACTER_BYTES);
	if (!reader->line)
		return ctx_no_memory(ctx);

	return 0;
}

void text_close(struct text_reader *reader)
{
	if (reader->stream && reader->stream != stdin)
		fclose(reader->stream);
	reader->stream = NULL;

	free(reader->source);
	reader->source = NULL;

	if (reader->utf16)
		iconv_close(reader->utf16);
	reader->utf16 = NULL;

	free(reader->line);
	reader->line = NULL;
}

/* Return: 0, or why the last read has failed. After -EAGAIN the stream can be read again. */
static int check_stream(struct text_reader *reader)
{
	int ret;

	ret = ctx_check_cancelled(reader->ctx);
	if (ret || !ferror(reader->stream))
		return ret;

	if (reader->source)
		ret = reader->source->wait_error;
	if (!ret)
		return ctx_errno(reader->ctx, "cannot read %s: %m", reader->name);

	clearerr(reader->stream);

	return ret;
}

/* UTF-16's mark is the bytes 0xfe and 0xff in either order, and UTF-8 has neither. */
static int heed_mark(struct text_reader *reader)
{
	iconv_t utf16;

	if (ungetc(getc(reader->stream), reader->stream) < 0xfe)
		return check_stream(reader);

	utf16 = iconv_open("UTF-8", "UTF-16");
	if (utf16 == (iconv_t)-1)
		return ctx_errno(reader->ctx, "%s is UTF-16, which iconv lacks here", reader->name);

	reader->utf16 = utf16;

	return 0;
}

/* This takes a byte at a time, so as not to wait for more than a line of live input. */
static int convert_character(struct text_reader *reader, char *out)
{
	size_t room = CHARACTER_BYTES;
	int c;

	while (room == CHARACTER_BYTES && (c = getc_unlocked(reader->stream)) != EOF) {
		char *in = reader->unconverted;

		in[reader->held++] = c;
		if (iconv(reader->utf16, &in, &reader->held, &out, &room) == (size_t)-1 &&
		    errno != EINVAL)
			return ctx_bad_input(reader->ctx,
					     "%s: line %lu is not valid UTF-16; is this a text file?",
					     reader->name, reader->number + 1);
	}

	return CHARACTER_BYTES - room;
}

/* Put some more of the text at @out. Return: how many bytes, or 0 at the end, or an error. */
static int read_some(struct text_reader *reader, char *out)
{
	int c;

	if (reader->utf16)
		return convert_character(reader, out);

	c = getc_unlocked(reader->stream);
	*out = c;

	return c != EOF;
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
	char *line = reader->line;
	size_t len = reader->len;
	int got, ret;

	got = read_some(reader, line + len);
	if (got > 0 && !len && *line == '\n' && reader->after_cr) {
		reader->after_cr = false;
		got = read_some(reader, line);
	}

	while (got > 0 && line[len] != '\n' && line[len] != '\r') {
		if (len >= TEXT_MAX_LINE)
			return ctx_bad_input(reader->ctx,
					     "%s: line %lu is longer than 1 MiB; is this a text file?",
					     reader->name, reader->number + 1);

		len += got;
		got = read_some(reader, line + len);
	}
	if (got < 0)
		return got;

	ret = check_stream(reader);
	reader->len = ret ? len : 0;
	if (ret)
		return ret;

	reader->after_cr = got && line[len] == '\r';

	return len;
}

/* Zeros further down are what a power cut leaves, and must spoil only their own line. */
static int replace_zeros(struct text_reader *reader, size_t len)
{
	char *zero = memchr(reader->line, '\0', len);

	if (zero && !reader->number)
		return ctx_bad_input(reader->ctx,
				     "%s: line 1 has a zero byte; is this a text file? UTF-16 needs a byte-order mark",
				     reader->name);

	for (; zero; zero = memchr(zero, '\0', reader->line + len - zero))
		*zero = '?';

	return 0;
}

int text_read_line(struct text_reader *reader, char **line)
{
	char *text = reader->line;
	ssize_t len;
	int ret;

	ret = ctx_check_cancelled(reader->ctx);
	if (ret)
		return ret;

	if (!reader->number && !reader->len && !reader->utf16) {
		ret = heed_mark(reader);
		if (ret)
			return ret;
	}

	len = read_to_ending(reader);
	if (len < 0)
		return len;

	if (feof(reader->stream) && len && text[len - 1] == CTRL_Z)
		len--;
	if (feof(reader->stream) && !len)
		return 0;

	ret = replace_zeros(reader, len);
	if (ret)
		return ret;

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
