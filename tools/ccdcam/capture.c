// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>

#include <lib/opto/ccd/image.h>

#include "commands.h"
#include "export.h"

static void expose_for_bias(void)
{
	double seconds = 0;

	if (option_given("overlap"))
		die_usage("--type bias cannot go with --overlap, which may lengthen the exposure");

	if (option_given("exposure"))
		parse_value("--exposure", &(struct opt) { .seconds = &seconds, .max = INFINITY },
			    option_text("exposure"));
	if (seconds > MAX_BIAS_SECONDS)
		die_usage("--type bias takes the shortest exposure, so leave --exposure out");

	device_set_number("exposure", 0);
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		.description = "Take the whole 6644x4452 array, raw unless told otherwise.",
	};
	int count = 1;
	const struct opt options[] = {
		{ "count", 'n', "N", "frames (default 1; 0: until Ctrl-C)", .integer = &count,
		  .max = INT_MAX },
		{ .device_group = "device" },
		{ .group = export_options },
		{ .device_group = "connection" },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	export_check_options();
	if (export_is_bias())
		expose_for_bias();

	export_open(count == 1 ? NUMBER_NONE : NUMBER_ALL);

	device_set_number("count", count);
	device_start(NULL);

	return export_frames(count);
}
