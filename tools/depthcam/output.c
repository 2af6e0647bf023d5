// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/library.h>
#include <lib/cli/picture.h>

#include "output.h"

bool output_is_stdout(const struct output *o)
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

	if (output_is_stdout(o))
		return o->content == CONTENT_PREVIEW ? FORMAT_PNG : FORMAT_BARE;
	if (has_extension(o->name, ".png"))
		return FORMAT_PNG;
	if (has_extension(o->name, ".npy") && o->content != CONTENT_PREVIEW)
		return FORMAT_NPY;
	if (has_extension(o->name, ".ply") && o->content == CONTENT_DISTANCE)
		return FORMAT_PLY;

	die_usage("%s: the name must end in %s", o->name, endings[o->content]);
}

void output_choose_format(struct output *o)
{
	o->format = format_of(o);

	if (output_is_stdout(o) && isatty(STDOUT_FILENO))
		die_usage("pictures on standard output are for a pipe; 'depthcam view' draws in the terminal");
}

bool output_can_be_numbered(const struct output *o)
{
	return !output_is_stdout(o) && o->format != FORMAT_NPY;
}

bool output_is_live(const struct output *o)
{
	return o->numbered || output_is_stdout(o);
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
	if (output_can_be_numbered(o))
		series_open(&o->series, o->name, o->numbered ? NUMBER_ALL : NUMBER_NONE);
	else if (o->format == FORMAT_NPY)
		npy_recorder_open(&o->recorder, o->name, "picture");
	else
		recorder_open(&o->recorder.base, o->name, "picture");
}

/* A file that cannot be written is refused before the camera starts. */
void output_begin(struct output *o)
{
	if (output_can_be_numbered(o))
		o->file = series_next(&o->series);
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

static const u16 *values_of(const struct output *o, const struct depth_picture *picture)
{
	return o->content == CONTENT_AMPLITUDE ? picture->amplitude : picture->mm;
}

static void write_picture(struct output *o, struct outfile *out, struct pipeline *p)
{
	const struct depth_picture *picture = &p->picture;

	if (p->pictures == 1 && o->content == CONTENT_PREVIEW)
		o->scale = colour_scale(picture);

	if (o->content == CONTENT_PREVIEW)
		write_preview(picture, o->scale, out);
	else if (o->format == FORMAT_PNG)
		write_png(out, values_of(o, picture), &picture->w);
	else
		write_ply(out, p);
}

static void write_file(struct output *o, struct pipeline *p)
{
	struct outfile *out = o->file ?: series_next(&o->series);

	o->file = NULL;
	write_picture(o, out, p);
	series_commit(&o->series, out);
}

static void write_values(struct output *o, const struct pipeline *p)
{
	const struct depth_picture *picture = &p->picture;
	const struct window *w = &picture->w;
	size_t len = picture->pixels * sizeof(u16);
	struct npy_recorder *r = &o->recorder;

	if (p->pictures == 1) {
		r->shape = (struct npy_shape) { "u2", 3, { 0, w->height, w->width } };
		r->squeeze = true;
	}
	if (r->shape.size[1] != (u64)w->height || r->shape.size[2] != (u64)w->width)
		die("frame %u has another size than the first", p->source.exposure.sequence);

	if (o->format == FORMAT_NPY)
		recorder_check(&r->base, npy_recorder_add(r, values_of(o, picture), len, 1, ""));
	else
		recorder_write(&r->base, values_of(o, picture), len, 1);
}

void output_write(struct output *o, struct pipeline *p)
{
	if (output_can_be_numbered(o)) {
		if (o->numbered || p->pictures == 1)
			write_file(o, p);
	} else if (o->format == FORMAT_PNG) {
		write_picture(o, o->recorder.base.out, p);
		outfile_sync(o->recorder.base.out);
	} else {
		write_values(o, p);
	}
}

void output_finish(struct output *o)
{
	if (o->format == FORMAT_NPY)
		recorder_check(&o->recorder.base, npy_recorder_finish(&o->recorder));
}
