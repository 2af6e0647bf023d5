/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A camera calibration as OpenCV and ROS save it, in YAML or JSON.
 */
#ifndef DEPTHCAM_LENS_FILE_H
#define DEPTHCAM_LENS_FILE_H

#include "lens.h"

struct lens_file {
	struct lens lens;
	bool has_matrix, has_distortion;
	/* The size of the pictures that the lens was calibrated on; 0 if not told */
	int width, height;
};

/* Anything wrong with the file is fatal. */
void lens_file_read(struct lens_file *file, const char *name);

#endif
