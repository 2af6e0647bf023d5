// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/library.h>
#include <lib/cli/options.h>
#include <lib/opto/depth/rays.h>
#include <lib/opto/depth/sum.h>

#include "survey.h"

/* All walls have the first one's window, and so its rays. */
static void place_wall(struct wall *wall, const struct wall *first, const struct source *source)
{
	size_t pixels = window_pixels(&wall->seen.w);
	static float *rays;

	if (!same_window(&wall->seen.w, &first->seen.w))
		die("%s has another window than %s", wall->name, first->name);
	if (!rays)
		or_die(source_rays(source, "calibrating", &rays, NULL));

	wall->mm = xcalloc(pixels, sizeof(*wall->mm));
	for (size_t i = 0; i < pixels; i++) {
		float along_axis = rays[3 * i + 2];

		wall->mm[i] = along_axis ? 1000 * wall->metres / along_axis : NAN;
	}
}

/* Whether a pixel of a sum is neither saturated nor noise alone */
static bool is_usable(const struct phasor_strip *strip, size_t at, const struct phase_job *job)
{
	double power = pow(hypot(strip->x[at], strip->y[at]) * job->gain, 2);
	float headroom = strip->headroom[at];

	return headroom && power >= job->min_power &&
	       power >= job->saturated_min_power - job->min_power_per_count * headroom;
}

static struct phasors phasors_of(const struct exposure_sum *sum, const struct source *source)
{
	struct phase_job job = { .gain = source_scale(source) / sum->count };
	struct phasors seen = { .w = sum->w, .hz = sum->hz, .kelvin = sum->kelvin };
	size_t pixels = window_pixels(&sum->w);

	noise_limit_job(&sum->noise, sum->count, NOISE_SIGMAS, &job);

	seen.count = sum->count;
	seen.x = xcalloc(2 * pixels, sizeof(*seen.x));
	seen.y = seen.x + pixels;

	for (size_t i = 0; i < pixels; i++) {
		const struct phasor_strip *strip = &sum->strips[i / STRIP_PIXELS];
		size_t at = i % STRIP_PIXELS;
		bool usable = is_usable(strip, at, &job);

		seen.x[i] = usable ? strip->x[at] : NAN;
		seen.y[i] = usable ? strip->y[at] : NAN;
	}

	return seen;
}

/* A capture of pairs has a sum for its even frames, and another for its odd ones. */
static void add_exposures(struct exposure_sum sum[2], struct source *source)
{
	const struct exposure *e = &source->exposure;

	while (or_die(source_next(source))) {
		if (e->test_pattern)
			die("%s cannot serve as a wall; capture it again", source->name);

		or_die(sum_add(&sum[e->paired && e->sequence % 2], source));
	}

	if (sum[0].count && sum[1].count && sum[0].hz == sum[1].hz)
		die("%s alternates its integration; capture each wall with one", source->name);
}

static struct frequency *frequency_for(struct survey *survey, double hz, const char *name)
{
	for (int i = 0; i < survey->count; i++)
		if (survey->frequency[i].walls[0].seen.hz == hz)
			return &survey->frequency[i];

	if (survey->count == MAX_CALIBRATIONS)
		die("%s has a third frequency, and a calibration has at most two", name);

	return &survey->frequency[survey->count++];
}

static void add_wall(struct survey *survey, const struct wall *given,
		     const struct exposure_sum *sum, const struct source *source)
{
	struct frequency *f = frequency_for(survey, sum->hz, given->name);
	struct wall *wall = &f->walls[f->count++];

	*wall = *given;
	wall->seen = phasors_of(sum, source);
	place_wall(wall, &survey->frequency[0].walls[0], source);
}

/* Return: the exit status. */
static int load_wall(struct survey *survey, const struct wall *given)
{
	const struct depth_config config = {
		.frequency = option_text("frequency"),
		.phases = option_text("phases"),
		.lens = option_text("lens"),
		.distortion = option_text("distortion"),
	};
	struct exposure_sum sum[2] = { };
	struct source source;
	bool lost_frames;

	or_die(source_open(tool_context(), &source, &config, given->name));
	add_exposures(sum, &source);
	or_die(source_finish(&source));
	if (!sum[0].count && !sum[1].count)
		die("%s has no frame with its light; capture it again", source.name);
	if (source.exposure.paired && !(sum[0].count && sum[1].count))
		die("%s has only one frame of a pair; capture it with --count 16", source.name);

	for (int i = 0; i < 2; i++) {
		if (sum[i].count)
			add_wall(survey, given, &sum[i], &source);
		sum_free(&sum[i]);
	}

	lost_frames = source_lost(&source);
	source_close(&source);

	return lost_frames ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* A wall that one frequency lacks is more likely a wrong file than a plan. */
static void check_same_walls(const struct survey *survey)
{
	const struct frequency *first = &survey->frequency[0], *second = &survey->frequency[1];
	const struct frequency *fewer = second->count < first->count ? second : first;

	if (survey->count == 2 && first->count != second->count)
		die("%s has another frequency than most: %d of the captures have its %g MHz, and each wall needs the same frequencies",
		    fewer->walls[0].name, fewer->count, fewer->walls[0].seen.hz / 1e6);
}

int survey_load(struct survey *survey, const struct wall *given, int count)
{
	int status = EXIT_SUCCESS;

	for (int n = 0; n < count; n++)
		status |= load_wall(survey, &given[n]);
	check_same_walls(survey);

	return status;
}
