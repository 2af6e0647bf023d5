// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>

#include <lib/cli/frames-info.h>
#include <lib/cli/npy-write.h>
#include <lib/opto/depth/notes.h>

#include "commands.h"
#include "input.h"

/* A .npy that is being written */
struct planes_file {
	struct outfile *out;
	struct exposure first;
	/* The notes follow the last frame, so they wait in a temporary file. */
	FILE *notes;
};

static void write_shape(struct outfile *out, size_t frames, const struct exposure *e)
{
	size_t iq_shape[] = { frames, IQ_PLANES, e->w.height, e->w.width };
	size_t taps_shape[] = { frames, MLX75024_PHASES, 2, e->w.height, e->w.width };

	if (e->iq)
		npy_write_header(out, "i2", iq_shape, ARRAY_SIZE(iq_shape));
	else
		npy_write_header(out, "u2", taps_shape, ARRAY_SIZE(taps_shape));
}

/* @expected is how many frames there will be, or 0 if that is not known. */
static void add_planes(struct planes_file *file, const struct frame *frame, size_t expected)
{
	static u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
	struct exposure e = raw_exposure(frame);

	if (!file->notes) {
		file->first = e;
		file->notes = tmpfile();
		if (!file->notes)
			die("cannot make a temporary file: %m");
		write_shape(file->out, expected, &e);
	}
	if (e.w.width != file->first.w.width || e.w.height != file->first.w.height)
		die("frame %u has another size than the first", e.sequence);
	if (e.iq != file->first.iq)
		die("frame %u has another kind of samples than the first", e.sequence);

	raw_unpack(frame, planes);
	outfile_write(file->out, planes, frame->set[OPTO_SET_PAYLOAD_BYTES]);
	notes_write_frame(file->notes, &e);
}

static void finish_planes(struct planes_file *file, size_t frames, size_t expected)
{
	char chunk[BUFSIZ];
	size_t len;

	fputs("end\n", file->notes);
	if (ferror(file->notes) || fseek(file->notes, 0, SEEK_SET))
		die("cannot write a temporary file: %m");

	npy_begin_notes(file->out, "depthcam");
	while ((len = fread(chunk, 1, sizeof(chunk), file->notes)))
		outfile_write(file->out, chunk, len);
	if (ferror(file->notes) || fclose(file->notes))
		die("cannot read a temporary file: %m");

	if (frames != expected) {
		outfile_seek(file->out, 0);
		write_shape(file->out, frames, &file->first);
	}
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		"[IN]", 0, 1,
		"Record frames from the camera, or the good ones of the raw capture IN (- for\n"
		"standard input). A .npy is uint16 in image order: frames, phases, taps, rows,\n"
		"columns; with --iq it is int16: frames, I and Q, rows, columns. Any other name\n"
		"gets the raw stream.",
	};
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
	struct frame_reader reader = raw_reader(tool_context());
	static struct planes_file file;
	struct outfile *out;
	struct frame frame;

	if (!name || has_extension(name, ".png") || has_extension(name, ".ply"))
		die_usage("give -o FILE.raw or -o FILE.npy; 'depthcam depth' makes pictures");
	if (count < 0)
		count = !from_file;
	npy = has_extension(name, ".npy");
	out = outfile_open(name);
	file.out = out;

	if (from_file) {
		camera_not_used(argv[0]);
		or_die(frames_open_file(&reader, argv[0]));
	} else {
		or_die(depth_camera_start(open_camera(), &reader));
	}

	while ((!count || reader.good < (u64)count) && more_or_die(frames_next(&reader, &frame))) {
		progress("frames", reader.good, count);
		if (npy)
			add_planes(&file, &frame, count);
		else
			outfile_write(out, frame.bytes, frame.set[OPTO_SET_FRAME_BYTES]);
		out->can_end = !count && !npy;
	}
	if (count)
		die_if_interrupted();
	status = frames_status(&reader);
	frames_close(&reader);

	if (npy)
		finish_planes(&file, reader.good, count);
	outfile_commit(out);

	return status;
}
