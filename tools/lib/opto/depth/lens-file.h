/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A camera calibration as OpenCV, ROS, Open3D and Kalibr save it, in YAML or JSON.
 */
#ifndef LIBOPTO_DEPTH_LENS_FILE_H
#define LIBOPTO_DEPTH_LENS_FILE_H

#include <lib/opto/base/context.h>

#include "lens.h"

struct lens_file {
	struct lens lens;
	bool has_matrix, has_distortion;
	/* The size of the pictures that the lens was calibrated on; 0 if not told */
	int width, height;
};

struct lens_request {
	const char *name;
	/* The size of the pictures, which picks the camera from a file that has several */
	int width, height;
	/* The user gives the coefficients, so the file's need not be understood. */
	bool without_distortion;
};

int lens_file_read(struct context *ctx, struct lens_file *file, const struct lens_request *request);

#endif
