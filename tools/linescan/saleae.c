// SPDX-License-Identifier: GPL-2.0-only
/*
 * Logic 1 numbers each period of the chip select in the column "Packet ID". Logic 2's data
 * table has rows of the types "enable" and "disable" around its "result" rows. Without a
 * chip select, or in Logic 2's export of the older layout, neither shows a boundary. Nor does
 * Logic 1's export of all analysers, which has both pins in one column of results.
 */

#include <stdlib.h>

#include <lib/cli/library.h>

#include "saleae.h"

#define FIELD_SIZE	64
#define RESULT_COLUMN	"decoded protocol result"

struct table {
	struct csv_reader *csv;
	/* The columns; -1 for one that this export lacks */
	int miso, mosi, packet, type, analyser, result;
	/* The packet and the analyser in the last row that had a byte */
	char last_packet[FIELD_SIZE], last_analyser[FIELD_SIZE];
	bool has_bytes;
};

bool is_saleae_header(const char *line)
{
	bool has_pin = strcasestr(line, "miso") || strcasestr(line, "mosi");
	bool has_time = strcasestr(line, "packet") || strcasestr(line, "start");

	return ((has_pin && has_time) || strcasestr(line, RESULT_COLUMN)) && !strchr(line, '#');
}

static const char *field_of(const struct table *t, int column)
{
	if (column < 0 || (unsigned int)column >= t->csv->count)
		return "";

	return t->csv->field[column];
}

/* The radix "Ascii & Hex" writes a byte as in '184' (0xB8). */
static u8 parse_byte(const struct table *t, const char *field)
{
	const char *in_brackets = strstr(field, "(0x");
	const char *digits = in_brackets ? in_brackets + 1 : field;
	int base = strncasecmp(digits, "0x", 2) ? 10 : 16;
	char *end;
	unsigned long value = strtoul(digits, &end, base);

	if (end == digits || strcmp(end, in_brackets ? ")" : "") || value > 0xff)
		die("%s: line %lu: '%s' is no byte; export 8 bits a transfer, in hexadecimal or decimal",
		    t->csv->text.name, t->csv->text.number, text_excerpt(field));

	return value;
}

/* Return: whether @field differs from @last, which it then replaces. */
static bool has_changed(char *last, const char *field)
{
	if (!strncmp(last, field, FIELD_SIZE - 1))
		return false;

	snprintf(last, FIELD_SIZE, "%s", field);

	return true;
}

/* Copy the byte of @pin from a @result such as "MOSI: 0xB8;  MISO: 0xC3" to @field. */
static const char *pin_in_result(const char *result, const char *pin, char *field)
{
	const char *start = strcasestr(result, pin);

	if (!start)
		return "";

	start += strlen(pin);
	start += strspn(start, " ");
	snprintf(field, FIELD_SIZE, "%.*s", (int)strcspn(start, ";"), start);

	return field;
}

static void take_row(struct table *t, struct splitter *splitter)
{
	const char *type = field_of(t, t->type), *mosi = field_of(t, t->mosi);
	const char *miso = field_of(t, t->miso);
	const struct text_reader *in = &t->csv->text;
	char mosi_field[FIELD_SIZE], miso_field[FIELD_SIZE];

	if (t->result >= 0) {
		mosi = pin_in_result(field_of(t, t->result), "MOSI:", mosi_field);
		miso = pin_in_result(field_of(t, t->result), "MISO:", miso_field);
	}

	if (!strcasecmp(type, "enable") || !strcasecmp(type, "disable")) {
		splitter_boundary(splitter);
		return;
	}

	/* The table also has the rows of any other protocol's analyser. */
	if (t->type >= 0 && strcasecmp(type, "result"))
		return;
	if (t->result >= 0 && !*mosi && !*miso)
		return;

	if (!*miso)
		die("%s: line %lu has no MISO byte; give the analyser that pin, and export it alone",
		    in->name, in->number);
	if (has_changed(t->last_analyser, field_of(t, t->analyser)) && t->has_bytes)
		die("%s: line %lu is from a second SPI analyser; export the line sensor's alone",
		    in->name, in->number);
	if (has_changed(t->last_packet, field_of(t, t->packet)) && t->has_bytes)
		splitter_boundary(splitter);

	splitter_add(splitter, parse_byte(t, miso), *mosi ? parse_byte(t, mosi) : NO_MOSI,
		     in->number);
	t->has_bytes = true;
}

void saleae_read(struct csv_reader *csv, char *header, struct splitter *splitter)
{
	const char *key = strcasestr(header, RESULT_COLUMN) ? RESULT_COLUMN : "miso";
	struct table t = { .csv = csv };

	if (!or_die(csv_take_header(csv, header, key)))
		die("%s: line %lu has no column MISO; give the analyser that pin", csv->text.name,
		    csv->text.number);

	t.miso = csv_column(csv, "miso");
	t.mosi = csv_column(csv, "mosi");
	t.packet = csv_column(csv, "packet id");
	t.type = csv_column(csv, "type");
	t.result = csv_column(csv, RESULT_COLUMN);
	t.analyser = csv_column(csv, t.result < 0 ? "name" : "analyzer name");
	csv->required = 1;

	while (or_die(csv_next_row(csv)))
		take_row(&t, splitter);

	splitter_end(splitter);
}
