// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>
#include <lib/cli/library.h>
#include <lib/cli/outfile.h>
#include <lib/opto/depth/rays.h>
#include <lib/opto/depth/sum.h>

#include "calibration-fit.h"
#include "commands.h"
#include "input.h"
#include "wall-checks.h"

static void parse_operand(struct wall *wall, char *operand)
{
	const struct opt distance = { .metres = &wall->metres, .min = 0.01, .max = 65 };
	char *name = strchr(operand, '=');

	if (!name)
		die_usage("'%s' is not DISTANCE=FILE, as in 1.5m=wall.raw", operand);

	*name++ = '\0';
	wall->name = name;
	parse_value("the distance", &distance, operand);
	outfile_protect_later_input(name);
}

/* All walls have the first one's window, and so its rays. */
static void place_wall(struct wall *wall, const struct wall *first, const struct source *source)
{
	size_t pixels = window_pixels(&wall->seen.w);
	static float *rays;

	if (wall->seen.hz != first->seen.hz ||
	    !same_window(&wall->seen.w, &first->seen.w))
		die("%s has another frequency or window than %s", wall->name, first->name);
	if (!rays)
		or_die(source_rays(source, "calibrating", &rays));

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

	noise_fill_job(&sum->noise, sum->count, NOISE_SIGMAS, &job);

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

static void add_exposures(struct exposure_sum *sum, struct source *source)
{
	const struct exposure *e = &source->exposure;

	while (or_die(source_next(source))) {
		if (e->paired)
			die("%s alternates its settings; calibrate one frequency at a time",
			    source->name);
		if (e->test_pattern)
			die("%s cannot serve as a wall; capture it again", source->name);

		or_die(sum_add(sum, source));
	}
}

/* Return: the exit status. */
static int load_wall(struct wall *wall, const struct wall *first)
{
	const struct depth_config config = {
		.frequency = option_text("frequency"),
		.phases = option_text("phases"),
		.lens = option_text("lens"),
		.distortion = option_text("distortion"),
	};
	struct exposure_sum sum = { };
	struct source source;
	bool lost_frames;

	or_die(source_open(tool_context(), &source, &config, wall->name));
	add_exposures(&sum, &source);
	or_die(source_finish(&source));
	if (!sum.count)
		die("%s has no frame with its light; capture it again", source.name);

	wall->seen = phasors_of(&sum, &source);
	place_wall(wall, first, &source);
	lost_frames = source_lost(&source);

	sum_free(&sum);
	source_close(&source);

	return lost_frames ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void name_what_is_open(const struct calibration *c, const struct fit *fit, int count)
{
	double span_left = 2 * harmonic_error_left(fit, c->hz);
	double quarter_turn = range_mm(c->hz) / 4000;
	size_t pixels = window_pixels(&c->w);

	if (count == 1)
		caveat("one wall cannot check itself: its error afterwards is 0 whatever its distance");

	if (!fit->harmonics)
		caveat("these distances leave the harmonic error open, so others can be %.0f mm off; take six, spread evenly over %.2f m",
		       span_left, quarter_turn);
	else if (fit->harmonics < HARMONICS)
		caveat("these distances leave the error at eight times the phase open, so others can be %.0f mm off; take six, spread evenly over %.2f m",
		       span_left, quarter_turn);

	if (fit->drift_left_open)
		caveat("the temperature changes only along with the distance, so the drift is left open; capture one distance cold and warm");
	if (fit->unseen)
		caveat("%zu of %zu pixels are usable on no wall, and get no offset of their own",
		       fit->unseen, pixels);
}

static void report(const struct calibration *c, const struct wall *walls, int count,
		   double misfit_mm, bool json)
{
	double harmonic = hypot(c->harmonic[0], c->harmonic[1]), before = 0, after = 0;

	for (int n = 0; n < count; n++) {
		before += fabs(wall_raw_error(&walls[n], 1).mean) / count;
		after += fabs(wall_error(&walls[n], c).mean) / count;
	}

	if (json) {
		json_t *o = json_object();

		json_object_set_new(o, "sign", json_integer(c->sign));
		json_object_set_new(o, "offset_mm", json_rounded(c->offset, 2));
		json_object_set_new(o, "harmonic_mm", json_rounded(harmonic, 2));
		json_object_set_new(o, "mm_per_kelvin", json_rounded(c->per_kelvin, 3));
		json_object_set_new(o, "error_before_mm", json_rounded(before, 2));
		json_object_set_new(o, "error_after_mm", json_rounded(after, 2));
		json_object_set_new(o, "misfit_mm", json_rounded(misfit_mm, 2));
		json_print(o);
	} else {
		printf("sign %+.0f, offset %.1f mm, harmonic error %.1f mm, %.2f mm/K\n", c->sign,
		       c->offset, harmonic, c->per_kelvin);
		printf("mean error on these walls: %.1f mm before, %.1f mm after\n", before, after);
		printf("misfit on the worst wall, without noise: %.1f mm\n", misfit_mm);
	}
}

int cmd_calibrate(int argc, char **argv)
{
	static const struct usage usage = {
		"DISTANCE=FILE...", 1, MAX_WALLS,
		"Learn the corrections from captures of a flat wall, square to the camera, each at\n"
		"a known DISTANCE along its axis. Harmonic error takes three distances or more, and\n"
		"the temperature slope captures at least 5 K apart.",
	};
	static struct wall walls[MAX_WALLS];
	const char *name = NULL;
	bool json = false;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "the calibration to write", .string = &name },
		FORCE_OPTION(0),
		{ "json", 0, NULL, "print the result as JSON", .flag = &json },
		{ .group = source_options },
		{ }
	};
	int count, status = EXIT_SUCCESS;
	struct calibration c;
	struct verdict verdict;
	struct outfile *out;
	struct fit fit;

	/* The handle only describes the options. A fit needs the phasors behind the distances. */
	device_new(OPTO_DEPTH_CAMERA);
	count = parse_options(argc, argv, &usage, options);
	if (!name)
		die_usage("give -o FILE");
	for (int n = 0; n < count; n++)
		parse_operand(&walls[n], argv[n]);

	out = outfile_open(name);

	for (int n = 0; n < count; n++)
		status |= load_wall(&walls[n], walls);

	verdict = check_walls(walls, count);
	fit = calibration_fit(&c, walls, count, verdict.sign);
	name_what_is_open(&c, &fit, count);

	calibration_write(&c, out->stream);
	outfile_commit(out);

	report(&c, walls, count, verdict.misfit_mm, json);
	free(c.pixel);

	return status;
}
