// SPDX-License-Identifier: GPL-2.0-only

#include "cli.h"
#include "frames.h"
#include "iiodev.h"

/* Beyond the time that a frame should take */
#define SPARE_MS	20000

static struct iio_buffer *buffer;
static size_t used, available;

static size_t fill_from_device(struct frame_reader *reader, u8 *data, size_t size)
{
	if (used == available) {
		available = iiodev_refill();
		used = 0;
	}

	size = min(size, available - used);
	memcpy(data, (u8 *)iio_buffer_start(buffer) + used, size);
	used += size;

	return size;
}

bool frames_device_is_extended(void)
{
	return iiodev_offers("frame_version", "2");
}

void frames_require_extended(const char *what)
{
	iiodev_require_attr("frame_version", what);
	if (!frames_device_is_extended())
		die("%s needs version 1.1 of the FPGA core: build the bitstream anew", what);
}

void frames_open_device(struct frame_reader *reader, double seconds)
{
	u32 frame_bytes = iiodev_read_number(NULL, "frame_bytes");
	/* Blocks that divide a frame give the last one without waiting for another. */
	u32 block = min(frame_bytes & -frame_bytes, (u32)OPTO_MAX_BLOCK);

	reader->name = "the sensor";
	reader->fill = fill_from_device;
	used = 0;
	available = 0;

	iio_channel_enable(iiodev_channel("intensity0"));
	/* libiio gives iiod half of the time-out. */
	buffer = iiodev_start(block / sizeof(u16), 2, seconds ? 2200 * seconds + SPARE_MS : 0);
}
