/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * libopto: lines from an MLX75306, distances from an MLX75024 and images from a KAI-29050,
 * live or from a stored capture. libopto.rst, in the documentation, has examples.
 *
 * A function that fails returns a negative errno, and opto_error() then names the cause.
 * Handles share nothing, so each can have a thread of its own. One handle serves one thread at
 * a time, but for opto_cancel().
 *
 * The library owns every structure that it returns, and later releases may add to their ends.
 */
#ifndef LIBOPTO_H
#define LIBOPTO_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct opto;

enum opto_kind {
	OPTO_LINE_SENSOR = 1,
	OPTO_DEPTH_CAMERA = 2,
	OPTO_CCD_CAMERA = 3,
};

/* The time-out of a wait that only data, an error or opto_cancel() ends */
#define OPTO_FOREVER	(-1)

/**
 * struct opto_stamp - what every result says of its exposure, or of the last of several
 * @sequence: its number, from 0 at the capture's start
 * @lost: how many exposures have been lost so far; a damaged one counts as lost
 * @timestamp_ns: since 1970, of a line's end or a frame's start; 0 if a file does not tell
 * @integration_s: its integration or exposure; 0 if a file does not tell
 * @temperature_c: of the sensor; NaN if unknown
 */
struct opto_stamp {
	uint64_t sequence;
	uint64_t lost;
	int64_t timestamp_ns;
	double integration_s;
	double temperature_c;
};

/**
 * struct opto_line - a line, after any dark and flat correction
 * @stamp: of its exposure
 * @levels: from 0 to 255 before the correction, which leaves a saturated pixel at 255
 * @pixels: how many @levels there are
 * @first_pixel: the data sheet's number of the first, from 2
 * @saturated: not 0 if a pixel was at the ADC's limit
 */
struct opto_line {
	const struct opto_stamp *stamp;
	const float *levels;
	int pixels;
	int first_pixel;
	int saturated;
};

/**
 * struct opto_shadow - a line's widest shadow, in micrometres from the outer edge of pixel 2
 * @width_um: from edge to edge; like the next three, NaN if there is a @remark
 * @centroid_um: its centre of darkness
 * @left_um: the edge that is nearer to pixel 2
 * @right_um: the other edge
 * @remark: why there is no shadow, or none that can be measured rightly; otherwise NULL
 */
struct opto_shadow {
	double width_um;
	double centroid_um;
	double left_um;
	double right_um;
	const char *remark;
};

/**
 * struct opto_depth - a picture of distances, row after row
 * @stamp: of its last frame
 * @mm: along each pixel's ray or, with the option "z", along the axis; 0 where invalid
 * @amplitude: of the modulation, in the ADC's counts; 65535 where saturated
 * @width: in pixels
 * @height: in pixels
 */
struct opto_depth {
	const struct opto_stamp *stamp;
	const uint16_t *mm;
	const uint16_t *amplitude;
	int width;
	int height;
};

/**
 * struct opto_image - a CCD's image, whose rows opto_copy_rows() gives
 * @stamp: of its frame
 * @bayer_pattern: as in "RGGB", from the first pixel; NULL unless the pixels have such a filter
 * @stalled_s: how long its read-out waited for the computer, which adds dark current
 * @width: in pixels
 * @height: in pixels
 * @is_signed: not 0 if the pixels are float, as they are without their black level; otherwise
 *	they are uint16_t
 * @first_column: in the whole array, from 0
 * @first_row: in the whole array, from 0 and unbinned
 * @binning: the array's rows that each row adds up
 * @pixel_size: in bytes
 */
struct opto_image {
	const struct opto_stamp *stamp;
	const char *bayer_pattern;
	double stalled_s;
	int width;
	int height;
	int is_signed;
	int first_column;
	int first_row;
	int binning;
	int pixel_size;
};

/* Return: a handle that has not been started; or NULL, with errno. */
struct opto *opto_new(enum opto_kind kind);

/*
 * Give an option before the start, by the name and in the form that the chip's tool takes it:
 * "integration" and "250us" for --integration 250us. A flag takes NULL, "1" or "0". "file" names
 * a stored capture to read in place of the device, and "count" ends the results after so many.
 */
int opto_set(struct opto *handle, const char *option, const char *value);

/*
 * Open the device or the file, and begin the capture. A device is this handle's alone until the
 * stop, and gives -EBUSY if it is another's. A failure leaves the device as it was.
 */
int opto_start(struct opto *handle);

/*
 * Wait for the next result, for about @timeout_ms or for OPTO_FOREVER.
 *
 * Return: 1 with a result, 0 after the last, or an error. -EAGAIN says that the time is up and
 * that nothing has been lost: ask again. Any other error ends the results.
 */
int opto_next(struct opto *handle, int timeout_ms);

/*
 * The result of the last opto_next(), which is valid until the next call of that or of
 * opto_stop(). Each gives NULL if there is none, or if the handle is of another kind.
 */
const struct opto_line *opto_line(struct opto *handle);
const struct opto_shadow *opto_shadow(struct opto *handle);
const struct opto_depth *opto_depth(struct opto *handle);
const struct opto_image *opto_image(struct opto *handle);

/*
 * Copy the depth picture to @xyz, of @size bytes, as three floats a pixel: metres to the right,
 * down and ahead; NaN where invalid. This needs the option "lens".
 */
int opto_copy_points(struct opto *handle, float *xyz, size_t size);

/* Copy @count rows of the CCD's image, from @first on, to @pixels, of @size bytes. */
int opto_copy_rows(struct opto *handle, int first, int count, void *pixels, size_t size);

/*
 * Make the wait that is under way, and every later one, fail with -EINTR. This is safe in a
 * signal handler, and from any thread.
 */
void opto_cancel(struct opto *handle);

/* End the capture, and give the device its old settings back. It cannot be started again. */
int opto_stop(struct opto *handle);

/* Stop if that has not been done, and free @handle, which can be NULL. */
void opto_free(struct opto *handle);

/* Return: the message of the last error, valid until the next call that takes @handle. */
const char *opto_error(const struct opto *handle);

/*
 * Return: the oldest warning that has not been taken yet, valid until the next call of this; or
 * NULL. A warning tells of lost frames, or of a result that may be wrong.
 */
const char *opto_warning(struct opto *handle);

#ifdef __cplusplus
}
#endif

#endif
