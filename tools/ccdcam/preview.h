/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_PREVIEW_H
#define CCDCAM_PREVIEW_H

#include <lib/cli/device.h>
#include <lib/cli/outfile.h>

/* A stretched PNG of the thumbnail of the handle's image */
void write_preview(const struct opto_image *image, struct outfile *out);

#endif
