/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * MAX6950/51 LED driver: from a picture to the fewest words that show it.
 *
 * Outside struct max6951_regs, segments are in the kernel's order: bit 0 is a,
 * bit 6 is g, and bit 7 the dot.
 */
#ifndef OPTO_MAX6951_H
#define OPTO_MAX6951_H

#include <opto/types.h>

#define MAX6951_DIGITS			8
#define MAX6950_DIGITS			5
#define MAX6951_MAX_BRIGHTNESS		15
#define MAX6951_DEFAULT_BRIGHTNESS	8
#define MAX6951_MAX_SPEED_HZ		26000000U
#define MAX6951_DEFAULT_REFRESH_MS	2000
#define MAX6951_DOT			BIT(7)

#define MAX6951_REG_DECODE		0x01
#define MAX6951_REG_INTENSITY		0x02
#define MAX6951_REG_SCAN_LIMIT		0x03
#define MAX6951_REG_CONFIG		0x04
#define MAX6951_REG_TEST		0x07
/* A digit's address is its line, with either or both of these. */
#define MAX6951_REG_P0			0x20
#define MAX6951_REG_P1			0x40

#define MAX6951_CONFIG_ON		BIT(0)
#define MAX6951_CONFIG_BLINK_FAST	BIT(2)
#define MAX6951_CONFIG_BLINK		BIT(3)
#define MAX6951_CONFIG_SYNC		BIT(4)

/* Five control registers and both planes */
#define MAX6951_MAX_WORDS		(5 + 2 * MAX6951_DIGITS)

enum max6951_blink_rate {
	MAX6951_BLINK_OFF,
	MAX6951_BLINK_SLOW,
	MAX6951_BLINK_FAST,
};

#define MAX6951_BLINK_RATE_NAMES	"off", "slow", "fast"

/**
 * struct max6951_layout - how a board is wired
 * @num_digits: digits that show text
 * @scan_digits: digit lines that the chip scans
 * @line: each digit's line, from the left
 * @reserved: by line, the segments that are LEDs of their own
 */
struct max6951_layout {
	u8 num_digits;
	u8 scan_digits;
	u8 line[MAX6951_DIGITS];
	u8 reserved[MAX6951_DIGITS];
};

/**
 * struct max6951_picture - what a display should show
 * @segments: by digit, from the left
 * @decoded: a bit for each digit whose @segments are a hex glyph that the
 *	chip's decoder should make
 * @blink_segments: by digit, for the second half of the blink period
 * @steady: a bit for each digit that keeps its @segments then
 * @leds: by line, the reserved segments that are lit
 * @brightness: 0 shuts down; otherwise the duty in sixteenths
 * @blink_rate: an &enum max6951_blink_rate
 * @blink_all: go wholly dark in the second half, whatever the above say
 * @lamp_test: light everything
 */
struct max6951_picture {
	u8 segments[MAX6951_DIGITS];
	u8 decoded;
	u8 blink_segments[MAX6951_DIGITS];
	u8 steady;
	u8 leds[MAX6951_DIGITS];
	u8 brightness;
	u8 blink_rate;
	bool blink_all;
	bool lamp_test;
};

struct max6951_regs {
	u8 decode;
	u8 intensity;
	u8 scan_limit;
	u8 config;
	u8 test;
	u8 plane[2][MAX6951_DIGITS];
};

/* What the chip's decoder shows for @nibble */
static inline u8 max6951_hex_glyph(u8 nibble)
{
	static const u8 glyphs[16] = {
		0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07,
		0x7f, 0x6f, 0x77, 0x7c, 0x39, 0x5e, 0x79, 0x71,
	};

	return glyphs[nibble];
}

/* Return: the nibble that decodes to @segments, dot aside, or -1. */
static inline int max6951_hex_value(u8 segments)
{
	int nibble = 15;

	while (nibble >= 0 && max6951_hex_glyph(nibble) != (segments & ~MAX6951_DOT))
		nibble--;

	return nibble;
}

/* The chip has the dot in bit 7 too, but a in bit 6 and g in bit 0. */
static inline u8 max6951_to_wire(u8 segments)
{
	u8 wire = segments & MAX6951_DOT;
	unsigned int bit;

	for (bit = 0; bit < 7; bit++)
		if (segments & BIT(bit))
			wire |= BIT(6 - bit);

	return wire;
}

/* @segments on the digit line @line, around its LEDs */
static inline u8 max6951_with_leds(const struct max6951_layout *layout,
				   const struct max6951_picture *pic, u8 line, u8 segments)
{
	return (segments & ~layout->reserved[line]) | pic->leds[line];
}

static inline void max6951_render_line(struct max6951_regs *regs, u8 line, u8 first, u8 second,
				       bool decode)
{
	/* Without blinking the second plane is unseen, and equal planes take one word. */
	if (!(regs->config & MAX6951_CONFIG_BLINK))
		second = first;

	/* The decoder serves both planes or neither, and has no blank. */
	if (decode && max6951_hex_value(first) >= 0 && max6951_hex_value(second) >= 0) {
		regs->decode |= BIT(line);
		regs->plane[0][line] = max6951_hex_value(first) | (first & MAX6951_DOT);
		regs->plane[1][line] = max6951_hex_value(second) | (second & MAX6951_DOT);
	} else {
		regs->plane[0][line] = max6951_to_wire(first);
		regs->plane[1][line] = max6951_to_wire(second);
	}
}

static inline struct max6951_regs max6951_render(const struct max6951_layout *layout,
						 const struct max6951_picture *pic)
{
	u8 first[MAX6951_DIGITS] = { }, second[MAX6951_DIGITS] = { }, decoded = 0, i;
	struct max6951_regs regs = {
		.intensity = pic->brightness ? pic->brightness - 1 : 0,
		.scan_limit = layout->scan_digits - 1,
		.config = (pic->brightness ? MAX6951_CONFIG_ON : 0) |
			  (pic->blink_rate != MAX6951_BLINK_OFF ? MAX6951_CONFIG_BLINK : 0) |
			  (pic->blink_rate == MAX6951_BLINK_FAST ? MAX6951_CONFIG_BLINK_FAST : 0),
		.test = pic->lamp_test,
	};

	for (i = 0; i < layout->num_digits; i++) {
		u8 line = layout->line[i];

		first[line] = pic->segments[i];
		second[line] = pic->steady & BIT(i) ? pic->segments[i] : pic->blink_segments[i];
		if (pic->decoded & BIT(i))
			decoded |= BIT(line);
	}

	for (i = 0; i < MAX6951_DIGITS; i++) {
		first[i] = max6951_with_leds(layout, pic, i, first[i]);
		second[i] = pic->blink_all ? 0 : max6951_with_leds(layout, pic, i, second[i]);
		max6951_render_line(&regs, i, first[i], second[i], decoded & BIT(i));
	}

	return regs;
}

/**
 * max6951_plan() - list the words that take the chip from one state to another
 * @have: what its registers hold, or NULL if that is not known
 * @want: what they should
 * @words: room for %MAX6951_MAX_WORDS, each an address and a value
 *
 * The chip goes dark before anything else changes and lights after everything
 * has, and a register that is right already shows no sign of being rewritten.
 *
 * Return: the number of words.
 */
static inline unsigned int max6951_plan(const struct max6951_regs *have,
					const struct max6951_regs *want, u16 *words)
{
	bool config = !have || have->config != want->config;
	bool on = want->config & MAX6951_CONFIG_ON;
	unsigned int n = 0, line;

	if (config && !on)
		words[n++] = MAX6951_REG_CONFIG << 8 | want->config;

	for (line = 0; line < MAX6951_DIGITS; line++) {
		u8 p0 = want->plane[0][line], p1 = want->plane[1][line];
		bool send0 = !have || have->plane[0][line] != p0;
		bool send1 = !have || have->plane[1][line] != p1;

		if (p0 == p1 && (send0 || send1)) {
			words[n++] = (MAX6951_REG_P0 | MAX6951_REG_P1 | line) << 8 | p0;
			continue;
		}
		if (send0)
			words[n++] = (MAX6951_REG_P0 | line) << 8 | p0;
		if (send1)
			words[n++] = (MAX6951_REG_P1 | line) << 8 | p1;
	}

	if (!have || have->decode != want->decode)
		words[n++] = MAX6951_REG_DECODE << 8 | want->decode;
	if (!have || have->scan_limit != want->scan_limit)
		words[n++] = MAX6951_REG_SCAN_LIMIT << 8 | want->scan_limit;
	if (!have || have->intensity != want->intensity)
		words[n++] = MAX6951_REG_INTENSITY << 8 | want->intensity;
	if (!have || have->test != want->test)
		words[n++] = MAX6951_REG_TEST << 8 | want->test;

	if (config && on)
		words[n++] = MAX6951_REG_CONFIG << 8 | want->config;

	return n;
}

#endif
