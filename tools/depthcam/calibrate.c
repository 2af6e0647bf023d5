// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/json.h>

#include "calibration.h"
#include "commands.h"

#define MAX_WALLS	64

/* Return: the exit status. */
static int load_wall(struct wall *wall, char *operand)
{
	char *name = strchr(operand, '=');
	struct source source;
	double metres;
	size_t pixels;
	float *rays;

	if (!name)
		die_usage("'%s' is not DISTANCE=FILE, as in 1.5m=wall.raw", operand);
	*name++ = '\0';
	parse_value("the distance", &(struct opt) { .metres = &metres, .min = 0.01, .max = 65 },
		    operand);

	source_open(&source, name);
	while (source_next(&source)) {
		if (source.paired)
			die("%s alternates its settings; calibrate one frequency at a time", name);
		source_add(&source, &wall->seen);
	}
	die_if_interrupted();

	if (wall->seen.count) {
		pixels = (size_t)source.w.width * source.w.height;
		rays = source_rays(&source, "calibrating");
		wall->mm = xcalloc(pixels, sizeof(*wall->mm));
		for (size_t i = 0; i < pixels; i++)
			wall->mm[i] = 1000 * metres / rays[3 * i + 2];
		free(rays);
	}

	return source_close(&source);
}

/* Return: the mean over the walls of each one's mean error, in size. @c can be NULL. */
static double mean_error(const struct calibration *c, const struct wall *walls, int count)
{
	double range = range_mm(walls->seen.hz), total = 0;

	for (const struct wall *wall = walls; wall < walls + count; wall++) {
		double mean = 0;
		size_t n = 0;

		for (size_t i = 0; i < (size_t)wall->seen.w.width * wall->seen.w.height; i++) {
			double turns = atan2(wall->seen.y[i], wall->seen.x[i]) / (2 * M_PI);

			if (isnan(turns))
				continue;
			if (c)
				turns = calibration_apply(c, i, turns, wall->seen.kelvin);
			mean += (remainder(turns * range - wall->mm[i], range) - mean) / ++n;
		}
		total += fabs(mean) / count;
	}

	return total;
}

static void report(const struct calibration *c, const struct wall *walls, int count, bool json)
{
	double before = mean_error(NULL, walls, count), after = mean_error(c, walls, count);
	double harmonic = hypot(c->harmonic[0], c->harmonic[1]);

	if (json) {
		printf("{\"sign\": %.0f, \"offset_mm\": %.2f, \"harmonic_mm\": %.2f, ", c->sign,
		       c->offset, harmonic);
		printf("\"mm_per_kelvin\": %.3f, ", c->per_kelvin);
		printf("\"error_before_mm\": %.2f, \"error_after_mm\": %.2f}\n", before, after);
	} else {
		printf("sign %+.0f, offset %.1f mm, harmonic error %.1f mm, %.2f mm/K\n", c->sign,
		       c->offset, harmonic, c->per_kelvin);
		printf("mean error on these walls: %.1f mm before, %.1f mm after\n", before, after);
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
	const char *name = NULL, *problem;
	bool json = false;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "the calibration to write", .string = &name },
		{ "json", 0, NULL, "print the result as JSON", .flag = &json },
		{ .group = lens_options },
		{ .group = source_options },
		{ }
	};
	int count = parse_options(argc, argv, &usage, options), status = EXIT_SUCCESS;
	struct calibration c;
	struct outfile *out;

	if (!name)
		die_usage("give -o FILE");
	out = outfile_open(name);

	for (int n = 0; n < count; n++) {
		status |= load_wall(&walls[n], argv[n]);
		if (walls[n].seen.hz != walls->seen.hz ||
		    memcmp(&walls[n].seen.w, &walls->seen.w, sizeof(walls->seen.w)))
			die("the capture at %s has another frequency or window than the first",
			    argv[n]);
	}

	problem = calibration_fit(&c, walls, count);
	if (problem)
		die("%s", problem);
	calibration_write(&c, out);
	outfile_commit(out);

	report(&c, walls, count, json);
	free(c.pixel);

	return status;
}
