// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>

#include <lib/cli/frames-info.h>
#include <lib/cli/npy-recorder.h>
#include <lib/opto/depth/notes.h>

#include "commands.h"
#include "input.h"

static struct npy_shape shape_of(const struct exposure *e)
{
	if (e->iq)
		return (struct npy_shape) { "i2", 4, { 0, IQ_PLANES, e->w.height, e->w.width } };

	return (struct npy_shape) { "u2", 5, { 0, MLX75024_PHASES, 2, e->w.height, e->w.width } };
}

static void add_planes(struct npy_recorder *file, const struct frame *frame)
{
	static u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
	struct exposure e = raw_exposure(frame);
	static struct exposure first;
	char note[NPY_NOTE_SIZE];
	int ret;

	if (!file->records) {
		first = e;
		file->shape = shape_of(&e);
		file->writer = &npy_depthcam;
	}
	if (e.w.width != first.w.width || e.w.height != first.w.height)
		die("frame %u has another size than the first", e.sequence);
	if (e.iq != first.iq)
		die("frame %u has another kind of samples than the first", e.sequence);

	raw_unpack(frame, planes);
	notes_describe_frame(&e, note);
	ret = npy_recorder_add(file, planes, frame->set[OPTO_SET_PAYLOAD_BYTES], 1, note);
	recorder_check(&file->base, ret);
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		"[IN]", 0, 1,
		"Record frames from the camera, or the good ones of the raw capture IN (- for\n"
		"standard input). A .npy is uint16 in image order: frames, phases, taps, rows,\n"
		"columns; with --iq it is int16: frames, I and Q, rows, columns. Any other name\n"
		"gets the raw stream. The file keeps what has come, however the run ends.",
	};
	const char *name = NULL;
	int count = -1, status;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "where to; - is standard output", .string = &name },
		FORCE_OPTION(0),
		{ "count", 'n', "N", "frames (default 1, or all of IN; 0: until Ctrl-C)",
		  .integer = &count, .max = INT_MAX },
		{ .group = camera_options },
		{ }
	};
	bool from_file = parse_options(argc, argv, &usage, options), npy;
	struct frame_reader reader = raw_reader(tool_context());
	/* A raw file uses only the base. */
	static struct npy_recorder file;
	struct frame frame;
	u64 unlit = 0;

	if (!name || has_extension(name, ".png") || has_extension(name, ".ply"))
		die_usage("give -o FILE.raw or -o FILE.npy; 'depthcam depth' makes pictures");
	if (count < 0)
		count = !from_file;

	if (from_file) {
		camera_not_used(argv[0]);
		or_die(frames_open_file(&reader, argv[0]));
	}

	npy = has_extension(name, ".npy");
	if (npy)
		npy_recorder_open(&file, name, "frame");
	else
		recorder_open(&file.base, name, "frame");

	if (!from_file)
		or_die(depth_camera_start(open_camera(), &reader));

	while ((!count || reader.good < (u64)count) && more_or_die(frames_next(&reader, &frame))) {
		progress("frames", reader.good, count);
		if (frame.trailer.status & OPTO_FRAME_LIGHT_CUT && ++unlit <= MAX_FRAME_WARNINGS)
			warning(FRAME_UNLIT, reader.name, frame.header.sequence);

		if (npy)
			add_planes(&file, &frame);
		else
			recorder_write(&file.base, frame.bytes, frame.set[OPTO_SET_FRAME_BYTES], 1);
	}
	recorder_check(&file.base, npy_recorder_finish(&file));

	/* A file has an end of its own, which a signal keeps the run from reaching. */
	if (reader.is_regular)
		die_if_interrupted();
	report_interruption(npy ? file.records : file.base.records, count);

	status = frames_status(&reader);
	warn_of_shortfall(reader.name, reader.good, count, "frames");
	frames_close(&reader);

	return unlit ? EXIT_FAILURE : status;
}
