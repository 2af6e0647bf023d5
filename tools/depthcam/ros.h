/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The messages of ROS 2's sensor_msgs that a depth camera gives: their schemas, and their CDR.
 */
#ifndef DEPTHCAM_ROS_H
#define DEPTHCAM_ROS_H

#include <lib/opto/libopto.h>

#include "mcap-records.h"

enum ros_type { ROS_IMAGE, ROS_CAMERA_INFO, ROS_POINT_CLOUD, ROS_TYPES };

extern const struct mcap_schema ros_schemas[ROS_TYPES];

/* What each of these messages starts with */
struct ros_heading {
	u64 time_ns;
	const char *frame_id;
	u32 width, height;
};

void ros_put_image(struct bytes *b, const struct ros_heading *h, const char *encoding,
		   const void *pixels, size_t pixel_size);
void ros_put_camera_info(struct bytes *b, const struct ros_heading *h,
			 const struct opto_lens *lens);
/* @xyz has three floats for each pixel. */
void ros_put_points(struct bytes *b, const struct ros_heading *h, const float *xyz);

#endif
