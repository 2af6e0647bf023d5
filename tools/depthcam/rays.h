/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where each pixel of a source looks, as the lens options say.
 */
#ifndef DEPTHCAM_RAYS_H
#define DEPTHCAM_RAYS_H

#include "source.h"

extern const struct opt lens_options[];

/*
 * For the exposure last read; it is fatal without --lens, which @needed_for then explains.
 * Return: a unit vector a pixel, for the caller to free. A pixel without a ray has zeros.
 */
float *source_rays(const struct source *s, const char *needed_for);

#endif
