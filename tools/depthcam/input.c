// SPDX-License-Identifier: GPL-2.0-only

#include "input.h"

const struct opt camera_options[] = {
	{ .device_group = "device" },
	{ .device_group = "connection" },
	{ }
};

const struct opt source_options[] = {
	{ .device_group = "lens" },
	{ .device_group = "array" },
	{ }
};

const struct opt pipeline_options[] = {
	{ .device_group = "distances" },
	{ .group = source_options },
	{ }
};
