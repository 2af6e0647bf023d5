// SPDX-License-Identifier: GPL-2.0-only

#include "cli.h"
#include "frames.h"
#include "options.h"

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

	parse_options(argc, argv, &usage, options);
	frames_open_file(reader, argv[0]);
	while (frames_next(reader, &frame) && flush_stdout())
		describe(&frame, json);

	if (!json)
		printf("%llu good, %llu damaged, %llu missing\n", reader->good, reader->damaged,
		       reader->missing);

	return frames_close(reader);
}
