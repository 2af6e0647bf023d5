/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From exposures to pictures of distance and amplitude.
 */
#ifndef DEPTHCAM_PIPELINE_H
#define DEPTHCAM_PIPELINE_H

#include "calibration.h"

#define MAX_CALIBRATIONS	2

struct pipeline {
	struct source source;
	struct calibration calibration[MAX_CALIBRATIONS];
	struct phasors sum[2];
	/* Whether each calibration's caveats have been given */
	bool calibration_checked[MAX_CALIBRATIONS];
	/* Over all pictures: pixels bright enough at two frequencies, and those that disagreed */
	u64 unwrapped, disagreeing;

	/* The picture last made */
	struct window w;
	size_t pixels;
	u64 pictures;
	/* Radial or, if @z, along the axis; 0 where invalid */
	u16 *mm;
	bool z;
	u16 *amplitude;
	/* Once pipeline_rays() has been called */
	float *rays;
};

extern const struct opt pipeline_options[];

/* @name is NULL for the camera. */
void pipeline_open(struct pipeline *p, const char *name);
bool pipeline_next(struct pipeline *p);
const float *pipeline_rays(struct pipeline *p, const char *needed_for);
/* It is fatal if there was no picture. Return: the exit status. */
int pipeline_close(struct pipeline *p);

#endif
