// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "frames-info.h"
#include "library.h"
#include "options.h"

static double stalled_seconds(const struct frame *frame)
{
	return frame_seconds(frame, frame->trailer.stalled_ticks);
}

void frame_start_line(const struct frame *frame)
{
	printf("frame %u at %.6f s, stalled %.3f ms: ", frame->header.sequence,
	       frame_seconds(frame, frame->header.ticks), stalled_seconds(frame) * 1e3);
}

json_t *frame_start_object(const struct frame *frame)
{
	json_t *o = json_object();

	json_object_set_new(o, "sequence", json_integer(frame->header.sequence));
	json_object_set_new(o, "timestamp_ns", json_integer(frame->time_ns));
	json_object_set_new(o, "stalled_s", json_rounded(stalled_seconds(frame), 9));

	return o;
}

int frames_status(struct frame_reader *reader)
{
	or_die(frames_finish(reader));

	return frames_lost(reader) ? EXIT_FAILURE : EXIT_SUCCESS;
}

void warn_of_shortfall(const char *input, u64 done, int wanted, const char *results)
{
	if (done < (u64)max(wanted, 0))
		warning("%s gave only %llu of the %d %s that were asked for", input, done, wanted,
			results);
}

int frames_info(int argc, char **argv, struct frame_reader *reader,
		void (*describe)(const struct frame *frame, bool json))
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
	struct frame frame;
	int status;

	parse_options(argc, argv, &usage, options);
	or_die(frames_open_file(reader, argv[0]));
	while (more_or_die(frames_next(reader, &frame)) && flush_stdout())
		describe(&frame, json);

	if (!json)
		printf("%llu good, %llu damaged, %llu missing\n", reader->good, reader->damaged,
		       reader->missing);

	status = frames_status(reader);
	frames_close(reader);

	return status;
}
