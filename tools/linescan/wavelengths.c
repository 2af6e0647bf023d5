// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/outfile.h>

#include "commands.h"
#include "lines.h"
#include "match.h"

/* In pixels. Separate lines fit better, even with uneven pixels. */
#define USUAL_MISFIT	0.25

static bool is_placed_by_hand(const struct lamp *lamp)
{
	for (int i = 0; i < lamp->count; i++)
		if (!lamp->line[i].pixel)
			return false;

	return true;
}

static void fit_by_hand(const struct lamp *lamp, int degree, struct peak *peaks, struct match *m)
{
	m->lamp = lamp;
	for (int i = 0; i < lamp->count; i++) {
		peaks[i] = (struct peak) { .pixel = lamp->line[i].pixel };
		m->peak[i] = &peaks[i];
	}

	if (!match_fit(m, degree) || match_misfit(m) > MOST_MISFIT)
		die("no scale of degree %d passes near all those pixels; check them, or give the lamp's capture too",
		    degree);
}

static __noreturn void refuse_no_match(const struct peak *peaks, int count)
{
	char places[MOST_PEAKS * sizeof(", 143.5")] = "", *end = places;

	for (int i = 0; i < count; i++)
		if (peaks[i].is_saturated)
			die("the lines cannot be found, and the peak at pixel %.0f is saturated: shorten the integration",
			    peaks[i].pixel);

	if (!count)
		die("%s shows no peak; is the lamp on?", device_input());

	for (int i = 0; i < count; i++)
		end += sprintf(end, "%s%.1f", i ? ", " : "", peaks[i].pixel);

	die("the lines do not match the peaks, which are at the pixels %s; leave out any line that is faint, blended or out of view",
	    places);
}

/* The line on which the two differ most is the easiest for the user to place. */
static __noreturn void refuse_ambiguity(const struct lamp *lamp, const struct match *a,
					const struct match *b)
{
	double most = -1;
	int line = 0;

	for (int i = 0; i < lamp->count; i++) {
		double apart;

		if (!a->peak[i] || !b->peak[i])
			continue;

		apart = fabs(a->peak[i]->pixel - b->peak[i]->pixel);
		if (apart > most) {
			most = apart;
			line = i;
		}
	}

	die("the match is ambiguous: %gnm could be at pixel %.0f or at %.0f; name more lines, or say which by adding %.0f=%gnm or %.0f=%gnm to --lines",
	    lamp->line[line].nm, a->peak[line]->pixel, b->peak[line]->pixel, a->peak[line]->pixel,
	    lamp->line[line].nm, b->peak[line]->pixel, lamp->line[line].nm);
}

static __noreturn void refuse_weak_match(const struct lamp *lamp, const struct match *m, int peaks)
{
	int line = 0;

	while (!m->peak[line])
		line++;

	die("the match is ambiguous: among %d peaks it could be an accident; name more lines, or add %.0f=%gnm to --lines if that line is at that pixel",
	    peaks, m->peak[line]->pixel, lamp->line[line].nm);
}

static void fit_to_lamp(const struct lamp *lamp, int degree, struct peak *peaks, struct match *m)
{
	const struct lamp *lamps[] = { lamp, NULL, NULL };
	static struct lamp with_phosphors;
	enum match_outcome outcome;
	struct match rival;
	int count;

	device_next();
	die_if_interrupted();
	count = find_peaks(opto_spectrum(device()), peaks);
	device_stop();

	/* Mercury's lines are often named for a fluorescent lamp, whose phosphors shift a peak. */
	with_phosphors = *lamp;
	if (lamp_assume_phosphors(&with_phosphors))
		lamps[1] = &with_phosphors;

	outcome = match_find(lamps, peaks, count, degree, m, &rival);
	if (outcome == MATCH_NONE)
		refuse_no_match(peaks, count);

	for (int i = 0; i < lamp->count; i++)
		if (m->peak[i] && m->peak[i]->is_saturated)
			die("the peak at pixel %.0f is saturated, which shifts it: shorten the integration",
			    m->peak[i]->pixel);

	if (outcome == MATCH_AMBIGUOUS)
		refuse_ambiguity(lamp, m, &rival);
	if (outcome == MATCH_WEAK)
		refuse_weak_match(lamp, m, count);

	if (match_misfit(m) > USUAL_MISFIT)
		warning("a line is %.1f pixels off the scale, so it may be blended with another",
			match_misfit(m));
}

static void report(const struct match *m)
{
	const struct wavelengths *w = &m->wavelengths;
	const struct lamp *lamp = m->lamp;

	for (int i = 0; i < lamp->count; i++)
		if (m->peak[i])
			printf("%.2f nm%s: pixel %.2f, residual %+.2f nm\n", lamp->line[i].nm,
			       lamp->line[i].doubt_nm ? " (a blend)" : "", m->peak[i]->pixel,
			       match_residual_nm(m, i));

	printf("pixel %d has %.1f nm, and pixel %d has %.1f nm\n", MLX75306_FIRST_PIXEL,
	       wavelength_at(w, MLX75306_FIRST_PIXEL), MLX75306_LAST_PIXEL,
	       wavelength_at(w, MLX75306_LAST_PIXEL));
}

int cmd_wavelengths(int argc, char **argv)
{
	static const struct usage usage = {
		"[FILE]", 0, 1,
		"Learn each pixel's wavelength from a lamp's lines: in the capture FILE, or on the\n"
		"sensor. They are found among the lamp's other peaks, in either direction.\n"
		"--lines takes mercury, fluorescent, wavelengths such as 435.83nm, and lines whose\n"
		"place is known, such as 21=435.83nm. With only those and no FILE, no sensor is used.",
	};
	const char *name = NULL, *lines = NULL, *dark = NULL, *file;
	int degree = 2;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "the scale, for --wavelengths", .string = &name },
		FORCE_OPTION(0),
		{ "lines", 'l', "LINE,LINE...", "what the lamp has", .string = &lines },
		{ "degree", 0, "N", "of the polynomial, 1 to 3 (default 2); it takes N + 2 lines",
		  .integer = &degree, .min = 1, .max = WAVELENGTH_TERMS - 1 },
		{ "dark", 0, "FILE.csv", "subtract this capture of the covered sensor",
		  .string = &dark },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};
	struct peak peaks[MOST_PEAKS];
	struct outfile *out;
	struct match match;
	struct lamp lamp;

	device_new(OPTO_SPECTROMETER);
	file = parse_options(argc, argv, &usage, options) ? argv[0] : NULL;
	if (!name || !lines)
		die_usage("give both --lines and --output");
	if (dark)
		device_set("dark", dark);

	lamp_parse(&lamp, lines);
	if (lamp.count < LINES_FOR(degree))
		die_usage("a scale of degree %d takes %d separate lines, and --lines has %d",
			  degree, LINES_FOR(degree), lamp.count);

	out = outfile_open(name);
	if (!file && is_placed_by_hand(&lamp)) {
		fit_by_hand(&lamp, degree, peaks, &match);
	} else {
		device_start(file);
		fit_to_lamp(&lamp, degree, peaks, &match);
	}

	if (strcmp(name, "-"))
		report(&match);

	wavelengths_write(&match.wavelengths, out->stream);
	outfile_commit(out);

	return EXIT_SUCCESS;
}
