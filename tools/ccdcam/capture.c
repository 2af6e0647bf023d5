// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <unistd.h>

#include <lib/cli.h>
#include <lib/iiodev.h>

#include "commands.h"
#include "export.h"

/* A flush and a read-out through one output, at a tenth of the fastest clock */
#define READ_OUT_SECONDS	10

static const char * const output_names[] = { KAI29050_OUTPUT_NAMES, NULL };
static const char * const trigger_names[] = { KAI29050_TRIGGER_NAMES };

static void parse_rows(const char *text, int *first, int *last)
{
	int len = 0;

	if (sscanf(text, "%5d%*1[-:,]%5d%n", first, last, &len) != 2 || text[len] || *first < 0 ||
	    *first > *last || *last >= KAI29050_HEIGHT)
		die_usage("--rows: '%s' is not a rising range within 0-4451", text);
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Take the whole 6644x4452 array, raw unless told otherwise. Settings that are not\n"
		"given stay as the driver has them.",
	};
	const char *uri = NULL, *device = NULL, *rows = NULL, *overscan = NULL;
	int count = 1, outputs = -1, binning = 0, first = 0, last = 0, extra[2] = { };
	const struct opt extra_opt = { .integer = extra, .max = KAI29050_MAX_OVERSCAN };
	double exposure = 0, asked;
	bool external = false;
	const struct opt options[] = {
		{ "exposure", 'e', "TIME", "from 27us to 1h", .seconds = &exposure, .min = 0.000001,
		  .max = 3600 },
		{ "count", 'n', "N", "frames (default 1; 0: until Ctrl-C)", .integer = &count,
		  .max = INT_MAX },
		{ "outputs", 0, "NAME", "which to read through", .choice = &outputs,
		  .choices = output_names },
		{ "binning", 'b', "N", "rows to add on the chip", .integer = &binning, .min = 1,
		  .max = KAI29050_MAX_BINNING },
		{ "rows", 'r', "FIRST-LAST", "a band, from 0; with output c it grows to be centred",
		  .string = &rows },
		{ "overscan", 0, "X[,Y]", "more pixels a line, in fours, and more lines",
		  .string = &overscan },
		{ "external", 0, NULL, "start each exposure on the trigger input",
		  .flag = &external },
		{ .group = export_options },
		{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20", .string = &uri },
		{ "device", 'd', "NAME", "which camera, by label or as iio:deviceN",
		  .string = &device },
		{ }
	};
	struct frame_reader reader = CCD_READER;

	parse_options(argc, argv, &usage, options);
	if (rows)
		parse_rows(rows, &first, &last);
	if (overscan && parse_values("--overscan", &extra_opt, overscan, 2) && extra[0] % 4)
		die_usage("--overscan: the pixels go in fours");
	export_prepare(count ?: INT_MAX);

	iiodev_open(uri, "kai29050", device);

	/* The outputs, the binning and the first row each change the band that reads back. */
	if (rows) {
		iiodev_remember("window_top");
		iiodev_remember("window_height");
	}

	if (exposure)
		iiodev_write("intensity0", "integration_time", "%.9f", exposure);
	if (outputs >= 0)
		iiodev_write(NULL, "outputs", "%s", output_names[outputs]);
	if (binning)
		iiodev_write(NULL, "vertical_binning", "%d", binning);
	if (rows) {
		iiodev_write(NULL, "window_top", "%d", first);
		iiodev_write(NULL, "window_height", "%d", last - first + 1);
	}
	if (overscan) {
		iiodev_write(NULL, "overscan_pixels", "%d", extra[0]);
		iiodev_write(NULL, "overscan_lines", "%d", extra[1]);
	}
	iiodev_write(NULL, "trigger_mode", "%s",
		     trigger_names[external   ? KAI29050_TRIGGER_EXTERNAL :
				   count == 1 ? KAI29050_TRIGGER_SINGLE :
						KAI29050_TRIGGER_CONTINUOUS]);

	asked = exposure;
	exposure = iiodev_read_number("intensity0", "integration_time");
	if (asked && exposure > 1.01 * asked)
		warning("the shortest exposure is %g us, not %g us", exposure * 1e6, asked * 1e6);
	if (exposure >= 2 && isatty(STDERR_FILENO))
		warning("exposing for %g s; Ctrl-C gives up at once", exposure);
	frames_open_device(&reader, external ? 0 : exposure + READ_OUT_SECONDS);

	return export_frames(&reader, count);
}
