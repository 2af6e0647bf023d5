// SPDX-License-Identifier: GPL-2.0-only

#include <lib/iiodev.h>

#include "camera.h"

/* A flush and a read-out through one output, at a tenth of the fastest clock */
#define READ_OUT_SECONDS	10

static const char *uri, *device;

const struct opt camera_connection_options[] = {
	{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20", .string = &uri },
	{ "device", 'd', "NAME", "which camera, by label or as iio:deviceN", .string = &device },
	{ }
};

void camera_open(void)
{
	iiodev_open(uri, "kai29050", device);
}

void camera_start(struct frame_reader *reader, bool external)
{
	double exposure = iiodev_read_number("intensity0", "integration_time");

	frames_open_device(reader, external ? 0 : exposure + READ_OUT_SECONDS);
}
