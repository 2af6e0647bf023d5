// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line is "[FIRST-LAST ]spi-1: BYTES": one word, or one whole transfer. sigrok-cli does
 * not say which pin a line is from. With both, it prints MISO's line and then MOSI's, so
 * the bytes have to tell whether lines come in pairs. PulseView names the pin.
 */

#include <lib/cli/library.h>
#include <lib/opto/line/hex.h>

#include "sigrok.h"

#define DIGITS		"0123456789"
/* The words held back cover a whole read-out on both pins, wherever the trace starts. */
#define HELD_WORDS	1024
/* A line may hold many transfers, if the chip select was not recorded well. */
#define MAX_LINE_BYTES	4096

struct annotation {
	unsigned long line;
	unsigned int len;
	u8 bytes[MAX_LINE_BYTES];
};

struct sigrok {
	struct splitter *splitter;
	/* A file can have both words and transfers, which repeat each other. */
	enum { UNDECIDED, WORDS, PAIRED_WORDS, TRANSFERS } layout;

	unsigned int num_words;
	u8 word[HELD_WORDS];
	unsigned long word_line[HELD_WORDS];

	/* A transfer on MISO that waits for its MOSI; of length 0 if there is none */
	struct annotation miso;
};

/* Return: what follows the decoder's name in @line, or NULL if it has none. */
static const char *after_decoder(const char *line)
{
	line += strspn(line, DIGITS "- \t\"");
	if (strncasecmp(line, "spi", strlen("spi")))
		return NULL;

	line += strlen("spi");
	line += strspn(line, DIGITS "-");

	return *line == ':' ? line + 1 + strspn(line + 1, " \t") : NULL;
}

bool is_sigrok_line(const char *line)
{
	return after_decoder(line);
}

static bool words_are_paired(const struct sigrok *s)
{
	unsigned int pairs = s->num_words / 2;
	u8 one_pin[HELD_WORDS / 2];

	for (int pin = 0; pin < 2; pin++) {
		for (unsigned int i = 0; i < pairs; i++)
			one_pin[i] = s->word[2 * i + pin];
		if (find_intact(one_pin, pairs) >= 0)
			return true;
	}

	return false;
}

static void pass_words(struct sigrok *s)
{
	if (s->layout == UNDECIDED)
		s->layout = words_are_paired(s) ? PAIRED_WORDS : WORDS;

	if (s->layout == PAIRED_WORDS) {
		for (unsigned int i = 0; i + 1 < s->num_words; i += 2)
			splitter_add(s->splitter, s->word[i], s->word[i + 1], s->word_line[i]);
	} else {
		for (unsigned int i = 0; i < s->num_words; i++)
			splitter_add(s->splitter, s->word[i], NO_MOSI, s->word_line[i]);
	}

	s->num_words = 0;
}

static void take_word(struct sigrok *s, const struct annotation *word)
{
	if (s->layout == TRANSFERS)
		return;

	s->word[s->num_words] = word->bytes[0];
	s->word_line[s->num_words] = word->line;
	if (++s->num_words == HELD_WORDS)
		pass_words(s);
}

/* @mosi can be NULL. */
static void pass_transfer(struct sigrok *s, const struct annotation *mosi)
{
	if (!s->miso.len)
		return;

	for (unsigned int i = 0; i < s->miso.len; i++)
		splitter_add(s->splitter, s->miso.bytes[i], mosi ? mosi->bytes[i] : NO_MOSI,
			     s->miso.line);
	splitter_boundary(s->splitter);

	s->miso.len = 0;
}

static bool is_mosi_of(const struct annotation *miso, const struct annotation *next)
{
	if (next->len != miso->len)
		return false;
	if (mlx75306_is_silent(next->bytes, next->len))
		return true;
	if (next->len == MLX75306_CMD_LEN)
		return is_short_op(next->bytes[0]);

	/* If the pins are swapped, the splitter says so once it has both. */
	return readout_bits(next->bytes[0]) || readout_bits(miso->bytes[0]);
}

static void take_transfer(struct sigrok *s, const struct annotation *transfer)
{
	if (s->layout == UNDECIDED) {
		s->layout = TRANSFERS;
		s->num_words = 0;
	}
	if (s->layout != TRANSFERS)
		return;

	if (is_mosi_of(&s->miso, transfer)) {
		pass_transfer(s, transfer);
		return;
	}

	pass_transfer(s, NULL);
	s->miso = *transfer;
}

/* Return: the bytes of an annotation, as text; "" for one that adds nothing to MISO's. */
static const char *bytes_of(const char *text)
{
	const char *label_end = strchr(text, ':');

	/* PulseView can export row by row, so its MOSI cannot be paired with MISO. */
	if (label_end && !strncasecmp(text, "MOSI", strlen("MOSI")))
		return "";
	if (label_end && !strncasecmp(text, "MISO", strlen("MISO")))
		text = label_end + 1;

	/* A word has two digits, and a single bit has one. */
	text += strspn(text, " \t\"");

	return strspn(text, DIGITS "abcdefABCDEF") == 1 && strchr("01", *text) ? "" : text;
}

/* Return: whether @line could be read. */
static bool take_line(struct sigrok *s, const char *line, unsigned long number)
{
	const char *text = after_decoder(line), *bad;
	struct annotation annotation;
	int len;

	if (!text)
		return !parse_hex(line, NULL, 0, &bad);

	len = parse_hex(bytes_of(text), annotation.bytes, MAX_LINE_BYTES, &bad);
	if (len < 0 || len > MAX_LINE_BYTES)
		return false;

	annotation.line = number;
	annotation.len = len;
	if (len == 1)
		take_word(s, &annotation);
	else if (len)
		take_transfer(s, &annotation);

	return true;
}

unsigned long sigrok_read(struct text_reader *in, const char *line, struct splitter *splitter)
{
	struct sigrok s = { .splitter = splitter };
	unsigned long bad_lines = 0;

	for (; line; line = read_line(in)) {
		if (take_line(&s, line, in->number))
			continue;

		warning("%s: line %lu: '%s' is not up to %d bytes from sigrok's SPI decoder",
			in->name, in->number, text_excerpt(line), MAX_LINE_BYTES);
		bad_lines++;
	}

	pass_words(&s);
	pass_transfer(&s, NULL);
	splitter_end(splitter);

	return bad_lines;
}
