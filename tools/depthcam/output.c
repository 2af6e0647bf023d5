// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/device.h>
#include <lib/cli/picture.h>

#include "output.h"

bool output_is_stdout(const struct output *o)
{
	return !strcmp(o->name, "-");
}

bool output_is_bag(const struct output *o)
{
	return o->format == FORMAT_BAG;
}

static enum format format_of(const struct output *o)
{
	static const char * const endings[] = {
		[CONTENT_DISTANCE] = ".png, .npy, .ply or .mcap",
		[CONTENT_AMPLITUDE] = ".png or .npy",
		[CONTENT_STATUS] = ".png or .npy",
		[CONTENT_NOISE] = ".png or .npy",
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
	if (has_extension(o->name, ".mcap") && o->content == CONTENT_DISTANCE)
		return FORMAT_BAG;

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
	return !output_is_stdout(o) && (o->format == FORMAT_PNG || o->format == FORMAT_PLY);
}

bool output_is_live(const struct output *o)
{
	return o->numbered || output_is_stdout(o) || output_is_bag(o);
}

bool output_takes_series(const struct output *o)
{
	return output_is_live(o) || o->format == FORMAT_NPY;
}

bool output_has_amplitudes(const struct output *o)
{
	return o->content == CONTENT_AMPLITUDE || o->format == FORMAT_PLY || output_is_bag(o);
}

void output_open(struct output *o)
{
	if (output_can_be_numbered(o))
		series_open(&o->series, o->name, o->numbered ? NUMBER_ALL : NUMBER_NONE);
	else if (output_is_bag(o))
		bag_open(&o->bag, o->name);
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

/* A value for each pixel, with its size and its type as NumPy names it */
struct plane {
	const void *values;
	size_t size;
	const char *type;
};

static struct plane plane_of(const struct output *o, const struct opto_depth *picture)
{
	switch (o->content) {
	case CONTENT_AMPLITUDE:
		return (struct plane) { picture->amplitude, sizeof(u16), "u2" };
	case CONTENT_STATUS:
		return (struct plane) { picture->status, sizeof(u8), "u1" };
	case CONTENT_NOISE:
		return (struct plane) { picture->noise_mm, sizeof(float), "f4" };
	default:
		return (struct plane) { picture->mm, sizeof(u16), "u2" };
	}
}

static void write_grey(struct outfile *out, const u8 *values, size_t size,
		       const struct opto_depth *picture)
{
	enum picture_format format = size == sizeof(u8) ? PICTURE_GREY8 : PICTURE_GREY16;
	struct picture *png = picture_begin(out, format, picture->width, picture->height);

	for (int y = 0; y < picture->height; y++)
		picture_row(png, values + y * size * picture->width);
	picture_end(png);
}

/* A PNG has whole millimetres. The least is 1, since 0 would claim a pixel without noise. */
static void write_noise_png(struct outfile *out, const struct opto_depth *picture)
{
	u16 *whole = xcalloc(depth_pixels(picture), sizeof(*whole));

	for (size_t i = 0; i < depth_pixels(picture); i++)
		whole[i] = clamp(rintf(picture->noise_mm[i]), 1.0f, (float)UINT16_MAX);

	write_grey(out, (const u8 *)whole, sizeof(*whole), picture);
	free(whole);
}

static void write_png(struct outfile *out, const struct output *o, const struct opto_depth *picture)
{
	struct plane plane = plane_of(o, picture);

	if (o->content == CONTENT_NOISE)
		write_noise_png(out, picture);
	else
		write_grey(out, plane.values, plane.size, picture);
}

static void write_ply(struct outfile *out, const struct opto_depth *picture)
{
	size_t pixels = depth_pixels(picture), count = 0;
	float (*points)[3] = xcalloc(pixels, sizeof(*points));
	struct vertex {
		float x, y, z, intensity;
	} *vertices = xcalloc(pixels, sizeof(*vertices));

	checked(opto_copy_points(device(), *points, pixels * sizeof(*points)));

	for (size_t i = 0; i < pixels; i++)
		if (!isnan(points[i][0]))
			vertices[count++] = (struct vertex) {
				points[i][0], points[i][1], points[i][2], picture->amplitude[i],
			};
	free(points);

	fputs("ply\nformat binary_little_endian 1.0\n", out->stream);
	fputs("comment metres; x right, y down, z ahead\n", out->stream);
	fprintf(out->stream, "element vertex %zu\n", count);
	fputs("property float x\nproperty float y\nproperty float z\n", out->stream);
	fputs("property float intensity\nend_header\n", out->stream);
	outfile_write(out, vertices, count * sizeof(*vertices));
	free(vertices);
}

static void write_picture(struct output *o, struct outfile *out, const struct opto_depth *picture)
{
	if (o->pictures == 1 && o->content == CONTENT_PREVIEW)
		o->scale = colour_scale(picture);

	if (o->content == CONTENT_PREVIEW)
		write_preview(picture, o->scale, out);
	else if (o->format == FORMAT_PNG)
		write_png(out, o, picture);
	else
		write_ply(out, picture);
}

static void write_file(struct output *o, const struct opto_depth *picture)
{
	struct outfile *out = o->file ?: series_next(&o->series);

	o->file = NULL;
	write_picture(o, out, picture);
	series_commit(&o->series, out);
}

static void write_values(struct output *o, const struct opto_depth *picture)
{
	struct plane plane = plane_of(o, picture);
	size_t len = depth_pixels(picture) * plane.size;
	u64 height = picture->height, width = picture->width;
	struct npy_recorder *r = &o->recorder;

	if (o->pictures == 1) {
		r->shape = (struct npy_shape) { plane.type, 3, { 0, height, width } };
		r->squeeze = true;
	}
	if (r->shape.size[1] != height || r->shape.size[2] != width)
		die("frame %" PRIu64 " has another size than the first", picture->stamp->sequence);

	if (o->format == FORMAT_NPY)
		recorder_check(&r->base, npy_recorder_add(r, plane.values, len, 1, ""));
	else
		recorder_write(&r->base, plane.values, len, 1);
}

void output_write(struct output *o, const struct opto_depth *picture)
{
	o->pictures++;

	if (output_can_be_numbered(o)) {
		if (o->numbered || o->pictures == 1)
			write_file(o, picture);
	} else if (output_is_bag(o)) {
		bag_write(&o->bag, picture);
	} else if (o->format == FORMAT_PNG) {
		write_picture(o, o->recorder.base.out, picture);
		outfile_sync(o->recorder.base.out);
	} else {
		write_values(o, picture);
	}
}

void output_finish(struct output *o)
{
	if (o->format == FORMAT_NPY)
		recorder_check(&o->recorder.base, npy_recorder_finish(&o->recorder));
	else if (output_is_bag(o))
		bag_finish(&o->bag);
}
