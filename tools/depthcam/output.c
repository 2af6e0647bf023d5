// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/library.h>
#include <lib/cli/npy-write.h>
#include <lib/cli/picture.h>

#include "output.h"

static bool is_stdout(const struct output *o)
{
	return !strcmp(o->name, "-");
}

static enum format format_of(const struct output *o)
{
	static const char * const endings[] = {
		[CONTENT_DISTANCE] = ".png, .npy or .ply",
		[CONTENT_AMPLITUDE] = ".png or .npy",
		[CONTENT_PREVIEW] = ".png",
	};

	if (is_stdout(o))
		return o->content == CONTENT_PREVIEW ? FORMAT_PNG : FORMAT_BARE;
	if (has_extension(o->name, ".png"))
		return FORMAT_PNG;
	if (has_extension(o->name, ".npy") && o->content != CONTENT_PREVIEW)
		return FORMAT_NPY;
	if (has_extension(o->name, ".ply") && o->content == CONTENT_DISTANCE)
		return FORMAT_PLY;

	die_usage("%s: the name must end in %s", o->name, endings[o->content]);
}

void output_choose_format(struct output *o, bool numbered)
{
	o->format = format_of(o);
	o->numbered = numbered && !is_stdout(o) && o->format != FORMAT_NPY;

	if (is_stdout(o) && isatty(STDOUT_FILENO))
		die_usage("pictures on standard output are for a pipe; 'depthcam view' draws in the terminal");
}

bool output_is_live(const struct output *o)
{
	return o->numbered || is_stdout(o);
}

bool output_takes_series(const struct output *o)
{
	return output_is_live(o) || o->format == FORMAT_NPY;
}

bool output_has_amplitudes(const struct output *o)
{
	return o->content == CONTENT_AMPLITUDE || o->format == FORMAT_PLY;
}

void output_open(struct output *o)
{
	if (!o->numbered)
		o->file = outfile_open(o->name);
}

/* One picture alone has no dimension for the series. */
static void write_shape(struct outfile *out, u64 pictures, const struct window *w)
{
	size_t shape[] = { pictures, w->height, w->width };

	if (pictures == 1)
		npy_write_header(out, "u2", shape + 1, 2);
	else
		npy_write_header(out, "u2", shape, 3);
}

static void write_png(struct outfile *out, const u16 *values, const struct window *w)
{
	struct picture *png = picture_begin(out, PICTURE_GREY16, w->width, w->height);

	for (int y = 0; y < w->height; y++)
		picture_row(png, values + (size_t)y * w->width);
	picture_end(png);
}

static void write_ply(struct outfile *out, struct pipeline *p)
{
	const struct depth_picture *picture = &p->picture;
	struct vertex {
		float point[3], intensity;
	} *vertices;
	size_t count = 0;

	or_die(picture_find_rays(&p->picture, &p->source, "a point cloud"));

	vertices = xcalloc(picture->pixels, sizeof(*vertices));
	for (size_t i = 0; i < picture->pixels; i++)
		if (picture_point(picture, i, vertices[count].point))
			vertices[count++].intensity = picture->amplitude[i];

	fputs("ply\nformat binary_little_endian 1.0\n", out->stream);
	fputs("comment metres; x right, y down, z ahead\n", out->stream);
	fprintf(out->stream, "element vertex %zu\n", count);
	fputs("property float x\nproperty float y\nproperty float z\n", out->stream);
	fputs("property float intensity\nend_header\n", out->stream);
	outfile_write(out, vertices, count * sizeof(*vertices));
	free(vertices);
}

static void write_picture(struct output *o, struct outfile *out, struct pipeline *p)
{
	const struct depth_picture *picture = &p->picture;
	const u16 *values = o->content == CONTENT_AMPLITUDE ? picture->amplitude : picture->mm;

	if (p->pictures == 1 && o->content == CONTENT_PREVIEW)
		o->scale = colour_scale(picture);
	if (p->pictures == 1 && o->format == FORMAT_NPY)
		write_shape(out, 1, &picture->w);

	if (o->content == CONTENT_PREVIEW)
		write_preview(picture, o->scale, out);
	else if (o->format == FORMAT_PNG)
		write_png(out, values, &picture->w);
	else if (o->format == FORMAT_PLY)
		write_ply(out, p);
	else
		outfile_write(out, values, picture->pixels * sizeof(*values));
}

static void write_numbered(struct output *o, struct pipeline *p)
{
	char *name = numbered_name(o->name, p->pictures);
	struct outfile *out = outfile_open(name);

	write_picture(o, out, p);
	outfile_commit(out);
	free(name);
}

void output_write(struct output *o, struct pipeline *p)
{
	if (o->numbered)
		write_numbered(o, p);
	else if (p->pictures == 1 || output_takes_series(o))
		write_picture(o, o->file, p);

	if (is_stdout(o))
		outfile_flush(o->file);
}

void output_commit(struct output *o, const struct pipeline *p)
{
	if (o->numbered)
		return;

	if (o->format == FORMAT_NPY && p->pictures > 1) {
		outfile_seek(o->file, 0);
		write_shape(o->file, p->pictures, &p->picture.w);
	}

	outfile_commit(o->file);
}
