// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include <lib/cli/npy-recorder.h>
#include <lib/opto/depth/notes.h>

#include "commands.h"
#include "input.h"

static struct npy_shape shape_of(const struct opto_taps *taps)
{
	const struct opto_area *w = &taps->window;

	if (taps->planes == IQ_PLANES)
		return (struct npy_shape) { "i2", 4, { 0, IQ_PLANES, w->height, w->width } };

	return (struct npy_shape) { "u2", 5, { 0, MLX75024_PHASES, 2, w->height, w->width } };
}

static void describe(const struct opto_taps *taps, char note[NPY_NOTE_SIZE])
{
	const struct opto_stamp *stamp = taps->stamp;
	const struct exposure e = {
		.sequence = stamp->sequence,
		.w = {
			.left = taps->window.x,
			.top = taps->window.y,
			.flip = taps->is_flipped,
			.mirror = taps->is_mirrored,
		},
		.hz = taps->frequency_hz,
		.seconds = stamp->integration_s,
		.kelvin = isnan(stamp->temperature_c) ? 0 : stamp->temperature_c + 273.15,
		.adc_bits = opto_frame(device())->adc_bits,
		.saturation = taps->saturation,
		.paired = taps->is_paired,
		.light_cut = taps->is_unlit,
		.test_pattern = taps->is_test_pattern,
	};

	notes_describe_frame(&e, note);
}

static void add_planes(struct npy_recorder *file)
{
	const struct opto_taps *taps = opto_taps(device());
	const struct opto_area *w = &taps->window;
	size_t size = sizeof(u16) * taps->planes * w->width * w->height;
	static u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
	static struct opto_taps first;
	char note[NPY_NOTE_SIZE];

	if (!file->records) {
		first = *taps;
		file->shape = shape_of(taps);
		file->writer = &npy_depthcam;
	}
	if (w->width != first.window.width || w->height != first.window.height)
		die("frame %" PRIu64 " has another size than the first", taps->stamp->sequence);
	if (taps->planes != first.planes)
		die("frame %" PRIu64 " has another kind of samples than the first",
		    taps->stamp->sequence);

	checked(opto_copy_taps(device(), planes, sizeof(planes)));
	describe(taps, note);
	recorder_check(&file->base, npy_recorder_add(file, planes, size, 1, note));
}

static void add_frame(struct recorder *file)
{
	size_t size = opto_frame(device())->size;
	static size_t room;
	static u8 *bytes;

	if (size > room) {
		free(bytes);
		bytes = xcalloc(size, 1);
		room = size;
	}

	checked(opto_copy_frame(device(), 0, size, bytes));
	recorder_write(file, bytes, size, 1);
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
	int count = -1;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "where to; - is standard output", .string = &name },
		FORCE_OPTION(0),
		{ "count", 'n', "N", "frames (default 1, or all of IN; 0: until Ctrl-C)",
		  .integer = &count, .max = INT_MAX },
		{ .group = camera_options },
		{ }
	};
	/* A raw file uses only the base. */
	static struct npy_recorder file;
	bool from_file, npy;

	device_new(OPTO_RAW_DEPTH_CAMERA);
	from_file = parse_options(argc, argv, &usage, options);

	if (!name || has_extension(name, ".png") || has_extension(name, ".ply"))
		die_usage("give -o FILE.raw or -o FILE.npy; 'depthcam depth' makes pictures");
	if (count < 0)
		count = !from_file;

	device_set_number("count", count);
	if (from_file)
		device_start(argv[0]);

	npy = has_extension(name, ".npy");
	if (npy)
		npy_recorder_open(&file, name, "frame");
	else
		recorder_open(&file.base, name, "frame");

	if (!from_file)
		device_start(NULL);

	while (device_next()) {
		progress("frames", opto_tally(device())->results, count);

		if (npy)
			add_planes(&file);
		else
			add_frame(&file.base);
	}
	recorder_check(&file.base, npy_recorder_finish(&file));

	return device_status(npy ? file.records : file.base.records, count, "frames");
}
