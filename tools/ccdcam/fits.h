/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_FITS_H
#define CCDCAM_FITS_H

#include <lib/cli/outfile.h>
#include <lib/opto/libopto.h>

#include "array.h"

#define FITS_MAX_NOTE	1000
#define FITS_INSTRUMENT	"KAI-29050"
#define FITS_REPAIRED	"Defects were repaired from a map."

/* For IMAGETYP */
#define FITS_LIGHT	"Light Frame"
#define FITS_DARK	"Dark Frame"
#define FITS_FLAT	"Flat Field"
#define FITS_BIAS	"Bias Frame"

/* What only the user knows */
struct fits_notes {
	/* Any of these can be NULL. */
	const char *type, *object, *observer, *telescope;
	/* Write floats even for a raw image. */
	bool floats;
};

void fits_write(const struct opto_image *im, const struct fits_notes *notes, struct outfile *out);
void fits_read_array(struct array *array);

#endif
