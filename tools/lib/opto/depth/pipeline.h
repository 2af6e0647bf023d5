/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * From exposures to pictures of distance and amplitude.
 *
 * A picture is made of one sum of exposures, or of two if even and odd frames have different
 * settings. The exposure that completes it is never stored: each of its strips goes from the
 * checksum to the distances at once.
 */
#ifndef LIBOPTO_DEPTH_PIPELINE_H
#define LIBOPTO_DEPTH_PIPELINE_H

#include "calibration-set.h"
#include "meter.h"
#include "refine.h"
#include "unwrap.h"

struct pipeline {
	struct source source;
	struct calibration_set calibrations;
	/* Of the even frames, and of the odd ones if they are paired */
	struct exposure_sum sum[2];
	struct unwrapper unwrapper;
	struct refiner refiner;

	/* The caller can set these. A trial is made of one frame or pair, whatever the average. */
	bool is_metered, is_trial;
	struct meter meter;

	/* The picture last made, and how many there have been */
	struct depth_picture picture;
	u64 pictures;
};

/* This is as source_open(). */
int pipeline_open(struct context *ctx, struct pipeline *p, const struct depth_config *config,
		  const char *name);

/* Take the options anew, and drop any picture that is half made. */
int pipeline_reload(struct pipeline *p);

/* Return: 1, or 0 at the end, or an error. After -EAGAIN the caller can ask again. */
int pipeline_next(struct pipeline *p);

/* Once the reading is over: it is an error if there was no picture. */
int pipeline_finish(struct pipeline *p);

void pipeline_close(struct pipeline *p);

#endif
