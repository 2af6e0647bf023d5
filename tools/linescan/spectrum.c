// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/plot.h>

#include "commands.h"
#include "lines.h"

#define FORMAT_COLUMN	"linescan_spectrum_format"
#define FORMAT_VERSION	1

/* What is written of each pixel */
struct column {
	const char *name, *axis;
	int decimals;
	const double *values;
};

static struct column choose_column(const struct opto_spectrum *s)
{
	if (option_given("absorbance"))
		return (struct column) { "absorbance", "absorbance", 4, s->absorbance };
	if (option_given("transmittance"))
		return (struct column) { "transmittance", "transmittance", 5, s->transmittance };

	return (struct column) { "intensity", "intensity (counts)", 2, s->intensity };
}

static const char *reason_for(u8 status)
{
	if (status & OPTO_PIXEL_SATURATED)
		return "saturated";
	if (status & OPTO_PIXEL_REFERENCE_SATURATED)
		return "reference saturated";

	return status & OPTO_PIXEL_UNLIT ? "unlit" : "opaque";
}

static void write_csv(const struct opto_spectrum *s, struct column column, FILE *stream)
{
	const double *nm = s->wavelength_nm;

	fprintf(stream, "%s,%s,%sreason," FORMAT_COLUMN "\n", nm ? "wavelength_nm" : "pixel",
		column.name, nm ? "pixel," : "");

	for (int i = 0; i < s->pixels; i++) {
		bool has_value = !isnan(column.values[i]);

		fprintf(stream, "%.*f,", nm ? 3 : 0, nm ? nm[i] : s->pixel[i]);
		if (has_value)
			fprintf(stream, "%.*f,", column.decimals, column.values[i]);
		else
			fputs("nan,", stream);

		if (nm)
			fprintf(stream, "%d,", s->pixel[i]);
		fprintf(stream, "%s,%d\n", has_value ? "" : reason_for(s->status[i]),
			FORMAT_VERSION);
	}
}

static void write_plot(const struct opto_spectrum *s, struct column column, struct outfile *out)
{
	double pixels[MLX75306_NUM_PIXELS];
	const struct plot plot = {
		.x_label = s->wavelength_nm ? "wavelength (nm)" : "pixel",
		.y_label = column.axis,
		.x = s->wavelength_nm ?: pixels,
		.points = s->pixels,
		.curve = { { column.values, .rgb = PLOT_BLUE } },
	};

	for (int i = 0; i < s->pixels; i++)
		pixels[i] = s->pixel[i];

	plot_write(&plot, out);
}

static void warn_of_saturation(const struct opto_spectrum *s, struct column column)
{
	const u8 clipped = OPTO_PIXEL_SATURATED | OPTO_PIXEL_REFERENCE_SATURATED;
	int count = 0;

	for (int i = 0; i < s->pixels; i++)
		count += s->status[i] & clipped && isnan(column.values[i]);

	if (count)
		warning("%d pixels are saturated, and have no value: shorten the integration",
			count);
}

static void check_usage(const char *name)
{
	bool compares = option_given("absorbance") || option_given("transmittance");

	if (strcmp(name, "-") && !has_extension(name, ".csv") && !has_extension(name, ".png"))
		die_usage("%s: the name must end in .csv or .png", name);

	if (option_given("absorbance") && option_given("transmittance"))
		die_usage("give either --absorbance or --transmittance");

	if (compares && !(option_given("reference") && option_given("dark")))
		die_usage("--absorbance and --transmittance need both --reference and --dark");
}

int cmd_spectrum(int argc, char **argv)
{
	static const struct usage usage = {
		"[FILE]", 0, 1,
		"Give the spectrum of the sensor, or of the mean of the capture FILE. By default it is\n"
		"the intensity in counts. A pixel that is saturated or unlit is nan, with its reason.",
	};
	const char *name = "-", *file;
	bool is_given;
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".csv, or .png for a plot (default: CSV, printed)",
		  .string = &name },
		FORCE_OPTION(0),
		{ "transmittance", 0, NULL, "the sample's light as a share of the reference's",
		  .flag = &is_given },
		{ "absorbance", 0, NULL, "the negated decimal logarithm of that share",
		  .flag = &is_given },
		{ .device_group = "spectrum" },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};
	const struct opto_spectrum *spectrum;
	struct column column;
	struct outfile *out;

	device_new(OPTO_SPECTROMETER);
	file = parse_options(argc, argv, &usage, options) ? argv[0] : NULL;
	check_usage(name);

	out = outfile_open(name);
	device_start(file);
	device_next();
	die_if_interrupted();

	spectrum = opto_spectrum(device());
	column = choose_column(spectrum);
	warn_of_saturation(spectrum, column);
	if (has_extension(name, ".png"))
		write_plot(spectrum, column, out);
	else
		write_csv(spectrum, column, out->stream);

	outfile_commit(out);
	device_stop();

	return EXIT_SUCCESS;
}
