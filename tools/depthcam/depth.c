// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>

#include "commands.h"
#include "input.h"
#include "output.h"

#define COUNT_UNSET	(-1)

struct job {
	/* Only the wanted outputs, once choose_outputs() has run */
	struct output outputs[CONTENTS];
	int num_outputs;
	bool numbered;
	/* The pictures to make; 0 for all */
	int count;
	u64 pictures, empty_pictures;
};

static void choose_outputs(struct job *job, const char * const *names)
{
	int on_stdout = 0;

	for (enum content content = 0; content < CONTENTS; content++) {
		struct output *o = &job->outputs[job->num_outputs];

		if (!names[content])
			continue;

		*o = (struct output) { .name = names[content], .content = content };
		output_choose_format(o);
		on_stdout += output_is_stdout(o);
		job->num_outputs++;
	}

	if (!job->num_outputs)
		die_usage("give -o FILE");
	if (on_stdout > 1)
		die_usage("only one output can be standard output");
}

static bool any_output(const struct job *job, bool (*holds)(const struct output *o))
{
	for (int i = 0; i < job->num_outputs; i++)
		if (holds(&job->outputs[i]))
			return true;

	return false;
}

static bool asks_for_several(const struct job *job)
{
	return job->count != COUNT_UNSET && job->count != 1;
}

static void choose_numbering(struct job *job)
{
	bool numbered = job->numbered || series_continue;

	if (numbered && !any_output(job, output_can_be_numbered))
		die_usage("--numbered is for .png and .ply files, and so is --continue");

	/* Further pictures that were asked for must go somewhere. */
	if (asks_for_several(job) && !any_output(job, output_takes_series))
		numbered = true;

	for (struct output *o = job->outputs; o < job->outputs + job->num_outputs; o++) {
		o->numbered = numbered && output_can_be_numbered(o);

		if (asks_for_several(job) && !output_takes_series(o))
			warning("%s gets only the first picture; --numbered keeps each", o->name);
	}
}

static void choose_count(struct job *job, bool from_file)
{
	if (!any_output(job, output_takes_series))
		job->count = 1;
	else if (job->count == COUNT_UNSET)
		job->count = from_file || any_output(job, output_is_live) ? 0 : 1;
}

static bool any_valid(const struct opto_depth *picture)
{
	for (size_t i = 0; i < depth_pixels(picture); i++)
		if (picture->mm[i])
			return true;

	return false;
}

/* The files come first, since the reader of standard output may have gone. */
static void write_outputs(struct job *job, const struct opto_depth *picture)
{
	for (int on_stdout = 0; on_stdout <= 1; on_stdout++)
		for (int i = 0; i < job->num_outputs; i++)
			if (output_is_stdout(&job->outputs[i]) == on_stdout)
				output_write(&job->outputs[i], picture);
}

static void make_pictures(struct job *job)
{
	while (device_next()) {
		const struct opto_depth *picture = opto_depth(device());

		write_outputs(job, picture);
		job->empty_pictures += !any_valid(picture);
		progress("pictures", ++job->pictures, 0);
	}
}

/* A missing input is named before any output is made. The camera starts last. */
static void start_job(struct job *job, const char *file)
{
	device_set_number("count", job->count);
	device_set_number("skip-amplitudes", !any_output(job, output_has_amplitudes));
	if (file)
		device_start(file);

	for (int i = 0; i < job->num_outputs; i++)
		output_open(&job->outputs[i]);
	for (int i = 0; i < job->num_outputs; i++)
		output_begin(&job->outputs[i]);

	if (!file)
		device_start(NULL);
}

int cmd_depth(int argc, char **argv)
{
	static const struct usage usage = {
		"[IN]", 0, 1,
		"Make distances from the camera or from IN: a raw capture, - for standard input, a\n"
		".npy from capture, or a .npy of tap differences shaped (4, H, W) or (8, H, W). They\n"
		"are uint16 millimetres, 0 where invalid: along the axis with --lens, and otherwise\n"
		"along each ray. A .npy or a .mcap gets every picture, and so does -, as bare\n"
		"little-endian values. Other files get the first. They are numbered, a-0001.png and\n"
		"so on, with --numbered, or if --count asks for more and nothing else takes them.",
	};
	static struct job job = { .count = COUNT_UNSET };
	const char *names[CONTENTS] = { };
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".png, .npy, a .ply cloud, a .mcap bag, or - for a stream",
		  .string = &names[CONTENT_DISTANCE] },
		{ "amplitude", 0, "FILE", "also the amplitude",
		  .string = &names[CONTENT_AMPLITUDE] },
		{ "status", 0, "FILE",
		  "also why each pixel is invalid: 1 saturated, 2 too weak, 4 ambiguous, 8 flying, 16 no ray, 32 too far",
		  .string = &names[CONTENT_STATUS] },
		{ "noise", 0, "FILE", "also each distance's standard deviation, in millimetres",
		  .string = &names[CONTENT_NOISE] },
		{ "preview", 0, "FILE.png", "also in colour, over a scale in millimetres",
		  .string = &names[CONTENT_PREVIEW] },
		{ "numbered", 0, NULL, "a .png or .ply for each picture", .flag = &job.numbered },
		CONTINUE_OPTION,
		FORCE_OPTION(0),
		{ "count", 'n', "N", "stop after N pictures (0: at the end, or on Ctrl-C)",
		  .integer = &job.count, .max = INT_MAX },
		{ .group = bag_options },
		{ .group = colour_options },
		{ .group = pipeline_options },
		{ .group = camera_options },
		{ }
	};
	bool from_file;
	int status;

	device_new(OPTO_DEPTH_CAMERA);
	from_file = parse_options(argc, argv, &usage, options);

	choose_outputs(&job, names);
	bag_check_options(any_output(&job, output_is_bag));
	choose_numbering(&job);
	choose_count(&job, from_file);

	start_job(&job, from_file ? argv[0] : NULL);
	make_pictures(&job);
	for (int i = 0; i < job.num_outputs; i++)
		output_finish(&job.outputs[i]);

	/* Ctrl-C is the usual end only for a camera that was to run without end. */
	if (from_file)
		die_if_interrupted();

	status = device_status(job.pictures, job.count, "pictures");
	if (job.empty_pictures)
		warning("%s: no pixel is valid in %llu of %llu pictures; are all saturated, too dim, or moving?",
			device_input(), job.empty_pictures, job.pictures);

	return status;
}
