/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_API_CCD_H
#define LIBOPTO_API_CCD_H

#include <lib/opto/ccd/finish.h>
#include <lib/opto/ccd/source.h>
#include <lib/opto/ccd/strips.h>

#include "handle.h"

struct ccd_handle {
	struct opto handle;
	struct ccd_config config;
	struct ccd_source source;

	/* What the program has last been given */
	struct opto_image image;
	char bayer_pattern[BAYER_PATTERN_SIZE];
	struct opto_output output;
	struct finished_row row;
	struct opto_progress progress;

	/* How far opto_next_row() has come */
	struct strip strip;
	int rows_left;
};

static inline struct ccd_handle *to_ccd(struct opto *handle)
{
	return container_of(handle, struct ccd_handle, handle);
}

#endif
