/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What the options have done to a picture once it is whole: flying pixels, filters and the lens.
 */
#ifndef LIBOPTO_DEPTH_REFINE_H
#define LIBOPTO_DEPTH_REFINE_H

#include "picture.h"

/* Its arrays are made when they are first needed, for pictures of the window @w. */
struct refiner {
	struct window w;
	u32 *suspects;
	/* The temporal filter's last result; and the spatial one's input, with its border */
	struct estimates past, bordered;
};

int refine_picture(struct refiner *r, struct depth_picture *p, const struct source *s);

/* Start anew, so that no later picture has anything of an earlier one. */
void refiner_free(struct refiner *r);

#endif
