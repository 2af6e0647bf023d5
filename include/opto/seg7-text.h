/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Text on seven-segment digits. It is first cut into cells, one a digit, so
 * that dots scroll with their digits and a new font needs no new text.
 */
#ifndef OPTO_SEG7_TEXT_H
#define OPTO_SEG7_TEXT_H

#include <linux/map_to_7segment.h>

#include <opto/types.h>

#define SEG7_MAX_TEXT		1024
#define SEG7_DEFAULT_SCROLL_MS	500

/* A cell is an ASCII code or the degree sign, and a dot. */
#define SEG7_CELL_ASCII		GENMASK(6, 0)
#define SEG7_CELL_DOT		BIT(7)
#define SEG7_CELL_DEGREE	BIT(8)
#define SEG7_CELL_NONE		BIT(9)

#define SEG7_DEGREE_GLYPH \
	(BIT(BIT_SEG7_A) | BIT(BIT_SEG7_B) | BIT(BIT_SEG7_F) | BIT(BIT_SEG7_G))

/* Take a character off @text. A byte that starts no UTF-8 one counts as Latin-1. */
static inline u32 seg7_next_char(const u8 **text, const u8 *end)
{
	u8 lead = *(*text)++;
	int more = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : lead >= 0xc2, i;
	u32 c = lead & (0x3f >> more);

	if (!more || end - *text < more)
		return lead;

	for (i = 0; i < more; i++) {
		if (((*text)[i] & 0xc0) != 0x80)
			return lead;
		c = c << 6 | ((*text)[i] & 0x3f);
	}
	*text += more;

	return c;
}

static inline u16 seg7_char_to_cell(u32 c)
{
	static const char unaccented[] =
		"AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";

	switch (c) {
	case 0x00 ... 0x7f:
		return c;
	case 0xa0:			/* no-break space */
		return ' ';
	case 0xb0:
	case 0xba:			/* the ordinal, often typed for a degree */
		return SEG7_CELL_DEGREE;
	case 0xb5:
	case 0x3bc:			/* micro */
		return 'u';
	case 0xc0 ... 0xff:
		return unaccented[c - 0xc0];
	case 0x2010 ... 0x2015:
	case 0x2212:			/* dashes and minus */
		return '-';
	case 0x300 ... 0x36f:		/* combining accents */
	case 0x200b ... 0x200f:		/* zero-width spaces and marks */
	case 0xfe00 ... 0xfe0f:		/* variation selectors */
	case 0xfeff:			/* byte-order mark */
		return SEG7_CELL_NONE;
	default:
		return '?';
	}
}

/* The length of @text without a line ending, or a C string's end */
static inline size_t seg7_trim(const char *text, size_t len)
{
	while (len && (text[len - 1] == '\n' || text[len - 1] == '\r' || !text[len - 1]))
		len--;

	return len;
}

/* Return: how many @cells were filled, which is at most @len. */
static inline unsigned int seg7_parse(const char *text, size_t len, u16 *cells)
{
	const u8 *p = (const u8 *)text, *end = p + len;
	unsigned int count = 0;

	while (p < end) {
		u16 cell = seg7_char_to_cell(seg7_next_char(&p, end));

		if (cell == '.' && count && !(cells[count - 1] & SEG7_CELL_DOT))
			cells[count - 1] |= SEG7_CELL_DOT;
		else if (cell == '.')
			cells[count++] = ' ' | SEG7_CELL_DOT;
		else if (cell != SEG7_CELL_NONE)
			cells[count++] = cell;
	}

	return count;
}

/*
 * Draw @digits from the cell @start on. Text that fits is padded with blanks;
 * longer text goes round.
 */
static inline void seg7_draw(const struct seg7_conversion_map *font, const u16 *cells,
			     unsigned int count, unsigned int start, u8 *segments,
			     unsigned int digits)
{
	unsigned int i;

	memset(segments, 0, digits);

	for (i = 0; i < digits && i < count; i++) {
		u16 cell = cells[(start + i) % count];

		segments[i] = cell & SEG7_CELL_DEGREE ? SEG7_DEGREE_GLYPH :
			      font->table[cell & SEG7_CELL_ASCII];
		segments[i] |= cell & SEG7_CELL_DOT;
	}
}

#endif
