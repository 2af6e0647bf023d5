// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * What the entries of a lens file mean. A file is used whole, or refused.
 */

#include <fnmatch.h>

#include "lens-entries.h"
#include "lens-file.h"

/* The names of the pinhole with OpenCV's distortion */
#define PINHOLE_NAMES	\
	"@(plumb_bob|rational_polynomial|radtan|radial-tangential|brown?([-_ ]conrady)|opencv|pinhole|none)"

struct reading {
	struct context *ctx;
	const char *name;
	const struct lens_entry *entry;
};

static void size_of(const struct lens_entry *entry, int *width, int *height)
{
	const double *size = entry[LENS_SIZE].number;

	*width = clamp(entry[LENS_WIDTH].number[0] ?: size[0], 0.0, 1e6);
	*height = clamp(entry[LENS_HEIGHT].number[0] ?: size[1], 0.0, 1e6);
}

/* Of several cameras, take the one that has pictures of @width by @height. */
static int choose_camera(struct reading *r, const struct lens_entries *all, int width, int height)
{
	int chosen = 0, fitting = 0;

	if (all->cameras <= 2)
		return all->cameras - 1;

	for (int n = 1; n < all->cameras; n++) {
		int its_width, its_height;

		size_of(all->camera[n].entry, &its_width, &its_height);
		if (its_width == width && its_height == height) {
			chosen = n;
			fitting++;
		}
	}

	if (fitting != 1)
		return ctx_bad_input(r->ctx,
				     "%s has %d cameras, of which %d have pictures of %dx%d; keep only this camera's",
				     r->name, all->cameras - 1, fitting, width, height);

	return chosen;
}

static int check_model(const struct reading *r, const char *model)
{
	if (!*model || !fnmatch(PINHOLE_NAMES, model, FNM_EXTMATCH | FNM_CASEFOLD))
		return 0;

	return ctx_bad_input(r->ctx,
			     "%s has the model %s; depthcam takes a pinhole with plumb_bob, rational_polynomial or radtan",
			     r->name, model);
}

static int check_models(const struct reading *r)
{
	const struct lens_entry *fisheye = &r->entry[LENS_FISHEYE];

	if (fisheye->number[0] || !strcasecmp(fisheye->word, "true"))
		return check_model(r, "fisheye");

	/* A model that is given by its number cannot be told from any other. */
	if (r->entry[LENS_MODEL].count || r->entry[LENS_CAMERA_MODEL].count)
		return check_model(r, "of a number");

	return check_model(r, r->entry[LENS_MODEL].word) ?:
	       check_model(r, r->entry[LENS_CAMERA_MODEL].word);
}

static int check_numbers(const struct reading *r)
{
	static const int numeric[] = {
		LENS_WIDTH, LENS_HEIGHT, LENS_SIZE, LENS_MATRIX, LENS_INTRINSIC_MATRIX,
		LENS_INTRINSICS, LENS_DISTORTION,
	};
	const struct lens_entry *size = &r->entry[LENS_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(numeric); i++) {
		const struct lens_entry *entry = &r->entry[numeric[i]];

		if (*entry->word)
			return ctx_bad_input(r->ctx, "%s: line %zu: '%s' is not a number", r->name,
					     entry->line, entry->word);
	}

	if (size->count && size->count != 2)
		return ctx_bad_input(r->ctx, "%s: line %zu: the size has %u numbers, not 2",
				     r->name, size->line, size->count);

	return 0;
}

static int take_matrix(const struct reading *r, const struct lens_entry *entry, struct lens *lens)
{
	const double *m = entry->number;
	/* Open3D's and MATLAB's have the centre in the last row. */
	bool by_columns = entry == &r->entry[LENS_INTRINSIC_MATRIX] && !m[2] && !m[5];

	if (entry->count != 9)
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the camera matrix has %u numbers, not 9",
				     r->name, entry->line, entry->count);

	if (!m[0] && !m[4])
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the camera matrix is zero, as for a camera that was never calibrated",
				     r->name, entry->line);

	if (m[0] <= 0 || m[4] <= 0 || m[1] || m[3] || m[8] != 1 || (!by_columns && (m[6] || m[7])))
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the camera matrix is not FX 0 CX, 0 FY CY, 0 0 1; is it transposed, or has it a skew?",
				     r->name, entry->line);

	lens->fx = m[0];
	lens->fy = m[4];
	lens->cx = m[by_columns ? 6 : 2];
	lens->cy = m[by_columns ? 7 : 5];

	return 0;
}

static int take_intrinsics(const struct reading *r, const struct lens_entry *entry,
			   struct lens *lens)
{
	const double *v = entry->number;

	if (entry->count == 9)
		return take_matrix(r, entry, lens);

	if (entry->count != 4 || v[0] <= 0 || v[1] <= 0)
		return ctx_bad_input(r->ctx, "%s: line %zu: the intrinsics are not FX, FY, CX, CY",
				     r->name, entry->line);

	lens->fx = v[0];
	lens->fy = v[1];
	lens->cx = v[2];
	lens->cy = v[3];

	return 0;
}

static int take_pinhole(const struct reading *r, struct lens_file *file)
{
	for (int name = LENS_MATRIX; name <= LENS_INTRINSICS; name++) {
		const struct lens_entry *entry = &r->entry[name];
		int ret;

		if (!entry->line)
			continue;
		if (file->has_matrix)
			return ctx_bad_input(r->ctx, "%s: line %zu: this is a second camera matrix",
					     r->name, entry->line);

		if (name == LENS_INTRINSICS)
			ret = take_intrinsics(r, entry, &file->lens);
		else
			ret = take_matrix(r, entry, &file->lens);
		if (ret)
			return ret;

		file->has_matrix = true;
	}

	return 0;
}

static int take_distortion(const struct reading *r, const struct lens_camera *camera,
			   struct lens_file *file)
{
	const struct lens_entry *entry = &r->entry[LENS_DISTORTION], *stray = &camera->named_stray;
	unsigned int count = entry->count;

	if (!stray->line && !count)
		stray = &camera->counted_stray;
	if (stray->line)
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: '%s' may hold coefficients, in a form that depthcam does not know; give them with --distortion",
				     r->name, stray->line, stray->word);

	if (count && count != 4 && count != 5 && count != 8 && count != 12 && count != 14)
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the distortion has %u numbers, not 4, 5, 8, 12 or 14",
				     r->name, entry->line, count);

	file->has_distortion = entry->line;
	memcpy(file->lens.distortion, entry->number, sizeof(file->lens.distortion));

	return 0;
}

int lens_file_read(struct context *ctx, struct lens_file *file, const struct lens_request *request)
{
	struct reading r = { .ctx = ctx, .name = request->name };
	const struct lens_camera *camera;
	struct lens_entries all;
	int ret;

	ret = lens_entries_read(ctx, &all, r.name);
	if (ret)
		return ret;

	ret = choose_camera(&r, &all, request->width, request->height);
	if (ret < 0)
		return ret;

	camera = &all.camera[ret];
	r.entry = camera->entry;

	ret = check_models(&r) ?: check_numbers(&r);
	if (ret)
		return ret;

	*file = (struct lens_file) { };
	size_of(r.entry, &file->width, &file->height);

	ret = take_pinhole(&r, file);
	if (ret || request->without_distortion)
		return ret;

	return take_distortion(&r, camera, file);
}
