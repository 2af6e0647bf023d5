/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_CCD_BOX_H
#define LIBOPTO_CCD_BOX_H

#include <opto/types.h>

struct box {
	int x, y, width, height;
};

/* The part of @a that is in @b; its width or height may be 0 or less. */
static inline struct box box_overlap(struct box a, struct box b)
{
	int x = max(a.x, b.x), right = min(a.x + a.width, b.x + b.width);
	int y = max(a.y, b.y), bottom = min(a.y + a.height, b.y + b.height);

	return (struct box) { x, y, right - x, bottom - y };
}

#endif
