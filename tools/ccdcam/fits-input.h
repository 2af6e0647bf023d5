/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A FITS image that is being read, whichever program wrote it. Every error is fatal.
 */
#ifndef CCDCAM_FITS_INPUT_H
#define CCDCAM_FITS_INPUT_H

#include <fitsio.h>

#include <opto/types.h>

struct fits_input {
	const char *name;
	fitsfile *file;
	/* Both are 0 unless the image has two dimensions. */
	long width, height;
};

/* @takes ends the message about a file of another kind. */
struct fits_input input_open(const char *name, const char *takes);
void input_close(struct fits_input *in);

/* Return: the text of @key, in @value; "" if the header lacks it. */
const char *input_text(const struct fits_input *in, const char *key, char value[FLEN_VALUE]);
/* Return: NaN if the header lacks @key. */
double input_real(const struct fits_input *in, const char *key);
/* Return: in seconds, or NaN if the header does not tell. */
double input_exposure(const struct fits_input *in);

/* Read @count finite pixels, from the start of the row @y on. */
void input_read(const struct fits_input *in, long y, long count, float *pixels);

#endif
