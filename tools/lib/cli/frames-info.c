// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <stdlib.h>

#include "frames-info.h"
#include "options.h"

void frame_start_line(void)
{
	const struct opto_frame *frame = opto_frame(device());

	printf("frame %" PRIu64 " at %.6f s, stalled %.3f ms: ", frame->stamp->sequence,
	       frame->start_s, frame->stalled_s * 1e3);
}

json_t *frame_start_object(void)
{
	const struct opto_frame *frame = opto_frame(device());
	json_t *o = json_object();

	json_object_set_new(o, "sequence", json_integer(frame->stamp->sequence));
	json_object_set_new(o, "timestamp_ns", json_integer(frame->stamp->timestamp_ns));
	json_object_set_new(o, "stalled_s", json_rounded(frame->stalled_s, 9));

	return o;
}

int frames_info(int argc, char **argv, void (*describe)(bool json))
{
	static const struct usage usage = {
		"FILE", 1, 1,
		"List the good frames in the raw capture FILE (- for standard input). Damaged or\n"
		"missing ones are named, and make the exit status 1.",
	};
	bool json = false;
	const struct opt options[] = {
		{ "json", 0, NULL, "print a JSON object a frame", .flag = &json },
		{ }
	};
	const struct opto_tally *tally;

	parse_options(argc, argv, &usage, options);
	device_start(argv[0]);

	while (device_next() && flush_stdout())
		describe(json);

	tally = opto_tally(device());
	if (!tally->results)
		die_if_interrupted();

	if (!json)
		printf("%" PRIu64 " good, %" PRIu64 " damaged, %" PRIu64 " missing\n",
		       tally->results, tally->damaged, tally->missing);

	return tally->damaged || tally->missing ? EXIT_FAILURE : EXIT_SUCCESS;
}
