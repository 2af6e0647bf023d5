// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <unistd.h>

#include "commands.h"
#include "export.h"

/* Someone who waits this long at a terminal is told why. */
#define LONG_EXPOSURE_SECONDS	2

static void announce_exposure(const struct ccd_source *source)
{
	if (source->exposure >= LONG_EXPOSURE_SECONDS && isatty(STDERR_FILENO))
		warning("exposing for %g s; Ctrl-C gives up at once", source->exposure);
}

static void expose_for_bias(struct ccd_config *config)
{
	if (config->overlap)
		die_usage("--type bias cannot go with --overlap, which may lengthen the exposure");
	if (config->exposure > MAX_BIAS_SECONDS && option_given("exposure"))
		die_usage("--type bias takes the shortest exposure, so leave --exposure out");

	config->exposure = 0;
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
		{ .group = camera_options },
		{ .group = export_options },
		{ .group = connection_options },
		{ }
	};
	struct ccd_source *source;

	parse_options(argc, argv, &usage, options);
	or_die(ccd_camera_geometry(tool_context(), ccd_config(), &(struct ccd_geometry) { }));
	export_check_options();
	if (export_is_bias())
		expose_for_bias(ccd_config());

	export_open(count == 1 ? NUMBER_NONE : NUMBER_ALL);

	source = open_source(NULL, count == 1);
	announce_exposure(source);

	return export_frames(source, count);
}
