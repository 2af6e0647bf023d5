// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "camera.h"

/* The dark and the buffer pixels before the active area */
#define BORDER		34
#define SLICE_MS	250

static bool is_good(struct camera *c, int ret)
{
	const char *text;

	if (ret < 0)
		snprintf(c->error, sizeof(c->error), "%s", opto_error(c->handle));

	while ((text = opto_warning(c->handle)))
		c->warn(c->warn_data, text);

	return ret >= 0;
}

static int set_if_given(struct camera *c, const char *option, const char *value)
{
	return *value ? opto_set(c->handle, option, value) : 0;
}

static int set_span(struct camera *c, const char *option, int first, int count, int binning)
{
	const double span[] = { BORDER + first, BORDER + first + count / binning * binning - 1 };

	return opto_set_numbers(c->handle, option, span, 2);
}

static int judge_wait(struct camera *c, int ret)
{
	if (!is_good(c, ret == -EAGAIN ? 0 : ret))
		return -1;

	/* The camera makes no second frame, so nothing would come of waiting on. */
	if (opto_tally(c->handle)->lost > c->lost) {
		strcpy(c->error, "the frame has arrived damaged");
		return -1;
	}

	return ret > 0;
}

int camera_expose(struct camera *c, struct camera_frame frame, double seconds)
{
	int ret;

	c->lost = opto_tally(c->handle)->lost;

	ret = opto_set_number(c->handle, "exposure", seconds) ?:
	      opto_set_number(c->handle, "binning", frame.binning) ?:
	      set_span(c, "columns", frame.x, frame.width, frame.binning) ?:
	      set_span(c, "rows", frame.y, frame.height, frame.binning) ?:
	      opto_snap(c->handle, SLICE_MS);

	return judge_wait(c, ret);
}

int camera_wait(struct camera *c)
{
	return judge_wait(c, opto_next(c->handle, SLICE_MS));
}

/* Only a frame tells the sensor's filter, and the first one raises the supplies. */
static bool take_first_frame(struct camera *c)
{
	/* These rows are the quickest to read, and have the colours of the first ones. */
	const struct camera_frame middle = { 0, CAMERA_HEIGHT / 2 - 2, 4, 4, 1 };
	const struct opto_image *image;
	int ret = camera_expose(c, middle, 0);

	while (!ret)
		ret = camera_wait(c);
	if (ret < 0)
		return false;

	image = opto_image(c->handle);
	snprintf(c->bayer_pattern, sizeof(c->bayer_pattern), "%s", image->bayer_pattern ?: "");
	c->celsius = image->stamp->temperature_c;
	c->pitch_um = opto_info(c->handle)->pitch_um;

	return true;
}

bool camera_open(struct camera *c, struct camera_address address)
{
	int ret;

	c->handle = opto_new(OPTO_CCD_CAMERA);
	if (!c->handle) {
		snprintf(c->error, sizeof(c->error), "%m");
		return false;
	}

	ret = set_if_given(c, "uri", address.uri) ?: set_if_given(c, "device", address.device) ?:
	      set_if_given(c, "gains", address.gains) ?: opto_set(c->handle, "level", NULL) ?:
	      opto_set(c->handle, "square", NULL) ?: opto_set(c->handle, "trim", NULL);
	if (is_good(c, ret) && take_first_frame(c))
		return true;

	camera_close(c);

	return false;
}

void camera_close(struct camera *c)
{
	opto_free(c->handle);
	c->handle = NULL;
}

bool camera_abort(struct camera *c)
{
	return is_good(c, opto_pause(c->handle));
}

bool camera_copy_image(struct camera *c, void *pixels, size_t size)
{
	int rows = opto_image(c->handle)->height;

	return is_good(c, opto_copy_rows(c->handle, 0, rows, pixels, size));
}

bool camera_read_temperature(struct camera *c)
{
	int ret = opto_temperature(c->handle, &c->celsius);

	/* A thermometer that fails is no reason to take the supplies down. */
	return is_good(c, ret == -ENODATA ? 0 : ret);
}

void camera_pattern_at(const char *whole, struct camera_frame frame, char pattern[5])
{
	memset(pattern, 0, 5);

	for (int i = 0; *whole && frame.binning == 1 && i < 4; i++)
		pattern[i] = whole[(i / 2 + frame.y) % 2 * 2 + (i + frame.x) % 2];
}
