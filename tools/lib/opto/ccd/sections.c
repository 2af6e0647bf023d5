// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "finish.h"
#include "levels.h"
#include "sections.h"

/* Return: what is shown of the window's part @b. */
static struct opto_area in_view(const struct image *im, struct box b)
{
	b = box_overlap(b, im->shown);

	return finished_area(im, (struct opto_area) {
		b.x - im->shown.x, b.y - im->shown.y, max(b.width, 0), max(b.height, 0),
	});
}

struct opto_area section_active(const struct image *im)
{
	return in_view(im, image_active_area(im));
}

/* These two are in the view's @rows. */
static struct opto_area dark_columns(const struct image *im, int side, struct opto_area rows)
{
	int x = first_black_column(side);
	struct opto_area dark = in_view(im, (struct box) { .x = x, .width = BLACK_COLUMNS });

	return (struct opto_area) { dark.x, rows.y, dark.width, rows.height };
}

static struct opto_area overscan_columns(const struct image *im, int side, struct opto_area rows)
{
	int width = im->width > im->shown.width ? im->overscan_x : 0;

	return finished_area(im, (struct opto_area) {
		im->shown.width + side * width, rows.y, width, rows.height,
	});
}

bool section_of_output(const struct image *im, int number, struct opto_output *output)
{
	int half = number / 2, side = number % 2;
	struct box all = {
		im->first_column + side * im->columns, half * im->lines, im->columns, im->lines,
	};
	struct opto_area active = in_view(im, box_overlap(all, image_active_area(im)));
	struct box shown = box_overlap(all, im->shown);

	if (shown.width <= 0 || shown.height <= 0)
		return false;

	*output = (struct opto_output) {
		.black = im->corrected ? image_mean_black(im, side, shown.y, shown.height) : 0,
		.gain = im->gain[half][side],
		.active = active,
		.dark = dark_columns(im, side, active),
		.overscan = overscan_columns(im, side, active),
		.letter = 'a' + number,
	};

	return true;
}
