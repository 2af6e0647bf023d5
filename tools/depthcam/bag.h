/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Depth pictures as a ROS 2 bag.
 */
#ifndef DEPTHCAM_BAG_H
#define DEPTHCAM_BAG_H

#include <lib/cli/options.h>

#include "mcap-recorder.h"

/* It must last until the program ends. */
struct bag {
	struct mcap_recorder recorder;
	struct mcap_chunk chunk;
};

extern const struct opt bag_options[];

/* It is fatal if the options do not suit a bag; or, unless @has_bag, if they need one. */
void bag_check_options(bool has_bag);

void bag_open(struct bag *bag, const char *name);
/* Add the tool's present @picture. */
void bag_write(struct bag *bag, const struct opto_depth *picture);
void bag_finish(struct bag *bag);

#endif
