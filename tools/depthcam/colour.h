/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Distances as colours: near is red, far is blue, and invalid is black.
 */
#ifndef DEPTHCAM_COLOUR_H
#define DEPTHCAM_COLOUR_H

#include <lib/cli/options.h>
#include <lib/cli/outfile.h>
#include <lib/opto/libopto.h>

static inline size_t depth_pixels(const struct opto_depth *p)
{
	return (size_t)p->width * p->height;
}

struct colour_scale {
	int near, far;
};

extern const struct opt colour_options[];

/* As those options say, or else to fit the picture */
struct colour_scale colour_scale(const struct opto_depth *p);
void colour_of(struct colour_scale scale, int mm, u8 *rgb);
/* The picture, enlarged if it is small, over a scale in millimetres */
void write_preview(const struct opto_depth *p, struct colour_scale scale, struct outfile *out);

#endif
