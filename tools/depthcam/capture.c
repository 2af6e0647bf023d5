// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/npy.h>

#include "camera.h"
#include "commands.h"

static void write_shape(struct outfile *out, size_t frames, const struct window *w)
{
	npy_write_header(out, "u2", (size_t[]) { frames, MLX75024_PHASES, 2, w->height, w->width },
			 5);
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		"[IN]", 0, 1,
		"Record frames from the camera, or the good ones of the raw capture IN (- for\n"
		"standard input). A .npy is uint16 in image order: frames, phases, taps, rows,\n"
		"columns. Any other name gets the raw stream.",
	};
	static u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
	const char *name = NULL;
	int count = -1, status;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "where to; - is standard output", .string = &name },
		{ "count", 'n', "N", "frames (default 1, or all of IN; 0: until Ctrl-C)",
		  .integer = &count, .max = INT_MAX },
		{ .group = camera_options },
		{ }
	};
	bool from_file = parse_options(argc, argv, &usage, options), npy;
	struct frame_reader reader = RAW_READER;
	struct window first = { }, w;
	struct outfile *out;
	struct frame frame;

	if (!name || has_extension(name, ".png") || has_extension(name, ".ply"))
		die_usage("give -o FILE.raw or -o FILE.npy; 'depthcam depth' makes pictures");
	if (count < 0)
		count = !from_file;
	npy = has_extension(name, ".npy");
	out = outfile_open(name);

	if (from_file) {
		frames_open_file(&reader, argv[0]);
	} else {
		camera_open();
		camera_start(&reader);
	}

	while ((!count || reader.good < (u64)count) && frames_next(&reader, &frame)) {
		progress("frames", reader.good, count);
		if (!npy) {
			outfile_write(out, frame.header, frame.set[OPTO_SET_FRAME_BYTES]);
			continue;
		}

		w = raw_window(&frame);
		if (reader.good == 1) {
			first = w;
			write_shape(out, count, &w);
		}
		if (w.width != first.width || w.height != first.height)
			die("frame %u has another size than the first", frame.header->sequence);
		raw_unpack(&frame, planes);
		outfile_write(out, planes, RAW_PLANES * w.width * w.height * sizeof(*planes));
	}
	if (count)
		die_if_interrupted();
	status = frames_close(&reader);

	if (npy && reader.good != (u64)count) {
		outfile_rewind(out);
		write_shape(out, reader.good, &first);
	}
	outfile_commit(out);

	return status;
}
