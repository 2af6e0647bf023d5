// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <lib/cli/library.h>
#include <lib/cli/outfile.h>
#include <lib/opto/line/scale.h>

#include "commands.h"
#include "fit.h"
#include "lines.h"

#define MOST_PINS	32
/* These three are on the sensor, in micrometres. Shadows that differ by less give no scale. */
#define LEAST_SPREAD	(2 * MLX75306_PITCH_UM)
/* Without a flat, uneven pixels move an edge by up to so much. */
#define MOST_RESIDUAL	(0.3 * MLX75306_PITCH_UM)
/* A pin's shadow that scatters more has moved towards the lamp, or was of two pins. */
#define MOST_SCATTER	(0.4 * MLX75306_PITCH_UM)
/* The share of a capture's lines that must show its pin */
#define LEAST_MEASURED	0.9
/* No optics widen or narrow every shadow by this share of the thinnest pin. */
#define MOST_OFFSET	0.3

struct pin {
	const char *file;
	double true_um, shadow_um;
};

static struct pin parse_pin(char *text)
{
	char *file = strchr(text, '=');
	double metres;

	if (!file || file == text || !file[1])
		die_usage("'%s' is not SIZE=FILE, as in 1.5mm=pin.csv", text);

	*file++ = '\0';
	parse_value(file, &(struct opt) { .metres = &metres, .min = 0.000001, .max = 1e4 }, text);
	if (!strpbrk(text, "mM"))
		die_usage("%s: '%s' needs a unit, as in 1.5mm", file, text);

	return (struct pin) { .file = file, .true_um = metres * 1e6 };
}

static void load_correction(struct correction *c, const struct correction_files *files)
{
	const char *widest = files->flat ?: files->darks.item[0], *window = option_text("window");
	struct mean_line mean = { };

	if (window)
		parse_range(window, MLX75306_FIRST_PIXEL, MLX75306_LAST_PIXEL, &mean.first,
			    &mean.last);

	if (widest && !mean.first)
		or_die(mean_read(tool_context(), &mean, widest, 0, 0));

	or_die(correction_load(tool_context(), c, files, mean.first, mean.last));
}

/* Have the pins measured just as the gauge will measure, but with no scale yet. */
static void set_up_gauge(const struct correction *c)
{
	int fd = memfd_create("calibration", MFD_CLOEXEC);
	FILE *stream = fd < 0 ? NULL : fdopen(fd, "w");
	char text[32];

	if (!stream)
		die("cannot make a file in memory: %m");

	scale_write(&(struct scale) { .factor = 1 }, c, stream);
	if (fflush(stream))
		die("cannot write a file in memory: %m");

	snprintf(text, sizeof(text), "/proc/self/fd/%d", fd);
	device_set("calibration", text);
	device_set("interval", "0");

	snprintf(text, sizeof(text), "%d-%d", c->first, c->last);
	if (c->active)
		device_set("window", text);
}

static void measure_pin(struct pin *pin)
{
	const struct opto_reading *r;

	device_start(pin->file);
	device_next();
	die_if_interrupted();
	r = opto_reading(device());

	if (r->counts[OPTO_STATE_OK] < LEAST_MEASURED * r->lines)
		die("%s: only %" PRIu64 " of its %" PRIu64 " lines show a pin: %s", pin->file,
		    r->counts[OPTO_STATE_OK], r->lines, r->remark ?: "nothing is in view");

	if (r->scatter_um > MOST_SCATTER)
		die("%s: the shadow's width changes from %.0f to %.0f um; record one pin, at rest",
		    pin->file, r->min_um, r->max_um);

	pin->shadow_um = r->mean_um;

	/* A file's fault is told after the lines before it. */
	device_next();
	die_if_interrupted();
}

static double residual_um(const struct scale *scale, const struct pin *pin)
{
	return pin->shadow_um * scale->factor + scale->offset_um - pin->true_um;
}

static struct scale fit_scale(const struct pin *pins, int count)
{
	double narrowest = INFINITY, widest = 0, thinnest = INFINITY, terms[MOST_TERMS];
	struct point points[MOST_PINS];

	for (int i = 0; i < count; i++) {
		points[i] = (struct point) { pins[i].shadow_um, pins[i].true_um, 1 };
		narrowest = min(narrowest, pins[i].shadow_um);
		widest = max(widest, pins[i].shadow_um);
		thinnest = min(thinnest, pins[i].true_um);
	}

	if (widest - narrowest < LEAST_SPREAD || !fit_polynomial(points, count, 1, terms))
		die("the pins' shadows differ by only %.0f um; use pins that differ more, each in its own file",
		    widest - narrowest);

	if (terms[1] < 0.000001)
		die("the thicker pin does not have the wider shadow; are the sizes or the files swapped?");

	return (struct scale) { terms[1], terms[0], thinnest };
}

static void report(const struct scale *scale, const struct pin *pins, int count)
{
	for (int i = 0; i < count; i++) {
		printf("%s: pin %.1f um, shadow %.1f um", pins[i].file, pins[i].true_um,
		       pins[i].shadow_um);
		if (count > 2)
			printf(", residual %+.1f um", residual_um(scale, &pins[i]));
		putchar('\n');
	}

	printf("scale %.5f, offset %+.1f um\n", scale->factor, scale->offset_um);
	flush_stdout();
}

static void check_scale(const struct scale *scale, const struct pin *pins, int count,
			bool has_flat)
{
	double worst = 0;

	for (int i = 0; i < count; i++)
		worst = max(worst, fabs(residual_um(scale, &pins[i])));

	if (worst > MOST_RESIDUAL * scale->factor)
		die("the pins contradict each other by up to %.0f um; check their sizes, and hold each at the same distance from the sensor%s",
		    worst, has_flat ? "" : "; --dark and --flat even out the pixels");

	if (fabs(scale->offset_um) > MOST_OFFSET * scale->thinnest_um)
		die("these pins would take an offset of %+.0f um, which no optics cause; check their sizes",
		    scale->offset_um);
}

int cmd_calibrate(int argc, char **argv)
{
	static const struct usage usage = {
		"SIZE=FILE SIZE=FILE...", 2, MOST_PINS,
		"Learn a gauge's scale and offset from captures of two or more pins, as in\n"
		"1.5mm=a.csv 2mm=b.csv. From three pins on, each one's residual is shown.\n"
		"The calibration also keeps the dark and the flat.",
	};
	struct correction_files files = { .suits_any_time = true };
	const char *name = NULL, *window = NULL, *min_width = NULL;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "the calibration, for --calibration", .string = &name },
		FORCE_OPTION(0),
		{ "dark", 0, "FILE.csv", "a capture of the covered sensor; repeat for other times",
		  .list = &files.darks },
		{ "flat", 0, "FILE.csv", "a capture of the bare light", .string = &files.flat },
		{ "window", 'w', "FIRST-LAST", "pixels to use (default: all)", .string = &window },
		{ "min-width", 0, "LENGTH", "a narrower shadow is dust (default: 5 pixels)",
		  .string = &min_width },
		{ }
	};
	struct correction correction;
	struct pin pins[MOST_PINS];
	struct outfile *out;
	struct scale scale;
	int count;

	device_new(OPTO_GAUGE);
	count = parse_options(argc, argv, &usage, options);
	if (!name)
		die_usage("give the calibration's name with --output");

	for (int i = 0; i < count; i++)
		pins[i] = parse_pin(argv[i]);

	load_correction(&correction, &files);
	set_up_gauge(&correction);
	if (window)
		device_set("window", window);
	if (min_width)
		device_set("min-width", min_width);

	out = outfile_open(name);
	for (int i = 0; i < count; i++)
		measure_pin(&pins[i]);

	scale = fit_scale(pins, count);
	if (strcmp(name, "-"))
		report(&scale, pins, count);
	check_scale(&scale, pins, count, files.flat);

	scale_write(&scale, &correction, out->stream);
	outfile_commit(out);

	return EXIT_SUCCESS;
}
