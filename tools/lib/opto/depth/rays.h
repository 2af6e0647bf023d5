/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Where each pixel of a source looks, as the lens options say.
 */
#ifndef LIBOPTO_DEPTH_RAYS_H
#define LIBOPTO_DEPTH_RAYS_H

#include "source.h"

/*
 * Point @rays at a unit vector for each pixel of the exposure last read, for the caller to free.
 * A pixel without a ray has zeros. Without --lens this fails, which @needed_for then explains.
 * Unless it is NULL, @seen gets the lens as that exposure's pixels have it.
 */
int source_rays(const struct source *s, const char *needed_for, float **rays,
		struct opto_lens *seen);

#endif
