// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "image.h"

static bool columns_plausible(const u32 *set)
{
	u32 outputs = set[KAI29050_SET_OUTPUTS], all = kai29050_columns(outputs);
	u32 before = kai29050_pixels_before_window(set), after = kai29050_pixels_after_window(set);

	/* With two sides, the window reaches the seam. */
	if (outputs & KAI29050_RIGHT && after)
		return false;
	if (KAI29050_KEPT_PIXELS + before + after + (before ? 1 : 0) > all)
		return false;

	return set[KAI29050_SET_PIXELS] - (all - before - after) <= KAI29050_MAX_OVERSCAN;
}

static bool rows_plausible(const u32 *set)
{
	u32 all = kai29050_register_rows(set[KAI29050_SET_OUTPUTS]);
	u32 binning = set[KAI29050_SET_BINNING], lines = set[KAI29050_SET_LINES];

	if (!binning || binning > KAI29050_MAX_BINNING || !lines ||
	    set[KAI29050_SET_BETWEEN_ROWS] > KAI29050_MAX_SKIP ||
	    set[KAI29050_SET_OVERSCAN_LINES] > KAI29050_MAX_OVERSCAN)
		return false;

	return set[KAI29050_SET_SKIP_ROWS] + kai29050_band_rows(set) <= all;
}

bool image_plausible(const u32 *set)
{
	u32 outputs = set[KAI29050_SET_OUTPUTS];
	u64 lines = (u64)set[KAI29050_SET_LINES] + set[KAI29050_SET_OVERSCAN_LINES];
	u64 line_pixels = (u64)set[KAI29050_SET_PIXELS] * kai29050_num_outputs(outputs);

	return outputs <= (KAI29050_RIGHT | KAI29050_TOP) && columns_plausible(set) &&
	       rows_plausible(set) && (set[KAI29050_SET_COLOUR] & 0xff) <= KAI29050_SPARSE &&
	       set[OPTO_SET_PAYLOAD_BYTES] == lines * line_pixels * sizeof(u16);
}

struct frame_reader image_reader(struct context *ctx)
{
	return (struct frame_reader) {
		.ctx = ctx,
		.sensor = OPTO_SENSOR_KAI29050,
		.plausible = image_plausible,
		.takes = "this command takes a raw capture, as 'ccdcam capture -o FILE.raw' writes it",
		.leave_in_file = true,
	};
}

void image_init(struct image *im, const struct frame *frame)
{
	const u32 *set = frame->set;
	u32 outputs = set[KAI29050_SET_OUTPUTS];
	int before = kai29050_pixels_before_window(set);
	int stored = kai29050_columns(outputs) - before - kai29050_pixels_after_window(set);
	int extra_pixels = before ? KAI29050_KEPT_PIXELS : 0;

	*im = (struct image) {
		.frame = frame,
		.sides = outputs & KAI29050_RIGHT ? 2 : 1,
		.halves = outputs & KAI29050_TOP ? 2 : 1,
		.columns = stored - extra_pixels,
		.lines = set[KAI29050_SET_LINES],
		.overscan_x = set[KAI29050_SET_PIXELS] - stored,
		.overscan_y = set[KAI29050_SET_OVERSCAN_LINES],
		.extra_pixels = extra_pixels,
		.first_column = extra_pixels + before,
		.first_row = set[KAI29050_SET_SKIP_ROWS],
		.binning = set[KAI29050_SET_BINNING],
		.pitch = set[KAI29050_SET_BINNING] + set[KAI29050_SET_BETWEEN_ROWS],
		.gain = { { 1, 1 }, { 1, 1 } },
		.column_binning = 1,
	};
	im->shown = image_window(im);
	im->width = im->sides * (im->columns + im->overscan_x);
	im->height = im->halves * (im->lines + im->overscan_y);
}

double image_wanted_exposure(const struct frame *frame)
{
	return frame_seconds(frame, (u64)frame->set[KAI29050_SET_EXPOSURE_HI] << 32 |
				    frame->set[KAI29050_SET_EXPOSURE_LO]);
}

double image_exposure(const struct frame *frame)
{
	if (frame->header.version < 2)
		return image_wanted_exposure(frame);

	return frame_seconds(frame, frame->header.exposure_ticks);
}

bool image_is_bias(const struct frame *frame)
{
	double transfer = frame_seconds(frame, frame->set[KAI29050_SET_LEAD_TICKS]);

	return image_exposure(frame) <= transfer + MAX_BIAS_SECONDS;
}

double image_temperature(const struct frame *frame)
{
	return frame_celsius(frame->set[KAI29050_SET_MILLIKELVIN]);
}

const u16 *image_samples(const struct image *im, int line, int pixel, int count, u16 *spare)
{
	size_t first = (size_t)line * im->frame->set[KAI29050_SET_PIXELS] + pixel;
	size_t pixel_bytes = image_outputs(im) * sizeof(u16);

	return frame_part(im->frame, frame_samples_offset(im->frame) + first * pixel_bytes,
			  count * pixel_bytes, spare);
}

struct origin image_origin(const struct image *im, int y)
{
	int rows = im->halves * im->lines;

	if (y < im->lines)
		return (struct origin) { 0, y };

	/* The upper half is read from the far edge towards the middle. */
	if (y < rows)
		return (struct origin) { 1, rows - 1 - y };

	y -= rows;

	return (struct origin) { y / im->overscan_y, im->lines + y % im->overscan_y };
}

int image_row_of(const struct image *im, struct origin origin)
{
	int rows = im->halves * im->lines;

	if (origin.line >= im->lines)
		return rows + origin.half * im->overscan_y + origin.line - im->lines;

	return origin.half ? rows - 1 - origin.line : origin.line;
}

struct box image_window(const struct image *im)
{
	return (struct box) {
		.x = im->first_column,
		.width = im->sides * im->columns,
		.height = im->halves * im->lines,
	};
}

/* Return: the window's columns in this @part of the array, and its lines that are wholly in it. */
static struct box lines_within(const struct image *im, struct box part)
{
	int rows_before = part.y - im->first_row, rows_to_end = rows_before + part.height;
	int from = max(DIV_ROUND_UP(rows_before, im->pitch), 0);
	int to = (rows_to_end + im->pitch - im->binning) / im->pitch;

	return box_overlap((struct box) { part.x, from, part.width, to - from }, image_window(im));
}

struct box image_active_area(const struct image *im)
{
	return lines_within(im, (struct box) {
		KAI29050_BORDER, KAI29050_BORDER,
		KAI29050_WIDTH - 2 * KAI29050_BORDER, KAI29050_HEIGHT - 2 * KAI29050_BORDER,
	});
}

int image_row_in_view(const struct image *im, int y)
{
	if (y < im->shown.height)
		return im->shown.y + y;

	return im->halves * im->lines + y - im->shown.height;
}

void image_cut(struct image *im, struct box part)
{
	struct box left = box_overlap(im->shown, lines_within(im, part));

	im->width -= im->shown.width - left.width;
	im->height -= im->shown.height - left.height;
	im->shown = left;
}

void image_trim(struct image *im)
{
	im->shown = box_overlap(im->shown, image_active_area(im));
	im->width = im->shown.width;
	im->height = im->shown.height;
}

int image_filter(const struct image *im)
{
	int filter = im->frame->set[KAI29050_SET_COLOUR] & 0xff;
	int dumped_rows = im->pitch - im->binning;

	if (im->binning > 1 || dumped_rows % filter_period(filter))
		return KAI29050_MONO;

	return filter;
}

char image_colour(const struct image *im, int x, int y)
{
	static const char * const patterns[] = {
		[KAI29050_MONO] = "WWWWWWWWWWWWWWWW",
		[KAI29050_BAYER] = "RGRGGBGBRGRGGBGB",
		[KAI29050_SPARSE] = "GWRWWGWRBWGWWBWG",
	};
	u32 colour = im->frame->set[KAI29050_SET_COLOUR];

	x += im->shown.x + (colour >> 8 & 3);
	y += im->shown.y + im->first_row + (colour >> 16 & 3);

	return patterns[image_filter(im)][y % 4 * 4 + x % 4];
}

const char *image_bayer_pattern(const struct image *im, char pattern[BAYER_PATTERN_SIZE])
{
	if (image_filter(im) != KAI29050_BAYER)
		return NULL;

	for (int i = 0; i < 4; i++)
		pattern[i] = image_colour(im, i % 2, i / 2);
	pattern[4] = '\0';

	return pattern;
}
