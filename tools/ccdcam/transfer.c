// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/device.h>
#include <lib/cli/json.h>
#include <lib/cli/options.h>
#include <lib/cli/plot.h>
#include <lib/cli/series.h>

#include "commands.h"
#include "emva.h"

/* The middle rows give each output 210000 pixels, and are read before dark current builds up. */
#define USUAL_ROWS	"2162-2289"
/* Dark current grows by a fifth over this many kelvin. */
#define MOST_DRIFT	2

#define AT(field)	offsetof(struct figures, field)

/* The table's rows, and the keys of the JSON */
static const struct row {
	const char *key, *label, *unit;
	int decimals;
	size_t offset;
} rows[] = {
	{ "electrons_per_count", "gain", "e-/count", 4, AT(electrons_per_count) },
	{ "dark_noise_e", "dark noise", "e-", 2, AT(dark_noise_e) },
	{ "dark_noise_counts", "", "counts", 2, AT(dark_noise_counts) },
	{ "saturation_e", "saturation", "e-", 0, AT(saturation_e) },
	{ "saturation_counts", "", "counts", 0, AT(saturation_counts) },
	{ "dynamic_range_db", "dynamic range", "dB", 2, AT(dynamic_range_db) },
	{ "linearity_min_percent", "linearity error, least", "%", 2, AT(least_linearity_percent) },
	{ "linearity_max_percent", "linearity error, most", "%", 2, AT(most_linearity_percent) },
	{ "dark_current_e_per_s", "dark current", "e-/s", 3, AT(dark_current_e_per_s) },
};

static struct sweep sweep;
static struct figures figures[CCD_OUTPUTS];

static double value_of(const struct row *row, int output)
{
	return *(const double *)((const char *)&figures[output] + row->offset);
}

static double celsius(void)
{
	return (sweep.least_celsius + sweep.most_celsius) / 2;
}

static void print_table(void)
{
	printf("%-32s", "output");
	for (int i = 0; i < sweep.layout.outputs; i++)
		printf("%10s", figures[i].name);

	for (const struct row *row = rows; row < rows + ARRAY_SIZE(rows); row++) {
		printf("\n%-24s%-8s", row->label, row->unit);

		for (int i = 0; i < sweep.layout.outputs; i++) {
			if (isnan(value_of(row, i)))
				printf("%10s", "-");
			else
				printf("%10.*f", row->decimals, value_of(row, i));
		}
	}

	printf("\n\nBy EMVA 1288, from flats of %d exposures", figures[0].curve.points);
	if (!isnan(celsius()))
		printf(" at %.1f C", celsius());
	puts(sweep.layout.has_colours ? ", in the brightest colour" : "");
}

static json_t *json_array_of(const double *values, int count, int decimals)
{
	json_t *array = json_array();

	for (int i = 0; i < count; i++)
		json_array_append_new(array, json_rounded(values[i], decimals));

	return array;
}

static json_t *json_of_output(int output)
{
	const struct transfer_curve *c = &figures[output].curve;
	json_t *o = json_pack("{ss}", "output", figures[output].name);

	/* A program gets two more decimals than a reader needs. */
	for (const struct row *row = rows; row < rows + ARRAY_SIZE(rows); row++)
		json_object_set_new(o, row->key,
				    json_rounded(value_of(row, output), row->decimals + 2));

	json_object_set_new(o, "exposures_s", json_array_of(c->seconds, c->points, 9));
	json_object_set_new(o, "signals", json_array_of(c->signal, c->points, 3));
	json_object_set_new(o, "variances", json_array_of(c->variance, c->points, 3));

	return o;
}

static void print_json(void)
{
	json_t *outputs = json_array();

	for (int i = 0; i < sweep.layout.outputs; i++)
		json_array_append_new(outputs, json_of_output(i));

	json_print(json_pack("{soso}", "outputs", outputs, "temperature_c",
			     json_rounded(celsius(), 2)));
}

static void write_plot(struct outfile *out)
{
	static const u32 colours[CCD_OUTPUTS] = { PLOT_BLUE, PLOT_RED, PLOT_GREEN, PLOT_ORANGE };
	static double shown[CCD_OUTPUTS][MOST_PAIRS];
	struct plot plot = {
		.x_label = "signal (counts)",
		.y_label = "variance (counts squared)",
		.points = figures[0].curve.points,
	};

	for (int i = 0; i < sweep.layout.outputs; i++) {
		const struct transfer_curve *c = &figures[i].curve;

		/* A full flat can have a little less noise than its dark. The axis stays at 0. */
		for (int point = 0; point < c->points; point++)
			shown[i][point] = fmax(c->variance[point], 0);

		plot.curve[i] = (struct plot_curve) {
			shown[i], colours[i], c->signal, figures[i].name,
		};
	}

	plot_write(&plot, out);
	outfile_commit(out);
}

static void write_gains(struct outfile *out)
{
	const struct layout *layout = &sweep.layout;
	struct gains gains = { };

	if (!layout->output[0].letter || layout->is_altered)
		die("-o needs frames of a KAI-29050, without --square or --match-gains");

	for (int i = 0; i < layout->outputs; i++)
		gains.of[layout->output[i].letter - 'a'] = (struct output_gain) {
			figures[i].electrons_per_count, figures[i].dark_noise_e,
		};

	gains_write(&gains, out->stream);
	outfile_commit(out);
}

static void refuse_camera_options(const struct opt *options)
{
	for (const struct opt *o = options; o->name; o++)
		if (option_given(o->name))
			die_usage("--%s is for the camera, and cannot go with files", o->name);

	if (option_given("uri") || option_given("device"))
		die_usage("give either a camera or files");
}

static void take(const struct sweep_plan *plan)
{
	static const char * const passed_on[] = { "rows", "columns", "outputs" };

	if (plan->keep && !has_extension(plan->keep, ".fits"))
		die_usage("--keep takes a name that ends in .fits");

	device_set("rows", USUAL_ROWS);
	for (size_t i = 0; i < ARRAY_SIZE(passed_on); i++)
		if (option_given(passed_on[i]))
			device_set(passed_on[i], option_text(passed_on[i]));

	sweep_take(&sweep, plan);
}

int cmd_transfer(int argc, char **argv)
{
	static const struct usage usage = {
		"[FILE...]", 0, 2 * MOST_PAIRS,
		"Measure each output's gain, noise, saturation, linearity and dark current by photon\n"
		"transfer. With no FILE, light the sensor evenly and steadily; you are asked to cover\n"
		"it half-way. Or give FITS files of any camera: pairs of flats and pairs of darks,\n"
		"over exposures that rise to saturation.",
	};
	struct sweep_plan plan = { .steps = 50, .longest_dark_s = 12 };
	const char *gains_name = NULL, *plot_name = NULL, *text;
	struct outfile *gains, *plot;
	bool json = false;
	int files;
	const struct opt camera_options[] = {
		{ "steps", 0, "N", "exposures in the sweep (default 50)", .integer = &plan.steps,
		  .min = 6, .max = 500 },
		{ "longest", 0, "TIME", "of the flats (default: a little beyond saturation)",
		  .seconds = &plan.longest_s, .min = 0.001, .max = 3600 },
		{ "longest-dark", 0, "TIME", "for the dark current (default 12s; 0: none)",
		  .seconds = &plan.longest_dark_s, .max = 3600 },
		{ "rows", 'r', "FIRST-LAST", "a band (default " USUAL_ROWS ")", .string = &text },
		{ "columns", 0, "FIRST-LAST", "a window (default: all)", .string = &text },
		{ "outputs", 0, "NAME", "which to read through (default abcd)", .string = &text },
		{ "keep", 0, "FILE.fits", "save the frames, as a series", .string = &plan.keep },
		{ }
	};
	const struct opt options[] = {
		{ "output", 'o', "FILE", "write the gains and the noise, for --gains",
		  .string = &gains_name },
		{ "plot", 0, "FILE.png", "draw the variance over the signal",
		  .string = &plot_name },
		{ "json", 0, NULL, "print the figures and the curves as JSON", .flag = &json },
		FORCE_OPTION('f'),
		{ .group = camera_options },
		{ .device_group = "connection" },
		{ }
	};

	files = parse_options(argc, argv, &usage, options);
	if (files)
		refuse_camera_options(camera_options);
	if (plot_name && !has_extension(plot_name, ".png"))
		die_usage("--plot takes a .png file");

	for (int i = 0; i < files; i++)
		outfile_protect_later_input(argv[i]);
	gains = gains_name ? outfile_open(gains_name) : NULL;
	plot = plot_name ? outfile_open(plot_name) : NULL;

	sweep_init(&sweep);
	if (files)
		sweep_read(&sweep, argv, files);
	else
		take(&plan);
	progress_end();

	if (sweep.most_celsius - sweep.least_celsius > MOST_DRIFT)
		caveat("the temperature went from %.1f to %.1f C, which changes the dark current",
		       sweep.least_celsius, sweep.most_celsius);
	for (int i = 0; i < sweep.layout.outputs; i++)
		emva_evaluate(&sweep, i, &figures[i]);

	if (gains)
		write_gains(gains);
	if (plot)
		write_plot(plot);
	(json ? print_json : print_table)();

	return EXIT_SUCCESS;
}
