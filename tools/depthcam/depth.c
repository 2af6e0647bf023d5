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
	u64 empty_pictures;
};

static void choose_outputs(struct job *job, const char * const *names)
{
	int on_stdout = 0, numbered = 0;

	for (enum content content = 0; content < CONTENTS; content++) {
		struct output *o = &job->outputs[job->num_outputs];

		if (!names[content])
			continue;

		*o = (struct output) { .name = names[content], .content = content };
		output_choose_format(o, job->numbered);
		on_stdout += !strcmp(o->name, "-");
		numbered += o->numbered;
		job->num_outputs++;
	}

	if (!job->num_outputs)
		die_usage("give -o FILE");
	if (on_stdout > 1)
		die_usage("only one output can be standard output");
	if (job->numbered && !numbered)
		die_usage("--numbered is for .png and .ply files");
}

static bool any_output(const struct job *job, bool (*holds)(const struct output *o))
{
	for (int i = 0; i < job->num_outputs; i++)
		if (holds(&job->outputs[i]))
			return true;

	return false;
}

static void choose_count(struct job *job, bool from_file)
{
	if (!any_output(job, output_takes_series))
		job->count = 1;
	else if (job->count == COUNT_UNSET)
		job->count = from_file || any_output(job, output_is_live) ? 0 : 1;
}

static bool any_valid(const struct depth_picture *picture)
{
	for (size_t i = 0; i < picture->pixels; i++)
		if (picture->mm[i])
			return true;

	return false;
}

static void make_pictures(struct job *job, struct pipeline *p)
{
	const struct window *w = &p->picture.w;
	struct window first = { };

	while ((!job->count || p->pictures < (u64)job->count) && more_or_die(pipeline_next(p))) {
		if (p->pictures == 1)
			first = *w;
		if (w->width != first.width || w->height != first.height)
			die("frame %u has another size than the first",
			    p->source.exposure.sequence);

		for (int i = 0; i < job->num_outputs; i++)
			output_write(&job->outputs[i], p);

		job->empty_pictures += !any_valid(&p->picture);
		progress("pictures", p->pictures, 0);
	}
}

int cmd_depth(int argc, char **argv)
{
	static const struct usage usage = {
		"[IN]", 0, 1,
		"Make distances from the camera or from IN: a raw capture, - for standard input, a\n"
		".npy from capture, or a .npy of tap differences shaped (4, H, W) or (8, H, W). They\n"
		"are uint16 millimetres, 0 where invalid. A .npy gets every picture, and so does -,\n"
		"as bare little-endian values. Other files get the first, unless --numbered.",
	};
	struct job job = { .count = COUNT_UNSET };
	const char *names[CONTENTS] = { };
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".png, .npy, a .ply point cloud, or - for a stream",
		  .string = &names[CONTENT_DISTANCE] },
		{ "amplitude", 0, "FILE", "also the amplitude",
		  .string = &names[CONTENT_AMPLITUDE] },
		{ "preview", 0, "FILE.png", "also in colour, over a scale in millimetres",
		  .string = &names[CONTENT_PREVIEW] },
		{ "numbered", 0, NULL, "a .png or .ply for each picture: a-0001.png and so on",
		  .flag = &job.numbered },
		{ "count", 'n', "N", "stop after N pictures (0: at the end, or on Ctrl-C)",
		  .integer = &job.count, .max = INT_MAX },
		{ .group = colour_options },
		{ .group = pipeline_options },
		{ .group = camera_options },
		{ }
	};
	bool from_file = parse_options(argc, argv, &usage, options);
	struct pipeline *p;
	int status;

	choose_outputs(&job, names);
	choose_count(&job, from_file);

	p = open_pipeline(from_file ? argv[0] : NULL);
	p->skip_amplitudes = !any_output(&job, output_has_amplitudes);
	for (int i = 0; i < job.num_outputs; i++)
		output_open(&job.outputs[i]);

	make_pictures(&job, p);

	/* Ctrl-C is the usual end only for a camera that was to run without end. */
	if (from_file || job.count)
		die_if_interrupted();

	status = pipeline_status(p);
	if (job.empty_pictures)
		warning("%s: no pixel is valid in %llu of %llu pictures; are all saturated, or under --min-amplitude?",
			p->source.name, job.empty_pictures, p->pictures);

	for (int i = 0; i < job.num_outputs; i++)
		output_commit(&job.outputs[i], p);

	return status;
}
