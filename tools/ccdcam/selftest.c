// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which way the vertical clocks must run. Output a alone uses only the bottom half's
 * patterns, and sees light only if they move the charge towards it.
 */

#include <math.h>
#include <stdlib.h>

#include <lib/cli/json.h>
#include <lib/cli/options.h>

#include "commands.h"
#include "rows.h"

/* A picture has at least this share of the ADC's range, and this many times any other's. */
#define MIN_SIGNAL	0.005
#define MIN_CONTRAST	5

static const char * const tables[] = { KAI29050_CLOCKS_NAMES };

/* Return: the mean of the active pixels above black, as a share of the ADC's range. */
static double signal_with(int table)
{
	const struct opto_image *im;
	double sum = 0;

	device_set("vertical-clocks", tables[table]);
	device_snap();
	im = opto_image(device());

	for (int y = 0; y < im->height; y++) {
		const float *row = image_row_at(y);

		for (int x = 0; x < im->width; x++)
			sum += row[x];
	}

	return ldexp(sum / im->width / im->height, -opto_frame(device())->adc_bits);
}

/* Set the camera to read a few rows from the middle of the bottom half, through output a. */
static void open_camera(double exposure)
{
	device_set_number("exposure", exposure);
	device_set("outputs", "a");
	device_set("rows", "1100-1115");
	device_set("black", NULL);
	device_set("trim", NULL);
	device_open(NULL);
}

static bool is_picture(double signal, double other)
{
	return signal >= MIN_SIGNAL && signal >= MIN_CONTRAST * other;
}

/* Return: the built-in table that gives a picture, or NULL if that is not clear. */
static const char *find_direction(const double *signal)
{
	if (is_picture(signal[KAI29050_FORWARD], signal[KAI29050_REVERSE]))
		return tables[KAI29050_FORWARD];
	if (is_picture(signal[KAI29050_REVERSE], signal[KAI29050_FORWARD]))
		return tables[KAI29050_REVERSE];

	return NULL;
}

/* Return: "", or what is wrong with the table @in_use. */
static const char *find_fault(const double *signal, const char *in_use)
{
	double weaker = min(signal[KAI29050_FORWARD], signal[KAI29050_REVERSE]);
	double stronger = max(signal[KAI29050_FORWARD], signal[KAI29050_REVERSE]);
	bool uses_file = !strcmp(in_use, tables[KAI29050_FILE]);
	const char *direction = find_direction(signal);

	if (uses_file && is_picture(signal[KAI29050_FILE], weaker))
		return "";
	if (!direction && stronger < MIN_SIGNAL)
		return "no picture in either direction: check light, supplies, reset, strobes";
	if (!direction)
		return "both directions show light, as when overexposed: let less light in";
	if (uses_file)
		return xasprintf("the file's table gives no picture, but the built-in %s one does",
				 direction);
	if (!strcmp(in_use, direction))
		return "";

	return xasprintf("the vertical clocks must run %s: write that to vertical_clocks, and %s opto-drivers,reverse-vertical-clocks in the device tree",
			 direction, direction == tables[KAI29050_REVERSE] ? "set" : "remove");
}

int cmd_selftest(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Find the direction of the vertical clocks, on output a. The sensor must see some\n"
		"light. No setting is changed.",
	};
	double exposure = 0.02, signal[KAI29050_NUM_TABLES] = { };
	bool json = false;
	const struct opt options[] = {
		{ "exposure", 'e', "TIME", "default 20ms", .seconds = &exposure, .min = 0.000001,
		  .max = 3600 },
		{ "json", 0, NULL, "print the result as JSON", .flag = &json },
		{ .device_group = "connection" },
		{ }
	};
	const char *in_use, *fault;

	parse_options(argc, argv, &usage, options);
	open_camera(exposure);
	in_use = xasprintf("%s", opto_get_text(device(), "vertical-clocks", 0));

	for (int table = 0; table < KAI29050_NUM_TABLES; table++)
		if (table != KAI29050_FILE || !strcmp(in_use, tables[table]))
			signal[table] = signal_with(table);
	fault = find_fault(signal, in_use);

	if (json)
		json_print(json_pack("{sb ss ss}", "pass", !*fault, "faults", fault,
				     "direction", find_direction(signal) ?: "unknown"));
	else if (*fault)
		printf("FAIL: %s\n", fault);
	else
		printf("pass: output a has a picture with vertical_clocks %s\n", in_use);

	return *fault ? EXIT_FAILURE : EXIT_SUCCESS;
}
