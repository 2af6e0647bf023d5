// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/library.h>
#include <lib/opto/formats/filekind.h>
#include <lib/opto/line/hex.h>

#include "saleae.h"
#include "sigrok.h"
#include "trace.h"

/* For the message about a file of another kind */
#define TAKES \
	"decode takes bytes as text: from 'linescan dump', or from the SPI decoder of sigrok or Saleae Logic"

/* Lines before the format is known. They are a title above a table, and errors elsewhere. */
struct title {
	unsigned int count;
	unsigned long number[CSV_MAX_TITLE_LINES];
	char excerpt[CSV_MAX_TITLE_LINES][TEXT_EXCERPT_SIZE];
};

static void name_bad_line(const char *name, unsigned long number, const char *excerpt)
{
	warning("%s: line %lu: not bytes in hex at '%s'", name, number, excerpt);
}

/* Return: how many of the lines from @line on are bad. */
static unsigned long read_hex_lines(struct text_reader *in, const char *line, transfer_fn take,
				    void *data)
{
	unsigned long bad_lines = 0;

	for (; line; line = read_line(in)) {
		struct transfer transfer = { .line = in->number };
		const char *bad;
		int len = parse_hex(line, transfer.miso, sizeof(transfer.miso), &bad);

		if (len < 0) {
			name_bad_line(in->name, in->number, text_excerpt(bad));
			bad_lines++;
		} else if (len) {
			transfer.len = len;
			take(&transfer, data);
		}
	}

	return bad_lines;
}

/* Return: the first line that shows a format, or that is too far down for a title; or NULL. */
static char *skip_title(struct text_reader *in, struct title *title)
{
	char *line;

	while ((line = read_line(in))) {
		const char *bad;
		int len = parse_hex(line, NULL, 0, &bad);

		if (!len)
			continue;
		if (len > 0 || title->count == CSV_MAX_TITLE_LINES || is_sigrok_line(line) ||
		    is_saleae_header(line))
			break;

		title->number[title->count] = in->number;
		strcpy(title->excerpt[title->count], text_excerpt(bad));
		title->count++;
	}

	return line;
}

unsigned long trace_read(const char *name, transfer_fn take, void *data)
{
	struct splitter splitter = { .take = take, .data = data };
	unsigned long bad_lines = 0;
	struct title title = { };
	struct csv_reader csv;
	char *line;

	or_die(refuse_other_kinds(tool_context(), name, BIT(FILE_TRACE), TAKES));
	or_die(text_open(tool_context(), &csv.text, name));
	splitter.name = csv.text.name;

	line = skip_title(&csv.text, &title);
	if (line && is_sigrok_line(line)) {
		bad_lines = sigrok_read(&csv.text, line, &splitter);
	} else if (line && is_saleae_header(line)) {
		saleae_read(&csv, line, &splitter);
	} else {
		for (unsigned int i = 0; i < title.count; i++)
			name_bad_line(csv.text.name, title.number[i], title.excerpt[i]);
		bad_lines = title.count + read_hex_lines(&csv.text, line, take, data);
	}

	text_close(&csv.text);

	return bad_lines;
}
