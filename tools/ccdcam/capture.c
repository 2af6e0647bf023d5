// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <unistd.h>

#include <lib/cli.h>
#include <lib/iiodev.h>

#include "camera.h"
#include "commands.h"
#include "export.h"

static const char * const output_names[] = { KAI29050_OUTPUT_NAMES, NULL };
static const char * const trigger_names[] = { KAI29050_TRIGGER_NAMES };

static const char *rows, *columns, *overscan;
static int count = 1, outputs = -1, binning, skip = -1;
static bool external, overlap;
static double exposure;

static const struct opt options[] = {
	{ "exposure", 'e', "TIME", "from 31us to 1h", .seconds = &exposure, .min = 0.000001,
	  .max = 3600 },
	{ "count", 'n', "N", "frames (default 1; 0: until Ctrl-C)", .integer = &count,
	  .max = INT_MAX },
	{ "overlap", 0, NULL, "expose the next frame while this one is read", .flag = &overlap },
	{ "outputs", 0, "NAME", "which to read through", .choice = &outputs,
	  .choices = output_names },
	{ "binning", 'b', "N", "rows to add on the chip", .integer = &binning, .min = 1,
	  .max = KAI29050_MAX_BINNING },
	{ "skip", 0, "N", "rows to dump between lines, in twos: a quick look", .integer = &skip,
	  .max = KAI29050_MAX_SKIP },
	{ "rows", 'r', "FIRST-LAST", "a band, from 0; with output c it grows to be centred",
	  .string = &rows },
	{ "columns", 0, "FIRST-LAST", "a window; it grows to fours, and with output b is centred",
	  .string = &columns },
	{ "overscan", 0, "X[,Y]", "more pixels a line, in fours, and more lines",
	  .string = &overscan },
	{ "external", 0, NULL, "start each exposure on the trigger input", .flag = &external },
	{ .group = export_options },
	{ .group = camera_connection_options },
	{ }
};

struct span {
	int first, count;
};

/* What the options that take several numbers ask for */
struct geometry {
	struct span rows, columns;
	int overscan[2];
};

/* The span grows to start and end at multiples of @step. */
static struct span parse_span(const char *option, const char *text, int size, int step)
{
	int first, last, len = 0;

	if (sscanf(text, "%5d%*1[-:,]%5d%n", &first, &last, &len) != 2 || text[len] || first < 0 ||
	    first > last || last >= size)
		die_usage("%s: '%s' is not a rising range within 0-%d", option, text, size - 1);

	first = first / step * step;

	return (struct span) { first, DIV_ROUND_UP(last + 1 - first, step) * step };
}

static struct geometry parse_geometry(void)
{
	struct geometry geometry = { };
	const struct opt overscan_opt = { .integer = geometry.overscan,
					  .max = KAI29050_MAX_OVERSCAN };

	if (rows)
		geometry.rows = parse_span("--rows", rows, KAI29050_HEIGHT, 1);
	if (columns)
		geometry.columns = parse_span("--columns", columns, KAI29050_WIDTH,
					      KAI29050_COLUMN_STEP);

	if (overscan)
		parse_values("--overscan", &overscan_opt, overscan, 2);
	if (geometry.overscan[0] % KAI29050_COLUMN_STEP)
		die_usage("--overscan: the pixels go in fours");
	if (skip > 0 && skip % 2)
		die_usage("--skip: the rows go in twos");

	return geometry;
}

/* Return: the first of the given options that version 1 frames cannot describe, or NULL. */
static const char *option_that_needs_version_2(void)
{
	if (overlap)
		return "--overlap";
	if (skip > 0)
		return "--skip";
	if (columns)
		return "--columns";

	return NULL;
}

static void choose_frame_version(void)
{
	const char *option = option_that_needs_version_2();

	if (option) {
		frames_require_extended(option);
		iiodev_write(NULL, "frame_version", "2");
		return;
	}

	if (!iiodev_has_channel("temp0"))
		return;

	if (frames_device_is_extended())
		iiodev_write(NULL, "frame_version", "2");
	else
		warning("frames carry the temperature only with version 1.1 of the FPGA core");
}

static void set_geometry(const struct geometry *geometry)
{
	/* The outputs, the binning and a first row or column each change what reads back. */
	if (rows) {
		iiodev_remember("window_top");
		iiodev_remember("window_height");
	}
	if (columns) {
		iiodev_remember("window_left");
		iiodev_remember("window_width");
	}

	if (outputs >= 0)
		iiodev_write(NULL, "outputs", "%s", output_names[outputs]);
	if (binning)
		iiodev_write(NULL, "vertical_binning", "%d", binning);
	if (skip >= 0 && iiodev_has_attr("vertical_skip"))
		iiodev_write(NULL, "vertical_skip", "%d", skip);
	if (rows) {
		iiodev_write(NULL, "window_top", "%d", geometry->rows.first);
		iiodev_write(NULL, "window_height", "%d", geometry->rows.count);
	}
	if (columns) {
		iiodev_write(NULL, "window_left", "%d", geometry->columns.first);
		iiodev_write(NULL, "window_width", "%d", geometry->columns.count);
	}
	if (overscan) {
		iiodev_write(NULL, "overscan_pixels", "%d", geometry->overscan[0]);
		iiodev_write(NULL, "overscan_lines", "%d", geometry->overscan[1]);
	}
}

static void set_timing(void)
{
	int mode = KAI29050_TRIGGER_CONTINUOUS;
	double achieved;

	if (exposure)
		iiodev_write("intensity0", "integration_time", "%.9f", exposure);

	if (external)
		mode = KAI29050_TRIGGER_EXTERNAL;
	else if (count == 1)
		mode = KAI29050_TRIGGER_SINGLE;
	iiodev_write(NULL, "trigger_mode", "%s", trigger_names[mode]);

	if (overlap)
		iiodev_write(NULL, "overlap", "1");

	achieved = iiodev_read_number("intensity0", "integration_time");
	if (exposure && achieved > 1.01 * exposure)
		warning("the shortest exposure is %g us, not %g us", achieved * 1e6,
			exposure * 1e6);
	if (achieved >= 2 && isatty(STDERR_FILENO))
		warning("exposing for %g s; Ctrl-C gives up at once", achieved);
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Take the whole 6644x4452 array, raw unless told otherwise. Settings that are not\n"
		"given stay as the driver has them.",
	};
	struct frame_reader reader = CCD_READER;
	struct geometry geometry;

	parse_options(argc, argv, &usage, options);
	geometry = parse_geometry();
	if (overlap && external)
		die_usage("--overlap times each exposure itself, so it cannot go with --external");
	export_prepare(count ?: INT_MAX);

	camera_open();
	choose_frame_version();
	set_geometry(&geometry);
	set_timing();
	camera_start(&reader, external);

	return export_frames(&reader, count);
}
