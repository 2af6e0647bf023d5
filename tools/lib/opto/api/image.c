// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The public functions that give a CCD's image.
 */

#include <lib/opto/ccd/sections.h>
#include <lib/opto/ccd/thumbnail.h>

#include "ccd.h"
#include "kinds.h"

static int require_image(struct opto *handle)
{
	return handle_require_result(handle, &ccd_kind, RESULT_SINGLE);
}

static struct image *image_of(struct opto *handle)
{
	return &to_ccd(handle)->source.image;
}

static void describe_image(struct ccd_handle *c)
{
	static const char * const filters[] = { KAI29050_COLOUR_NAMES };
	const struct image *im = &c->source.image;
	const u32 *set = im->frame->set;

	c->image = (struct opto_image) {
		.stamp = &c->handle.stamp,
		.bayer_pattern = image_bayer_pattern(im, c->bayer_pattern),
		.stalled_s = c->handle.frame.stalled_s,
		.width = finished_width(im),
		.height = im->height,
		.is_signed = finished_has_floats(im),
		.first_column = im->shown.x,
		.first_row = image_first_row(im),
		.binning = im->binning,
		.pixel_size = finished_pixel_size(im),
		.skip = im->pitch - im->binning,
		.overscan_pixels = im->overscan_x,
		.overscan_lines = im->overscan_y,
		.thumbnail_width = thumbnail_width(im),
		.thumbnail_height = thumbnail_height(im),
		.is_repaired = !!im->defects,
		.is_bias = image_is_bias(im->frame),
		.array = { 0, 0, im->shown.width / im->column_binning, im->shown.height },
		.active = section_active(im),
		.outputs = ccd_output_names[set[KAI29050_SET_OUTPUTS]],
		.sensor_filter = filters[set[KAI29050_SET_COLOUR] & 0xff],
		.filter = filters[image_filter(im)],
		.column_binning = im->column_binning,
		.pedestal = im->levelled ? PEDESTAL : 0,
	};
}

const struct opto_image *opto_image(struct opto *handle)
{
	if (require_image(handle))
		return NULL;

	describe_image(to_ccd(handle));

	return &to_ccd(handle)->image;
}

/* Each column that is added has been read by itself, and so brings its own noise. */
static void describe_gain(const struct ccd_source *s, struct opto_output *output)
{
	const struct output_gain *measured = &s->gains.of[output->letter - 'a'];

	output->electrons_per_count = measured->electrons_per_count / output->gain;
	output->read_noise_e = measured->noise_electrons * sqrt(s->image.column_binning);
}

const struct opto_output *opto_output(struct opto *handle, int index)
{
	struct opto_output *output = &to_ccd(handle)->output;

	if (require_image(handle) || index < 0)
		return NULL;

	for (int number = 0; number < CCD_OUTPUTS; number++) {
		if (section_of_output(image_of(handle), number, output) && !index--) {
			describe_gain(&to_ccd(handle)->source, output);
			return output;
		}
	}

	return NULL;
}

int opto_copy_rows(struct opto *handle, int first, int count, void *pixels, size_t size)
{
	const struct image *im = image_of(handle);
	int ret;

	ret = require_image(handle);
	if (ret)
		return ret;

	if (first < 0 || count < 0 || count > im->height - first)
		return ctx_error(&handle->ctx, -ERANGE,
				 "the image has %d rows, and not %d from row %d on", im->height,
				 count, first);

	ret = handle_require_room(handle, "those rows",
				  finished_pixel_size(im) * finished_width(im) * count, size);

	return ret ?: finish_rows(im, first, count, pixels);
}

int opto_next_row(struct opto *handle, int *number, const void **pixels)
{
	struct ccd_handle *c = to_ccd(handle);
	struct strip *strip = &c->strip;
	int ret;

	ret = require_image(handle);
	if (ret)
		return ret;

	if (!c->rows_left) {
		ret = strip_next(strip);
		if (ret <= 0) {
			strip_rewind(strip, strip->im);
			return ret;
		}

		c->rows_left = strip->height;
	}

	*number = strip->y + strip->height - c->rows_left--;
	*pixels = finish_row(strip->im, *number, strip_row(strip, *number, &c->row.view), &c->row);

	return 1;
}

int opto_copy_thumbnail(struct opto *handle, float *rgb, size_t size)
{
	const struct image *im = image_of(handle);
	size_t needed;
	int ret;

	ret = require_image(handle);
	if (ret)
		return ret;

	needed = 3 * sizeof(*rgb) * thumbnail_width(im) * thumbnail_height(im);
	ret = handle_require_room(handle, "the thumbnail's pixels", needed, size);

	return ret ?: thumbnail_make(im, (float (*)[3])rgb);
}
