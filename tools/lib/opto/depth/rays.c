// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "lens-file.h"
#include "rays.h"

/* Corners further off the axis than this come of a focal length given in millimetres. */
#define MAX_CORNER_DEGREES	80
/* The most that FX and FY differ: here, and in any camera. "260,5" with a comma gives more. */
#define MAX_OWN_ASPECT		1.25
#define MAX_ASPECT		4
/* As a share of the picture */
#define MAX_OFF_CENTRE		0.2

static const struct setting coefficient = { .kind = VALUE_REAL, .min = -1e6, .max = 1e6 };

/* A lens, while it is put together from the options */
struct optics {
	struct context *ctx;
	const char *intrinsics, *distortion;
	/* The array of pixels that the options refer to */
	int width, height;
	double max_aspect;
	struct lens lens;
};

/* "4mm" is meant as a number too, unless a file has that name. */
static bool is_numbers(const char *text)
{
	if (!text[strspn(text, "0123456789+-.,eE ")])
		return true;

	return isdigit((u8)*text) && !strpbrk(text, "/_") && access(text, F_OK);
}

static int parse_intrinsics(struct optics *o)
{
	enum { FX, FY, CX, CY, NUMBERS };
	double v[NUMBERS] = { [CX] = (o->width - 1) / 2.0, [CY] = (o->height - 1) / 2.0 };
	int count;

	count = value_parse_list(o->ctx, "--lens", &coefficient, o->intrinsics, v, NUMBERS);
	if (count < 0)
		return count;

	if (count == 3 || v[FX] <= 0 || v[FY] < 0)
		return ctx_bad_option(o->ctx,
				      "--lens takes a file, or FX, or FX,FY, or FX,FY,CX,CY");

	o->lens.fx = v[FX];
	o->lens.fy = v[FY] ?: v[FX];
	o->lens.cx = v[CX];
	o->lens.cy = v[CY];

	return 0;
}

/* A file that does not tell its size still shows it, since a centre lies near the middle. */
static int check_centre(const struct optics *o)
{
	if (fabs(o->lens.cx / o->width - 0.5) <= MAX_OFF_CENTRE &&
	    fabs(o->lens.cy / o->height - 0.5) <= MAX_OFF_CENTRE)
		return 0;

	return ctx_bad_input(o->ctx,
			     "%s has its centre at %g,%g, far from that of %dx%d pixels; if it is for this size, add image_width and image_height",
			     o->intrinsics, o->lens.cx, o->lens.cy, o->width, o->height);
}

static bool has_size(const struct lens_file *file, int width, int height)
{
	return (file->width ?: width) == width && (file->height ?: height) == height;
}

static int read_intrinsics(struct optics *o, const struct window *w)
{
	const struct lens_request request = { o->intrinsics, o->width, o->height, o->distortion };
	struct lens_file file;
	int ret;

	ret = lens_file_read(o->ctx, &file, &request);
	if (ret)
		return ret;

	if (!file.has_matrix)
		return ctx_bad_input(o->ctx, "%s has no camera_matrix or K, which --lens needs",
				     o->intrinsics);

	o->lens = file.lens;
	if (!file.width && !file.height)
		return check_centre(o);
	if (has_size(&file, o->width, o->height))
		return 0;

	if (!has_size(&file, w->width, w->height))
		return ctx_bad_input(o->ctx,
				     "%s is for pictures of %dx%d, and these are %dx%d; is it another camera's?",
				     o->intrinsics, file.width, file.height, w->width, w->height);

	/* The lens was calibrated on pictures of this window, and counts from its corner. */
	o->lens.cx += w->left;
	o->lens.cy += w->top;

	return 0;
}

static int load_distortion(struct optics *o)
{
	const struct lens_request request = { o->distortion, o->width, o->height, false };
	struct lens_file file = { };
	int ret;

	if (is_numbers(o->distortion)) {
		ret = value_parse_list(o->ctx, "--distortion", &coefficient, o->distortion,
				       file.lens.distortion, LENS_COEFFICIENTS);
		file.has_distortion = true;
	} else {
		ret = lens_file_read(o->ctx, &file, &request);
	}
	if (ret < 0)
		return ret;

	if (!file.has_distortion)
		return ctx_bad_input(o->ctx,
				     "%s has no distortion_coefficients or D, which --distortion needs",
				     o->distortion);

	memcpy(o->lens.distortion, file.lens.distortion, sizeof(o->lens.distortion));

	return 0;
}

static int check_lens(const struct optics *o)
{
	const struct lens *lens = &o->lens;
	double corner = atan(hypot(o->width / 2 / lens->fx, o->height / 2 / lens->fy)) * 180 / M_PI;
	double aspect = max(lens->fx / lens->fy, lens->fy / lens->fx);
	bool centre_inside = lens->cx >= 0 && lens->cx < o->width &&
			     lens->cy >= 0 && lens->cy < o->height;

	if (lens->distortion[LENS_TILT_X] || lens->distortion[LENS_TILT_Y])
		return ctx_bad_input(o->ctx,
				     "%s has OpenCV's tilted model, which depthcam lacks; calibrate without it",
				     o->distortion ?: o->intrinsics);

	if (aspect > o->max_aspect)
		return ctx_bad_input(o->ctx,
				     "--lens %s: FX is %g and FY %g, but pixels are square; decimals take a point",
				     o->intrinsics, lens->fx, lens->fy);

	if (corner > MAX_CORNER_DEGREES)
		return ctx_bad_input(o->ctx,
				     "--lens %s: the corners would be %.0f degrees off the axis; give the focal length in pixels, which are 15 um",
				     o->intrinsics, corner);

	if (!centre_inside)
		return ctx_bad_input(o->ctx,
				     "--lens %s: the centre %g,%g is outside the %dx%d pixels; is it another camera's?",
				     o->intrinsics, lens->cx, lens->cy, o->width, o->height);

	return 0;
}

static int load_lens(struct optics *o, const struct window *w)
{
	int ret;

	if (is_numbers(o->intrinsics))
		ret = parse_intrinsics(o);
	else
		ret = read_intrinsics(o, w);
	if (ret)
		return ret;

	if (o->distortion) {
		ret = load_distortion(o);
		if (ret)
			return ret;
	}

	ret = check_lens(o);
	if (ret)
		return ret;

	lens_prepare(&o->lens);

	return 0;
}

/* Return: how many pixels have no ray. */
static size_t trace_rays(const struct lens *lens, const struct window *w, float *ray)
{
	size_t without_ray = 0;

	for (int y = 0; y < w->height; y++)
		for (int x = 0; x < w->width; x++, ray += 3)
			without_ray += !lens_ray(lens, window_x(w, x), window_y(w, y), ray);

	return without_ray;
}

/* A flip or a mirror turns the pixels round and leaves the world as it is, so a sign takes it. */
static struct opto_lens lens_of_window(const struct lens *lens, const struct window *w)
{
	int across = w->mirror ? -1 : 1, down = w->flip ? -1 : 1;
	struct opto_lens seen = {
		.fx = across * lens->fx,
		.fy = down * lens->fy,
		.cx = across * (lens->cx - window_x(w, 0)),
		.cy = down * (lens->cy - window_y(w, 0)),
	};

	memcpy(seen.distortion, lens->distortion, sizeof(seen.distortion));

	return seen;
}

int source_rays(const struct source *s, const char *needed_for, float **rays,
		struct opto_lens *seen)
{
	const struct window *w = &s->exposure.w;
	size_t pixels = window_pixels(w), without_ray;
	struct optics o = {
		.ctx = s->ctx,
		.intrinsics = s->config->lens,
		.distortion = s->config->distortion,
		.width = source_has_settings(s) ? MLX75024_WIDTH : w->width,
		.height = source_has_settings(s) ? MLX75024_HEIGHT : w->height,
		.max_aspect = s->kind == SOURCE_DIFFERENCES ? MAX_ASPECT : MAX_OWN_ASPECT,
	};
	int ret;

	if (!o.intrinsics)
		return ctx_bad_option(s->ctx,
				      "%s needs --lens: a file from OpenCV or ROS, or the focal length in pixels, which are 15 um",
				      needed_for);

	ret = load_lens(&o, w);
	if (ret)
		return ret;

	if (seen)
		*seen = lens_of_window(&o.lens, w);

	*rays = calloc(pixels, 3 * sizeof(**rays));
	if (!*rays)
		return ctx_no_memory(s->ctx);

	without_ray = trace_rays(&o.lens, w, *rays);
	if (without_ray)
		ctx_caveat(s->ctx,
			   "the distortion cannot be undone at %zu of %zu pixels (%.1f %%), which are invalid; calibrate the lens with the target in the corners too",
			   without_ray, pixels, 100.0 * without_ray / pixels);

	if (s->kind == SOURCE_BARE_TAPS)
		ctx_caveat(s->ctx,
			   "%s does not tell its window, flip and mirror, so the lens is taken to be for its pictures as they are; a raw capture has that geometry",
			   s->name);

	return 0;
}
