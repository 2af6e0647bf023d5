// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "frames-iio.h"

/* Beyond the time that two frames should take */
#define SPARE_MS	20000

static ssize_t fill_from_device(struct frame_reader *reader, u8 *data, size_t size)
{
	if (reader->used == reader->available) {
		ssize_t got = iiodev_refill(reader->dev);

		if (got < 0)
			return got;

		reader->available = got;
		reader->used = 0;
	}

	size = min(size, reader->available - reader->used);
	memcpy(data, iiodev_data(reader->dev) + reader->used, size);
	reader->used += size;

	return size;
}

int frames_open_device(struct frame_reader *reader, struct iiodev *dev, double seconds)
{
	struct stream_plan plan = {
		.blocks = 2,
		.timeout_ms = seconds ? 2 * 1000 * seconds + SPARE_MS : 0,
		.long_gaps = !seconds || seconds > 1,
	};
	size_t block;
	double number;
	int ret;

	ret = iiodev_read_number(dev, NULL, "frame_bytes", &number);
	if (ret)
		return ret;

	ret = iiodev_enable_channel(dev, "intensity0", true);
	if (ret)
		return ret;

	reader->name = "the sensor";
	reader->fill = fill_from_device;
	reader->dev = dev;
	reader->frame_bytes = number;
	reader->used = 0;
	reader->available = 0;
	frames_restart(reader);

	/* Blocks that divide a frame give the last one without waiting for another. */
	block = min(reader->frame_bytes & -reader->frame_bytes, (size_t)OPTO_MAX_BLOCK);
	plan.samples = block / sizeof(u16);

	return iiodev_start(dev, &plan);
}
