// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/picture.h>

#include "colour.h"
#include "commands.h"

enum { DISTANCE, AMPLITUDE, PREVIEW, OUTPUTS };

static void write_shape(struct outfile *out, u64 pictures, const struct window *w)
{
	size_t shape[] = { pictures, w->height, w->width };

	npy_write_header(out, "u2", shape + (pictures == 1), 3 - (pictures == 1));
}

static void write_png(struct outfile *out, const u16 *values, const struct window *w)
{
	struct picture *png = picture_begin(out, PICTURE_GREY16, w->width, w->height);

	for (int y = 0; y < w->height; y++)
		picture_row(png, values + (size_t)y * w->width);
	picture_end(png);
}

static bool any_valid(const struct pipeline *p)
{
	for (size_t i = 0; i < p->pixels; i++)
		if (p->mm[i])
			return true;

	return false;
}

static bool has_point(const struct pipeline *p, size_t i)
{
	return p->mm[i] && p->rays[3 * i + 2];
}

static size_t count_points(const struct pipeline *p)
{
	size_t points = 0;

	for (size_t i = 0; i < p->pixels; i++)
		points += has_point(p, i);

	return points;
}

static void write_ply(struct outfile *out, struct pipeline *p)
{
	const float *ray = pipeline_rays(p, "a point cloud");

	fprintf(out->stream, "ply\nformat binary_little_endian 1.0\n");
	fprintf(out->stream, "comment metres; x right, y down, z ahead\nelement vertex %zu\n",
		count_points(p));
	fputs("property float x\nproperty float y\nproperty float z\nproperty float intensity\nend_header\n",
	      out->stream);

	for (size_t i = 0; i < p->pixels; i++, ray += 3) {
		float metres = p->mm[i] / 1000.0f / (p->z ? ray[2] : 1);
		float point[] = { ray[0] * metres, ray[1] * metres, ray[2] * metres,
				  p->amplitude[i] };

		if (has_point(p, i))
			outfile_write(out, point, sizeof(point));
	}
}

static void write_picture(struct outfile *out, int which, struct pipeline *p)
{
	const u16 *values = which == AMPLITUDE ? p->amplitude : p->mm;

	if (has_extension(out->name, ".npy")) {
		if (p->pictures == 1)
			write_shape(out, 1, &p->w);
		outfile_write(out, values, p->pixels * sizeof(*values));
	} else if (p->pictures > 1) {
		return;
	} else if (which == PREVIEW) {
		write_preview(p, out);
	} else if (has_extension(out->name, ".png")) {
		write_png(out, values, &p->w);
	} else {
		write_ply(out, p);
	}
}

/* Return: whether any of them takes more than one picture. */
static bool check_names(const char * const *names)
{
	static const char * const kinds[] = { ".png, .npy or .ply", ".png or .npy", ".png" };
	bool series = false;

	if (!names[DISTANCE] && !names[AMPLITUDE] && !names[PREVIEW])
		die_usage("give -o FILE");

	for (int i = 0; i < OUTPUTS; i++) {
		if (!names[i] || has_extension(names[i], ".png") ||
		    (i == DISTANCE && has_extension(names[i], ".ply")))
			continue;
		if (i == PREVIEW || !has_extension(names[i], ".npy"))
			die_usage("%s: the name must end in %s", names[i], kinds[i]);
		series = true;
	}

	return series;
}

int cmd_depth(int argc, char **argv)
{
	static const struct usage usage = {
		"IN", 1, 1,
		"Make distances from IN: a raw capture, - for standard input, a .npy from capture,\n"
		"or a .npy of tap differences shaped (4, H, W) or (8, H, W). They are uint16\n"
		"millimetres, 0 where invalid. A .npy gets every picture; other files get the first.",
	};
	const char *names[OUTPUTS] = { };
	struct outfile *out[OUTPUTS];
	int count = INT_MAX, status;
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".png, .npy, or a .ply point cloud",
		  .string = &names[DISTANCE] },
		{ "amplitude", 0, "FILE", "also the amplitude", .string = &names[AMPLITUDE] },
		{ "preview", 0, "FILE.png", "also in colour, over a scale in millimetres",
		  .string = &names[PREVIEW] },
		{ "count", 'n', "N", "stop after N pictures", .integer = &count, .min = 1,
		  .max = INT_MAX },
		{ .group = colour_options },
		{ .group = pipeline_options },
		{ }
	};
	struct window first = { };
	u64 empty_pictures = 0;
	static struct pipeline p;

	parse_options(argc, argv, &usage, options);
	if (!check_names(names))
		count = 1;

	pipeline_open(&p, argv[0]);
	for (int i = 0; i < OUTPUTS; i++)
		out[i] = names[i] ? outfile_open(names[i]) : NULL;

	while (p.pictures < (u64)count && pipeline_next(&p)) {
		empty_pictures += !any_valid(&p);
		if (p.pictures == 1)
			first = p.w;
		if (p.w.width != first.width || p.w.height != first.height)
			die("frame %u has another size than the first",
			    p.source.exposure.sequence);

		for (int i = 0; i < OUTPUTS; i++)
			if (out[i])
				write_picture(out[i], i, &p);
		progress("pictures", p.pictures, 0);
	}
	die_if_interrupted();
	status = pipeline_close(&p);
	if (empty_pictures)
		warning("%s: no pixel is valid in %llu of %llu pictures; are all saturated, or under --min-amplitude?",
			p.source.name, empty_pictures, p.pictures);

	for (int i = 0; i < OUTPUTS; i++) {
		if (out[i] && p.pictures > 1 && has_extension(names[i], ".npy")) {
			outfile_rewind(out[i]);
			write_shape(out[i], p.pictures, &first);
		}
		if (out[i])
			outfile_commit(out[i]);
	}

	return status;
}
