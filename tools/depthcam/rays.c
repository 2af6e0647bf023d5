// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <math.h>
#include <unistd.h>

#include <lib/caveat.h>
#include <lib/cli.h>

#include "lens-file.h"
#include "rays.h"

/* Corners further off the axis than this come of a focal length given in millimetres. */
#define MAX_CORNER_DEGREES	80
/* Limits on the ratio of FX and FY. A decimal comma, as in "260,5", gives far more. */
#define ODD_ASPECT		1.25
#define MAX_ASPECT		4

static const char *intrinsics, *distortion;

const struct opt lens_options[] = {
	{ "lens", 0, "FILE|FX[,FY[,CX,CY]]",
	  "from OpenCV or ROS; or focal length and centre, in pixels of the whole array",
	  .string = &intrinsics },
	{ "distortion", 0, "FILE|K1,K2,P1,P2,K3...",
	  "as OpenCV has them; later ones can be left out", .string = &distortion },
	{ }
};

/* The array of pixels that the lens options refer to */
struct array {
	int width, height;
	/* Whether the size is surely the whole array's, and not perhaps a window's */
	bool known;
};

/* "4mm" is meant as a number too, unless a file has that name. */
static bool is_numbers(const char *text)
{
	if (!text[strspn(text, "0123456789+-.,eE ")])
		return true;

	return isdigit((u8)*text) && !strpbrk(text, "/_") && access(text, F_OK);
}

static void parse_intrinsics(struct lens *lens, const struct array *array)
{
	double v[4] = { [2] = (array->width - 1) / 2.0, [3] = (array->height - 1) / 2.0 };
	const struct opt opt = { .real = v, .min = -1e6, .max = 1e6 };

	if (parse_values("--lens", &opt, intrinsics, 4) == 3 || v[0] <= 0 || v[1] < 0)
		die_usage("--lens takes a file, or FX, or FX,FY, or FX,FY,CX,CY");

	lens->fx = v[0];
	lens->fy = v[1] ?: v[0];
	lens->cx = v[2];
	lens->cy = v[3];
}

static void read_intrinsics(struct lens *lens, const struct array *array, const struct window *w)
{
	struct lens_file file;

	lens_file_read(&file, intrinsics);
	if (!file.has_matrix)
		die("%s has no camera_matrix or K, which --lens needs", intrinsics);
	if (!file.has_distortion && !distortion)
		caveat("%s has no distortion_coefficients or D, so the lens is taken to have none",
		       intrinsics);
	*lens = file.lens;

	if (!file.width || !file.height || !array->known)
		return;
	if (file.width == array->width && file.height == array->height)
		return;
	if (file.width != w->width || file.height != w->height)
		die("%s is for pictures of %dx%d, and these are %dx%d; is it another camera's?",
		    intrinsics, file.width, file.height, w->width, w->height);

	/* The lens was calibrated on pictures of this window, and counts from its corner. */
	lens->cx += w->left;
	lens->cy += w->top;
}

static void load_distortion(struct lens *lens)
{
	const struct opt opt = { .real = lens->distortion, .min = -1e6, .max = 1e6 };
	struct lens_file file;

	if (is_numbers(distortion)) {
		memset(lens->distortion, 0, sizeof(lens->distortion));
		parse_values("--distortion", &opt, distortion, LENS_COEFFICIENTS);
		return;
	}

	lens_file_read(&file, distortion);
	if (!file.has_distortion)
		die("%s has no distortion_coefficients or D, which --distortion needs", distortion);
	memcpy(lens->distortion, file.lens.distortion, sizeof(lens->distortion));
}

static void check_lens(const struct lens *lens, const struct array *array)
{
	double corner = atan(hypot(array->width / 2 / lens->fx, array->height / 2 / lens->fy));
	double aspect = max(lens->fx / lens->fy, lens->fy / lens->fx);
	bool centre_inside = lens->cx >= 0 && lens->cx < array->width &&
			     lens->cy >= 0 && lens->cy < array->height;

	if (lens->distortion[LENS_TILT_X] || lens->distortion[LENS_TILT_Y])
		die("%s has OpenCV's tilted model, which depthcam lacks; calibrate without it",
		    distortion ?: intrinsics);
	if (aspect > MAX_ASPECT)
		die("--lens %s: FX is %g and FY %g, but pixels are square; decimals take a point",
		    intrinsics, lens->fx, lens->fy);
	if (corner * 180 / M_PI > MAX_CORNER_DEGREES)
		die("--lens %s: the corners would be %.0f degrees off the axis; give the focal length in pixels, which are 15 um",
		    intrinsics, corner * 180 / M_PI);

	if (aspect > ODD_ASPECT)
		caveat("--lens %s: FX is %g and FY %g, though pixels are square", intrinsics,
		       lens->fx, lens->fy);
	if (array->known && !centre_inside)
		caveat("--lens %s: the centre %g,%g is outside the %dx%d pixels; is it another camera's?",
		       intrinsics, lens->cx, lens->cy, array->width, array->height);
}

static void load_lens(struct lens *lens, const struct source *s)
{
	const struct window *w = &s->exposure.w;
	struct array array = { w->width, w->height, s->kind != SOURCE_BARE_TAPS };

	if (source_has_settings(s))
		array = (struct array) { MLX75024_WIDTH, MLX75024_HEIGHT, true };

	if (is_numbers(intrinsics))
		parse_intrinsics(lens, &array);
	else
		read_intrinsics(lens, &array, w);
	if (distortion)
		load_distortion(lens);

	check_lens(lens, &array);
	lens_prepare(lens);
}

float *source_rays(const struct source *s, const char *needed_for)
{
	const struct window *w = &s->exposure.w;
	size_t pixels = window_pixels(w), without_ray = 0;
	struct lens lens = { };
	float *rays, *ray;

	if (!intrinsics)
		die_usage("%s needs --lens: a file from OpenCV or ROS, or the focal length in pixels, which are 15 um",
			  needed_for);
	load_lens(&lens, s);

	rays = xcalloc(pixels, 3 * sizeof(*rays));
	ray = rays;
	for (int y = 0; y < w->height; y++)
		for (int x = 0; x < w->width; x++, ray += 3)
			without_ray += !lens_ray(&lens, window_x(w, x), window_y(w, y), ray);

	if (without_ray)
		caveat("the distortion cannot be undone at %zu of %zu pixels (%.1f %%), which are invalid; calibrate the lens with the target in the corners too",
		       without_ray, pixels, 100.0 * without_ray / pixels);
	if (s->kind == SOURCE_BARE_TAPS)
		caveat("%s does not tell its window, flip and mirror, so the lens is taken to be for its pictures as they are; a raw capture has that geometry",
		       s->name);

	return rays;
}
