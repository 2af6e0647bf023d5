// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>
#include <lib/cli/outfile.h>

#include "calibration-fit.h"
#include "commands.h"
#include "input.h"
#include "survey.h"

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

static void fit_frequency(struct calibration *c, struct frequency *f)
{
	struct fit fit;

	f->verdict = check_walls(f->walls, f->count);
	fit = calibration_fit(c, f->walls, f->count, f->verdict.sign);
	name_what_is_open(c, &fit, f->count);
}

struct figures {
	double harmonic, before, after, misfit;
};

static struct figures figures_of(const struct calibration *c, const struct frequency *f)
{
	struct figures figures = {
		.harmonic = hypot(c->harmonic[0], c->harmonic[1]),
		.misfit = f->verdict.misfit_mm,
	};

	for (int n = 0; n < f->count; n++) {
		figures.before += fabs(wall_raw_error(&f->walls[n], 1).mean) / f->count;
		figures.after += fabs(wall_error(&f->walls[n], c).mean) / f->count;
	}

	return figures;
}

static json_t *json_of(const struct calibration *c, struct figures f)
{
	json_t *o = json_object();

	json_object_set_new(o, "frequency_hz", json_integer(llround(c->hz)));
	json_object_set_new(o, "sign", json_integer(c->sign));
	json_object_set_new(o, "offset_mm", json_rounded(c->offset, 2));
	json_object_set_new(o, "harmonic_mm", json_rounded(f.harmonic, 2));
	json_object_set_new(o, "mm_per_kelvin", json_rounded(c->per_kelvin, 3));
	json_object_set_new(o, "error_before_mm", json_rounded(f.before, 2));
	json_object_set_new(o, "error_after_mm", json_rounded(f.after, 2));
	json_object_set_new(o, "misfit_mm", json_rounded(f.misfit, 2));

	return o;
}

static void print_json(const struct calibration *c, const struct survey *survey)
{
	json_t *o = json_of(&c[0], figures_of(&c[0], &survey->frequency[0]));

	if (survey->count == 2)
		json_object_set_new(o, "alternate",
				    json_of(&c[1], figures_of(&c[1], &survey->frequency[1])));

	json_print(o);
}

static void print_text(const struct calibration *c, const struct survey *survey)
{
	for (int i = 0; i < survey->count; i++, c++) {
		struct figures f = figures_of(c, &survey->frequency[i]);

		if (survey->count > 1)
			printf("%sAt %g MHz:\n", i ? "\n" : "", c->hz / 1e6);

		printf("sign %+.0f, offset %.1f mm, harmonic error %.1f mm, %.2f mm/K\n", c->sign,
		       c->offset, f.harmonic, c->per_kelvin);
		printf("mean error on these walls: %.1f mm before, %.1f mm after\n", f.before,
		       f.after);
		printf("misfit on the worst wall, without noise: %.1f mm\n", f.misfit);
	}
}

int cmd_calibrate(int argc, char **argv)
{
	static const struct usage usage = {
		"DISTANCE=FILE...", 1, MAX_WALLS,
		"Learn the corrections from captures of a flat wall, square to the camera, each at\n"
		"a known DISTANCE along its axis. Harmonic error takes three distances or more, and\n"
		"the temperature slope captures at least 5 K apart. Capture with --modulation\n"
		"20MHz,16MHz, which 'depthcam depth' takes by default; one file then serves both.",
	};
	static struct survey survey;
	struct wall given[MAX_WALLS] = { };
	const char *name = NULL;
	bool json = false;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "the calibration to write", .string = &name },
		FORCE_OPTION(0),
		{ "json", 0, NULL, "print the result as JSON", .flag = &json },
		{ .group = source_options },
		{ }
	};
	int count, status;
	struct calibration c[MAX_CALIBRATIONS];
	struct outfile *out;

	/* The handle only describes the options. A fit needs the phasors behind the distances. */
	device_new(OPTO_DEPTH_CAMERA);
	count = parse_options(argc, argv, &usage, options);
	if (!name)
		die_usage("give -o FILE");
	for (int n = 0; n < count; n++)
		parse_operand(&given[n], argv[n]);

	out = outfile_open(name);

	status = survey_load(&survey, given, count);
	for (int i = 0; i < survey.count; i++)
		fit_frequency(&c[i], &survey.frequency[i]);

	calibration_write(c, survey.count, out->stream);
	outfile_commit(out);

	if (json)
		print_json(c, &survey);
	else
		print_text(c, &survey);

	for (int i = 0; i < survey.count; i++)
		free(c[i].pixel);

	return status;
}
