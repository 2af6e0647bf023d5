/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * KAI-29050 CCD: the table of vertical clock patterns, as text.
 * Documentation/kai29050-hardware.rst describes the format.
 */
#ifndef OPTO_KAI29050_CLOCKS_H
#define OPTO_KAI29050_CLOCKS_H

#include <opto/kai29050.h>

#define KAI29050_TABLE_MAX_BYTES	8192

#define KAI29050_T_PD_NS		6000
#define KAI29050_T_PEDESTAL_NS		16000
#define KAI29050_T_D_NS			4000
#define KAI29050_T_V_NS			8000
/* Edges this close count as coincident. */
#define KAI29050_T_SKEW_NS		500
/* What 16 bits hold at 40 MHz */
#define KAI29050_T_STEP_MAX_NS		1600000
/* So that 32 bits hold a flush of every row */
#define KAI29050_T_LINE_MAX_NS		24000000

/*
 * The figures are not public, so the built-in tables are derived from four-phase
 * transfer and the minimums, one for each direction. The text gives one edge: V4
 * rises as V1 leaves its third level.
 */
#define KAI29050_FORWARD_CLOCKS \
	("kai29050-clocks 1\n" \
	 "line 0011 0011 4000\nline 1001 1001 4000\nline 1100 1100 4000\nline 0110 0110 4000\n" \
	 "frame 0011 0011 4000\nframe 1001 1001 16000\nframe 2000 2000 6000\n" \
	 "frame 1001 1001 16000\nframe 1100 1100 4000\nframe 0110 0110 4000\n")
#define KAI29050_REVERSE_CLOCKS \
	("kai29050-clocks 1\n" \
	 "line 1100 1100 4000\nline 1001 1001 4000\nline 0011 0011 4000\nline 0110 0110 4000\n" \
	 "frame 1100 1100 16000\nframe 2100 2100 6000\nframe 1001 1001 16000\n" \
	 "frame 0011 0011 4000\nframe 0110 0110 4000\n")

struct kai29050_step {
	u16 levels;
	u32 ns;
};

/* The line sequence, then the frame sequence */
struct kai29050_clocks {
	struct kai29050_step step[2][KAI29050_MAX_STEPS];
	unsigned int count[2];
};

/* Return: the levels that @word names, V1 first, or -1. */
static inline int kai29050_parse_levels(const char *word)
{
	int levels = word[0] == '2' ? KAI29050_V1 | KAI29050_V1_THIRD : 0, i;

	for (i = !!levels; i < 4; i++) {
		if (word[i] != '0' && word[i] != '1')
			return -1;
		levels |= (word[i] - '0') << i;
	}

	return word[4] ? -1 : levels;
}

static inline const char *kai29050_parse_step(const char *text, struct kai29050_clocks *clocks)
{
	char kind[8], bottom[8], top[8], extra;
	int b, t, frame;
	u32 ns;

	if (sscanf(text, "%7s %7s %7s %8u %c", kind, bottom, top, &ns, &extra) != 4)
		return "expected a sequence, the bottom's levels, the top's, and nanoseconds";

	frame = !strcasecmp(kind, "frame");
	if (!frame && strcasecmp(kind, "line"))
		return "the sequence is neither line nor frame";

	b = kai29050_parse_levels(bottom);
	t = kai29050_parse_levels(top);
	if (b < 0 || t < 0)
		return "levels are four digits, 0 or 1, or 2 for V1's third level";
	if (!ns || ns > KAI29050_T_STEP_MAX_NS)
		return "a step lasts from 1 to 1600000 ns";
	if (clocks->count[frame] == KAI29050_MAX_STEPS)
		return "a sequence has at most 16 steps";

	clocks->step[frame][clocks->count[frame]++] = (struct kai29050_step) { t << 8 | b, ns };

	return NULL;
}

/* Follow one half's clocks through the sequences in every order that the core uses. */
static inline const char *kai29050_check_half(const struct kai29050_clocks *clocks, int shift)
{
	static const u8 order[] = { 0, 0, 1, 0 };
	u8 was = clocks->step[0][clocks->count[0] - 1].levels >> shift, idle = was;
	u32 now = NSEC_PER_MSEC, edge = 0, changed[5] = { }, n, i, bit;

	for (n = 0; n < sizeof(order); n++) {
		unsigned int shifts = 0, transfers = 0;

		for (i = 0; i < clocks->count[order[n]]; i++) {
			u8 is = clocks->step[order[n]][i].levels >> shift, flips = is ^ was;

			if (!(is & was) || (is & 15) == 15 || (is & 15) == 5 || (is & 15) == 10)
				return "a step spills or splits the charge";
			if (flips && now - edge > KAI29050_T_SKEW_NS &&
			    now - edge < KAI29050_T_D_NS)
				return "edges are less than t_d (4 us) apart";

			for (bit = 0; bit < 4; bit++) {
				/* One that ends the photodiode transfer has only t_pd to meet. */
				if (flips & BIT(bit) && now - changed[bit] < KAI29050_T_V_NS &&
				    !(flips & was & KAI29050_V1_THIRD &&
				      changed[bit] == changed[4]))
					return "a pulse is shorter than t_v (8 us)";
				changed[bit] = flips & BIT(bit) ? now : changed[bit];
			}

			if (flips & is & KAI29050_V1_THIRD &&
			    now - changed[0] < KAI29050_T_PEDESTAL_NS)
				return "the leading pedestal is shorter than t_3p (16 us)";
			if (flips & was & KAI29050_V1_THIRD && now - changed[4] < KAI29050_T_PD_NS)
				return "the photodiode transfer is shorter than t_pd (6 us)";
			changed[4] = flips & KAI29050_V1_THIRD ? now : changed[4];
			if (flips & was & KAI29050_V1 && now - changed[4] < KAI29050_T_PEDESTAL_NS)
				return "the trailing pedestal is shorter than t_3d (16 us)";

			shifts += !!(flips & was & KAI29050_V1);
			transfers += !!(flips & is & KAI29050_V1_THIRD);
			edge = flips ? now : edge;
			now += clocks->step[order[n]][i].ns;
			was = is;
		}

		if (was != idle || idle & KAI29050_V1)
			return "both sequences must end on the same levels, with V1 low";
		if (shifts != 1 || transfers != order[n])
			return "V1 must fall once a sequence, and take its third level once";
	}

	return NULL;
}

static inline const char *kai29050_doubt_half(const struct kai29050_clocks *clocks, int shift)
{
	u8 was = clocks->step[0][clocks->count[0] - 1].levels >> shift;
	unsigned int n, i;

	for (n = 0; n < 2; n++) {
		u32 now = NSEC_PER_MSEC, fell = 0, v4_rose = 0;

		for (i = 0; i < clocks->count[n]; i++) {
			u8 is = clocks->step[n][i].levels >> shift;

			if (is & ~was && now - fell <= KAI29050_T_SKEW_NS)
				return "a clock rises just after another has fallen";
			v4_rose = is & ~was & KAI29050_V4 ? now : v4_rose;
			if (was & ~is & KAI29050_V1_THIRD && now - v4_rose > KAI29050_T_SKEW_NS)
				return "V4 does not rise as V1 leaves its third level";

			fell = was & ~is ? now : fell;
			now += clocks->step[n][i].ns;
			was = is;
		}
	}

	return NULL;
}

/*
 * The data sheet advises two orders of edges. They break no minimum, and its
 * figures may show exceptions, so they are no reason to refuse a table.
 *
 * Return: NULL, or the advice that a valid table goes against.
 */
static inline const char *kai29050_doubt_clocks(const struct kai29050_clocks *clocks)
{
	return kai29050_doubt_half(clocks, 0) ?: kai29050_doubt_half(clocks, 8);
}

/* Copy a line without its comment. Return: where the next one starts. */
static inline const char *kai29050_take_line(const char *text, const char *end, char *line,
					     size_t size)
{
	bool comment = false;
	size_t len = 0;

	for (; text < end && *text != '\n' && *text != '\r'; text++) {
		bool space = *text == ' ' || *text == '\t' || *text == ',' || *text == ';';

		comment |= *text == '#';
		if (!comment && len < size - 1 && !(space && (!len || line[len - 1] == ' ')))
			line[len++] = space ? ' ' : *text ?: '?';
	}
	line[len - (len && line[len - 1] == ' ')] = '\0';

	if (end - text > 1 && text[0] == '\r' && text[1] == '\n')
		text++;

	return text < end ? text + 1 : end;
}

/* Return: NULL, or what is wrong, with @number at its line or at 0. */
static inline const char *kai29050_parse_clocks(const char *text, size_t size,
						struct kai29050_clocks *clocks,
						unsigned int *number)
{
	const char *end = text + size, *problem;
	bool started = false;
	u32 line_ns = 0, i;
	char line[64];

	memset(clocks, 0, sizeof(*clocks));
	*number = 0;
	if (size > KAI29050_TABLE_MAX_BYTES)
		return "it is longer than 8192 bytes";
	if (size >= 3 && !memcmp(text, "\xef\xbb\xbf", 3))
		text += 3;

	while (text < end) {
		text = kai29050_take_line(text, end, line, sizeof(line));
		++*number;
		if (!line[0])
			continue;

		if (started)
			problem = kai29050_parse_step(line, clocks);
		else if (strncasecmp(line, "kai29050-clocks ", 16))
			problem = "it must be ASCII or UTF-8, and start with kai29050-clocks 1";
		else
			problem = strcmp(line + 16, "1") ? "this version is unknown" : NULL;
		if (problem)
			return problem;
		started = true;
	}

	*number = 0;
	if (!clocks->count[0] || !clocks->count[1])
		return "it needs both a line and a frame sequence";

	for (i = 0; i < clocks->count[0]; i++)
		line_ns += clocks->step[0][i].ns;
	if (line_ns > KAI29050_T_LINE_MAX_NS)
		return "the line sequence lasts over 24 ms";

	return kai29050_check_half(clocks, 0) ?: kai29050_check_half(clocks, 8);
}

#endif
