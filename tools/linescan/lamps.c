// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/cli/options.h>
#include <lib/opto/base/units.h>
#include <opto/mlx75306.h>

#include "lamps.h"

#define SHORTEST_NM	200
#define LONGEST_NM	1200
/* Lines that are fewer pixels apart make one peak. */
#define BLEND_PIXELS	2
/* A line that is named so near to one of a preset's is meant to be that one. */
#define SAME_NM		3
/* A blend of mercury's own lines has no more doubt. */
#define MERCURY_DOUBT_NM	0.2

static const struct quantity quantity_wavelength = {
	.units = (const struct unit[]) { { "nm", 1 }, { "um", 1e3 }, { "", 1 }, { } },
};

enum { MERCURY, FLUORESCENT };

static const struct preset {
	const char *name;
	/* The list ends with an empty entry. */
	struct lamp_line line[8];
} presets[] = {
	[MERCURY] = { "mercury", {
		/* With 365.48 and 366.33 */
		{ 365.2, 0.2, .is_optional = true },
		/* 404.66, with a little of 407.78 */
		{ 404.8, .doubt_nm = 0.2 },
		{ .nm = 435.83 },
		{ 491.6, .is_optional = true },
		{ 546.07, .is_bright = true },
		/* 576.96 and 579.07, which are about equally bright */
		{ 578.0, .doubt_nm = 0.1 },
	} },
	[FLUORESCENT] = { "fluorescent", {
		{ 404.8, 0.2, .is_optional = true },
		{ .nm = 435.83 },
		/* A band of terbium's */
		{ 487.7, .doubt_nm = 0.8 },
		/* Terbium's 542.4 and mercury's 546.07, in a mix that varies with the lamp */
		{ 544.5, .doubt_nm = 1.0, .is_bright = true },
		/* Europium */
		{ 611.6, .doubt_nm = 0.4, .is_bright = true },
		{ 631.1, 1.0, .is_optional = true },
	} },
};

static void add_line(struct lamp *lamp, struct lamp_line line)
{
	int at = lamp->count;

	if (lamp->count++ == MOST_LAMP_LINES)
		die_usage("--lines takes at most %d lines", MOST_LAMP_LINES);

	for (; at && lamp->line[at - 1].nm > line.nm; at--)
		lamp->line[at] = lamp->line[at - 1];
	lamp->line[at] = line;
}

static bool add_preset(struct lamp *lamp, const char *name)
{
	for (const struct preset *p = presets; p < presets + ARRAY_SIZE(presets); p++) {
		if (strcasecmp(name, p->name))
			continue;

		for (const struct lamp_line *line = p->line; line->nm; line++)
			add_line(lamp, *line);
		return true;
	}

	return false;
}

static struct lamp_line parse_line(char *word)
{
	struct lamp_line line = { };
	const struct opt pixel = {
		.real = &line.pixel,
		.min = MLX75306_FIRST_PIXEL - 0.5,
		.max = MLX75306_LAST_PIXEL + 0.5,
	};

	if (strchr(word, '='))
		parse_value("--lines: the pixel", &pixel, strsep(&word, "="));

	if (!parse_quantity(&quantity_wavelength, word, &line.nm))
		die_usage("--lines: '%s' is not a wavelength such as 435.83nm, nor mercury or fluorescent",
			  word);
	if (line.nm < SHORTEST_NM || line.nm > LONGEST_NM)
		die_usage("--lines: %s is outside %dnm to %dnm", word, SHORTEST_NM, LONGEST_NM);

	return line;
}

/* Return: whether @line is one of the @known, which then takes its place. */
static bool pin_known_line(struct lamp *known, struct lamp_line line)
{
	for (struct lamp_line *l = known->line; l < known->line + known->count; l++) {
		if (fabs(l->nm - line.nm) <= SAME_NM) {
			l->pixel = line.pixel;
			l->is_optional = false;
			return true;
		}
	}

	return false;
}

/* The sensor sees at least the lines' own range, so no pixel is narrower than its share of that. */
static void merge_blends(struct lamp *lamp)
{
	double range = lamp->line[lamp->count - 1].nm - lamp->line[0].nm;
	int kept = 1;

	for (int i = 1; i < lamp->count; i++) {
		struct lamp_line *last = &lamp->line[kept - 1], line = lamp->line[i];
		double apart = line.nm - last->nm;

		if (apart > BLEND_PIXELS * range / MLX75306_ACTIVE_PIXELS ||
		    (line.pixel && last->pixel)) {
			lamp->line[kept++] = line;
			continue;
		}

		*last = (struct lamp_line) {
			.nm = last->nm + apart / 2,
			.doubt_nm = max(max(last->doubt_nm, line.doubt_nm), apart / 4),
			.pixel = last->pixel ?: line.pixel,
			.is_optional = last->is_optional && line.is_optional,
			.is_bright = last->is_bright || line.is_bright,
		};
	}

	lamp->count = kept;
}

void lamp_parse(struct lamp *lamp, const char *text)
{
	char *copy = strcpy(xcalloc(strlen(text) + 1, 1), text), *rest = copy;
	struct lamp named = { }, known;

	*lamp = (struct lamp) { };
	while (rest) {
		char *word = strsep(&rest, ",");

		word += strspn(word, " ");
		if (!add_preset(lamp, word))
			add_line(&named, parse_line(word));
	}
	free(copy);

	known = *lamp;
	lamp->count = 0;
	for (int i = 0; i < named.count; i++)
		if (!pin_known_line(&known, named.line[i]))
			add_line(lamp, named.line[i]);
	for (int i = 0; i < known.count; i++)
		add_line(lamp, known.line[i]);

	merge_blends(lamp);
}

bool lamp_assume_phosphors(struct lamp *lamp)
{
	const struct lamp_line *blend;
	int in_bands = 0;

	for (struct lamp_line *l = lamp->line; l < lamp->line + lamp->count; l++) {
		for (blend = presets[FLUORESCENT].line; blend->nm; blend++) {
			if (l->doubt_nm || !blend->doubt_nm || fabs(l->nm - blend->nm) > SAME_NM)
				continue;

			in_bands += blend->doubt_nm > MERCURY_DOUBT_NM;
			l->nm = blend->nm;
			l->doubt_nm = blend->doubt_nm;
			l->is_bright = blend->is_bright;
		}
	}

	return in_bands >= 2;
}
