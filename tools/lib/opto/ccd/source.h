/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Corrected images, from the camera or from a raw capture.
 */
#ifndef LIBOPTO_CCD_SOURCE_H
#define LIBOPTO_CCD_SOURCE_H

#include "camera.h"
#include "defects.h"
#include "gains.h"
#include "rows.h"

struct ccd_source {
	struct context *ctx;
	const struct ccd_config *config;
	struct defect_map defects;
	struct gains gains;
	struct ccd_geometry asked;
	struct iiodev *dev;
	/* The camera's, in seconds, as its driver has it */
	double exposure;
	/* The pixels of overscan that it has been set up with */
	int overscan;
	/* As the board was found, and as it is */
	struct ccd_board found, board;
	struct frame_reader reader;
	/* When the camera was started, or its last frame came, by the monotonic clock */
	s64 waiting_since_ns;

	/* The frame last read, and its image */
	struct frame frame;
	struct image image;
	/* Why its gains could not be matched, or NULL */
	const char *gain_problem;
};

/* @name is NULL for the camera. The caller closes @s whatever comes of it. */
int ccd_source_open(struct context *ctx, struct ccd_source *s, const struct ccd_config *config,
		    const char *name);

/* Take the options anew: those of a stopped camera, and those of the images. */
int ccd_source_set_up(struct ccd_source *s);
int ccd_source_reload(struct ccd_source *s);

/* Start the camera. With @single, it exposes no frame after the first. */
int ccd_source_start(struct ccd_source *s, bool single);

/*
 * A caller that has set the reader's deferral owes ccd_source_confirm() for the image.
 * Return: 1, or 0 at the end, or an error. After -EAGAIN the caller can ask again.
 */
int ccd_source_next(struct ccd_source *s);

/* Return: 1, or 0 if the image's frame is bad and has been counted as lost, or an error. */
int ccd_source_confirm(struct ccd_source *s);

/* Return: as iiodev_close(). */
int ccd_source_close(struct ccd_source *s);

#endif
