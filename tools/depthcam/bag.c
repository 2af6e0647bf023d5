// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/device.h>
#include <lib/cli/json.h>

#include "bag.h"
#include "colour.h"
#include "ros.h"

#define USUAL_FRAME_ID	"depth_optical_frame"
#define MAX_FRAME_ID	255
/* From one frame to the next, at the camera's default rate */
#define USUAL_PERIOD_NS	(20 * NSEC_PER_MSEC)

/* In the order in which bag_write() gives their messages */
static const struct mcap_channel channels[] = {
	{ "/depth/camera_info", ROS_CAMERA_INFO },
	{ "/depth/image_raw", ROS_IMAGE },
	{ "/depth/status", ROS_IMAGE },
	{ "/amplitude/image_raw", ROS_IMAGE },
	{ "/depth/points", ROS_POINT_CLOUD },
};

static const struct mcap_contents contents = {
	ros_schemas, channels, ROS_TYPES, ARRAY_SIZE(channels),
};

static const char *frame_id;

const struct opt bag_options[] = {
	{ "frame-id", 0, "NAME", "of a bag's messages (default " USUAL_FRAME_ID ")",
	  .string = &frame_id },
	{ }
};

static bool is_utf8(const char *text)
{
	json_t *string = json_string(text);
	bool is_valid = string;

	json_decref(string);

	return is_valid;
}

void bag_check_options(bool has_bag)
{
	if (frame_id && !has_bag)
		die_usage("--frame-id is for -o FILE.mcap");
	if (!has_bag)
		return;

	if (!option_given("lens"))
		die_usage("a bag needs --lens, since ROS takes depth along the camera's axis");
	if (option_given("radial"))
		die_usage("--radial cannot go into a bag, since ROS takes depth along the camera's axis");

	frame_id = frame_id ?: USUAL_FRAME_ID;
	if (!*frame_id || strlen(frame_id) > MAX_FRAME_ID || !is_utf8(frame_id))
		die_usage("--frame-id takes 1 to %d bytes of UTF-8", MAX_FRAME_ID);
}

void bag_open(struct bag *bag, const char *name)
{
	mcap_recorder_open(&bag->recorder, name, &contents);
}

/* A player could not tell pictures apart that all had the time 0. */
static u64 time_of(const struct opto_stamp *stamp)
{
	if (stamp->timestamp_ns > 0)
		return stamp->timestamp_ns;

	if (stamp->sequence)
		caveat_once("the input has no times, so the bag's are those of 50 frames a second from 0");

	return stamp->sequence * USUAL_PERIOD_NS;
}

void bag_write(struct bag *bag, const struct opto_depth *picture)
{
	const struct ros_heading h = {
		time_of(picture->stamp), frame_id, picture->width, picture->height,
	};
	size_t points_size = depth_pixels(picture) * 3 * sizeof(float);
	struct mcap_chunk *chunk = &bag->chunk;
	float *points = xcalloc(points_size, 1);

	checked(opto_copy_points(device(), points, points_size));

	mcap_begin_chunk(chunk, h.time_ns, picture->stamp->sequence);
	ros_put_camera_info(mcap_next_message(chunk), &h, picture->lens);
	ros_put_image(mcap_next_message(chunk), &h, "16UC1", picture->mm, sizeof(u16));
	ros_put_image(mcap_next_message(chunk), &h, "mono8", picture->status, sizeof(u8));
	ros_put_image(mcap_next_message(chunk), &h, "mono16", picture->amplitude, sizeof(u16));
	ros_put_points(mcap_next_message(chunk), &h, points);
	mcap_end_chunk(chunk);
	free(points);

	mcap_recorder_add(&bag->recorder, chunk);
}

void bag_finish(struct bag *bag)
{
	mcap_recorder_finish(&bag->recorder);
}
