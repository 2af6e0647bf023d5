// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sweep from the camera: all flats first, so that the user covers the sensor only once.
 */

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/series.h>

#include "fits.h"
#include "rows.h"
#include "sweep.h"
#include "waiting.h"

/* The search for saturation doubles the exposure between these. */
#define FIRST_TRIAL_S	0.001
#define LAST_TRIAL_S	20
/* The sweep goes this far beyond the exposure that has saturated the mean. */
#define BEYOND		1.15
/* In counts. Noise and dark current give less signal than this, and saturation more. */
#define CLEAR_SIGNAL	200
/* EMVA 1288 asks for so many exposures to find a dark current. */
#define LONG_DARKS	6

static struct series kept;
static int frames_taken, frames_in_all;

static const struct opto_image *expose(double seconds)
{
	device_set_number("exposure", seconds);
	device_snap();

	return opto_image(device());
}

static struct layout layout_of(const struct opto_image *im)
{
	struct layout layout = { .width = im->width, .height = im->height };
	const struct opto_output *output;

	for (int i = 0; (output = opto_output(device(), i)); i++)
		if (output->active.width && output->active.height)
			layout.output[layout.outputs++] =
				(struct layout_output) { output->active, output->letter };

	if (!layout.outputs)
		die_usage("these rows and columns have no active pixel");

	layout.has_colours = !!strcmp(im->filter, "mono");

	return layout;
}

static void to_floats(float *row, const u16 *counts, int width)
{
	for (int x = 0; x < width; x++)
		row[x] = counts[x];
}

/* Pair the handle's image with @earlier, or with itself if that is NULL. */
static void add_image(struct pair *pair, const struct layout *layout, const u16 *earlier)
{
	static float rows[2][MAX_ROW_PIXELS];

	for (int y = 0; y < layout->height; y++) {
		const u16 *row = image_row_at(y);

		to_floats(rows[0], earlier ? earlier + y * layout->width : row, layout->width);
		to_floats(rows[1], row, layout->width);
		pair_add_rows(pair, layout, y, rows[0], rows[1]);
	}
}

/* Return: the first output's mean in the brightest colour. */
static double mean_after(const struct layout *layout, double seconds)
{
	struct pair itself = { };
	double mean = 0;

	expose(seconds);
	add_image(&itself, layout, NULL);
	for (int place = 0; place < PLACES; place++)
		mean = fmax(mean, pair_moments(&itself, 0, place).mean);

	return mean;
}

/* Return: the exposure at which the light saturates the sensor. */
static double find_saturation(const struct layout *layout)
{
	double black = mean_after(layout, 0), before = 0, rate = 0;

	for (double seconds = FIRST_TRIAL_S; seconds < LAST_TRIAL_S; seconds *= 2) {
		double signal = mean_after(layout, seconds) - black;

		/* Twice the time gives twice the signal, until little more fits in. */
		if (before > CLEAR_SIGNAL && signal < 1.1 * before) {
			if (seconds == 2 * FIRST_TRIAL_S)
				die("the light saturates the sensor within %g ms; use less of it",
				    FIRST_TRIAL_S * 1e3);

			return signal / rate;
		}

		/* The last trial may have been saturated in part, and the one before it not. */
		rate = before ? before / (seconds / 2) : signal / seconds;
		before = signal;
	}

	die("the light does not saturate the sensor within %d s; light it evenly, or give --longest",
	    LAST_TRIAL_S);
}

static const struct opto_image *take_frame(struct sweep *sweep, double seconds, bool is_flat)
{
	const struct fits_notes notes = { .type = is_flat ? FITS_FLAT : FITS_DARK };
	const struct opto_image *im;
	struct outfile *out;

	waiting_is_for(++frames_taken, frames_in_all);
	im = expose(seconds);
	sweep_note_temperature(sweep, im->stamp->temperature_c);
	if (!kept.name)
		return im;

	out = series_next(&kept);
	fits_write(im, &notes, out);
	series_commit(&kept, out);

	return im;
}

static void take_pair(struct sweep *sweep, double seconds, bool is_flat)
{
	const struct layout *layout = &sweep->layout;
	size_t size = sizeof(u16) * layout->width * layout->height;
	static u16 *earlier;

	earlier = earlier ?: xcalloc(size, 1);
	take_frame(sweep, seconds, is_flat);
	checked(opto_copy_rows(device(), 0, layout->height, earlier, size));

	seconds = take_frame(sweep, seconds, is_flat)->stamp->integration_s;
	add_image(sweep_add_pair(sweep, seconds, is_flat), layout, earlier);
}

static void wait_for_cover(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	char key = 0;

	warning("the flats are done; cover the sensor, and press Enter");

	while (key != '\n') {
		die_if_interrupted();
		if (poll(&input, 1, WAIT_SLICE_MS) > 0 && read(STDIN_FILENO, &key, 1) <= 0)
			die("standard input has ended, so nobody has covered the sensor");
	}
}

/* It is better to ask again than to throw the flats away. */
static void have_sensor_covered(const struct layout *layout, double longest_s)
{
	waiting_is_for(1, 1);
	wait_for_cover();

	while (mean_after(layout, longest_s) - mean_after(layout, 0) > CLEAR_SIGNAL) {
		warning("the sensor still sees light");
		wait_for_cover();
	}
}

void sweep_take(struct sweep *sweep, const struct sweep_plan *plan)
{
	int long_darks = plan->longest_dark_s ? LONG_DARKS : 0;
	double longest_s;

	if (plan->keep)
		series_open(&kept, plan->keep, NUMBER_ALL);

	device_open(NULL);
	waiting_is_for(1, 1);
	sweep->layout = layout_of(expose(0));
	longest_s = plan->longest_s ?: BEYOND * find_saturation(&sweep->layout);
	frames_in_all = 2 * (2 * plan->steps + long_darks);

	for (int step = 1; step <= plan->steps; step++)
		take_pair(sweep, longest_s * step / plan->steps, true);

	have_sensor_covered(&sweep->layout, longest_s);

	for (int step = 1; step <= plan->steps; step++)
		take_pair(sweep, longest_s * step / plan->steps, false);
	for (int step = 1; step <= long_darks; step++)
		take_pair(sweep, plan->longest_dark_s * step / long_darks, false);

	device_stop();
}
