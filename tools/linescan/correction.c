// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/caveat.h>
#include <lib/cli.h>
#include <lib/median.h>

#include "correction.h"
#include "shadow.h"

/* Below this a flat is mostly noise. */
#define MIN_FLAT_LEVEL		16
#define SATURATED		254.5
/* The data sheet allows a dark level of 30 at 125 C, and pixels that differ from it by 10. */
#define MAX_DARK_LEVEL		40
/* More lifeless pixels side by side than this are a shadow. */
#define MAX_DEAD_RUN		2
#define INTEGRATION_TOLERANCE	0.1

static const char *dark_file, *flat_file;

const struct opt correction_options[] = {
	{ "dark", 0, "FILE.csv", "subtract this capture of the covered sensor",
	  .string = &dark_file },
	{ "flat", 0, "FILE.csv", "even out the pixels by this capture of the bare light",
	  .string = &flat_file },
	{ }
};

/* A file's lines, summed up */
struct summary {
	struct scan mean;
	float median_level;
	u64 lines, lines_with_shadow;
};

static void summarise(const char *name, int first, int last, struct summary *s)
{
	double sum[MLX75306_NUM_PIXELS + 1] = { };
	int count = last - first + 1;
	struct recording recording;
	struct shadow shadow;
	struct scan scan;

	*s = (struct summary) { };
	recording_open(&recording, name, first, last);
	recording.must_be_raw = true;

	while (recording_next(&recording, &scan)) {
		for (int i = first; i <= last; i++)
			sum[i] += scan.level[i];
		s->mean.integration_us = scan.integration_us;

		if (!find_shadow(scan.level + first, count, SHADOW_USUAL_WIDTH, &shadow))
			s->lines_with_shadow++;
	}
	s->lines = recording.lines;
	recording_close(&recording);

	for (int i = first; i <= last; i++)
		s->mean.level[i] = sum[i] / s->lines;

	/* median() reorders what it is given. */
	scan = s->mean;
	s->median_level = median(scan.level + first, count);
}

void correction_check_integration(struct correction *c, const char *what, double us)
{
	if (!us || !c->dark_integration_us)
		return;
	if (fabs(c->dark_integration_us / us - 1) <= INTEGRATION_TOLERANCE)
		return;

	caveat("%s has an integration of %g us, and %s one of %g us; record the dark file at that time",
	       c->dark_name, c->dark_integration_us, what, us);
	c->dark_integration_us = 0;
}

/* Return: how many pixels have no response, now marked as dead. */
static int find_dead_pixels(struct correction *c, const char *name, const float *response)
{
	int total = 0, run = 0;

	for (int i = c->first; i <= c->last; i++) {
		c->dead[i] = response[i] < MIN_FLAT_LEVEL;
		total += c->dead[i];
		run = c->dead[i] ? run + 1 : 0;

		if (run > MAX_DEAD_RUN || run == c->last - c->first + 1)
			die("%s: the pixels from %d on have almost no light; record the flat lit, with nothing in view",
			    name, i - run + 1);
	}

	for (int i = c->first; i <= c->last; i++)
		if (c->dead[i])
			caveat("%s: pixel %d is dead or covered, so it is bridged from its neighbours",
			       name, i);

	return total;
}

static void derive_gains(struct correction *c, const char *name, const struct summary *flat)
{
	float response[MLX75306_NUM_PIXELS + 1];
	double mean = 0;
	int working;

	for (int i = c->first; i <= c->last; i++)
		response[i] = flat->mean.level[i] - c->dark[i];
	working = c->last - c->first + 1 - find_dead_pixels(c, name, response);

	for (int i = c->first; i <= c->last; i++) {
		if (c->dead[i])
			continue;
		if (flat->mean.level[i] > SATURATED)
			die("%s: pixel %d is saturated; record the flat with a shorter integration",
			    name, i);
		mean += response[i] / working;
	}

	for (int i = c->first; i <= c->last; i++)
		if (!c->dead[i])
			c->gain[i] = mean / response[i];

	if (flat->lines_with_shadow)
		caveat("%s has a shadow in %llu of its %llu lines; unless that is dust, record the flat with nothing in view",
		       name, flat->lines_with_shadow, flat->lines);
}

void correction_from_files(struct correction *c, const char *dark_name, const char *flat_name,
			   int first, int last)
{
	struct summary dark = { }, flat;

	*c = (struct correction) {
		.active = dark_name || flat_name,
		.first = first,
		.last = last,
		.dark_name = dark_name,
	};
	for (int i = first; i <= last; i++)
		c->gain[i] = 1;

	if (dark_name)
		summarise(dark_name, first, last, &dark);
	if (flat_name)
		summarise(flat_name, first, last, &flat);

	if (dark_name && flat_name && dark.median_level > flat.median_level + MIN_FLAT_LEVEL)
		die("%s is brighter than %s; are --dark and --flat swapped?", dark_name, flat_name);
	if (dark_name && flat_name &&
	    !memcmp(dark.mean.level, flat.mean.level, sizeof(dark.mean.level)))
		die("%s and %s are the same capture, so the flat has almost no light", dark_name,
		    flat_name);
	if (dark.median_level > MAX_DARK_LEVEL)
		caveat("%s has a level of %.0f, and a covered sensor at most %d; is it a dark file?",
		       dark_name, dark.median_level, MAX_DARK_LEVEL);

	memcpy(c->dark, dark.mean.level, sizeof(c->dark));
	c->dark_integration_us = dark.mean.integration_us;

	if (flat_name) {
		derive_gains(c, flat_name, &flat);
		correction_check_integration(c, flat_name, flat.mean.integration_us);
	}
}

void correction_load_window(struct correction *c, int first, int last)
{
	correction_from_files(c, dark_file, flat_file, first, last);
}

void correction_load(struct correction *c, const struct mlx75306_settings *set)
{
	if ((dark_file || flat_file) && set->bits < 4)
		die_usage("--dark and --flat need 8 or 4 bits");

	correction_load_window(c, set->first, set->last);
	correction_check_integration(c, "the sensor", set->integration_ns / 1e3);
}

bool correction_sees_saturation(const struct correction *c, const struct scan *scan)
{
	for (int i = c->first; i <= c->last; i++)
		if (scan->level[i] == 255 && !c->dead[i])
			return true;

	return false;
}

/* The level on the straight line between the working pixels around the dead @pixel */
static float bridge(const struct correction *c, const float *level, int pixel)
{
	int left = pixel, right = pixel;

	while (left >= c->first && c->dead[left])
		left--;
	while (right <= c->last && c->dead[right])
		right++;

	if (left < c->first)
		return level[right];
	if (right > c->last)
		return level[left];

	return level[left] + (level[right] - level[left]) * (pixel - left) / (right - left);
}

void correction_apply(const struct correction *c, struct scan *scan)
{
	if (!c->active)
		return;

	for (int i = c->first; i <= c->last; i++)
		scan->level[i] = (scan->level[i] - c->dark[i]) * c->gain[i];

	for (int i = c->first; i <= c->last; i++)
		if (c->dead[i])
			scan->level[i] = bridge(c, scan->level, i);
}

void scan_from_line(struct scan *scan, const struct line *line,
		    const struct mlx75306_settings *set)
{
	for (int i = set->first; i <= set->last; i++)
		scan->level[i] = line->pixel[i];

	scan->count = line->count;
	scan->timestamp_ns = line->timestamp_ns;
	scan->integration_us = set->integration_ns / 1e3;
}
