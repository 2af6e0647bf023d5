/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Flying pixels, which see two surfaces at once and so give a distance at which there is nothing.
 */
#ifndef LIBOPTO_DEPTH_FLYING_H
#define LIBOPTO_DEPTH_FLYING_H

#include "picture.h"

/*
 * Make them invalid. A step from one pixel to the next counts from @step_mm on, or if that is 0 by
 * the pixel's distance and noise. @spare has room for the picture's pixels and a group more.
 */
void flying_drop(struct depth_picture *p, const struct vector_ops *vector, float step_mm,
		 u32 *spare);

#endif
