// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/vector/vector.h>

#include "cut.h"
#include "stored.h"

#define BYTES_A_SUM	(32 * 1024)

/* Some of a stored frame's bytes, and their place in it */
struct span {
	u8 *bytes;
	size_t offset, count;
};

/* What follows the padding of a frame that has been cut */
struct ending {
	struct cut_record record;
	struct opto_trailer trailer;
};

static bool is_cut(const struct image *im)
{
	struct box window = image_window(im);

	return im->shown.width < window.width || im->shown.height < window.height;
}

size_t stored_size(const struct image *im)
{
	return is_cut(im) ? cut_frame_bytes(im->frame) : im->frame->set[OPTO_SET_FRAME_BYTES];
}

/* Give @out those of the @len bytes at @offset that fall within it. */
static void overlay(struct span out, size_t offset, const void *bytes, size_t len)
{
	size_t from = max(offset, out.offset), to = min(offset + len, out.offset + out.count);

	if (from < to)
		memcpy(out.bytes + (from - out.offset), (const u8 *)bytes + (from - offset),
		       to - from);
}

/* Give @out the frame's own bytes up to the offset @end, and zeros from there. */
static int copy_up_to(const struct frame *frame, size_t end, struct span out)
{
	size_t len = out.offset < end ? min(end - out.offset, out.count) : 0;
	const void *part = len ? frame_part(frame, out.offset, len, out.bytes) : out.bytes;

	if (!part)
		return -EIO;

	if (part != out.bytes)
		memcpy(out.bytes, part, len);
	memset(out.bytes + len, 0, out.count - len);

	return 0;
}

/* This leaves the old checksum in the trailer. */
static int copy_with_cut(const struct image *im, struct span out)
{
	const struct frame *frame = im->frame;
	const struct ending ending = {
		{
			CUT_MAGIC, im->shown.x, image_first_row(im), im->shown.width,
			(im->shown.height - 1) * im->pitch + im->binning,
		},
		frame->trailer,
	};
	struct opto_header header = frame->header;
	size_t size = cut_frame_bytes(frame);
	int ret;

	ret = copy_up_to(frame, frame->set[OPTO_SET_FRAME_BYTES] - OPTO_TRAILER_BYTES, out);
	if (ret)
		return ret;

	header.settings[OPTO_SET_FRAME_BYTES] = size;
	overlay(out, 0, &header, frame_samples_offset(frame));
	overlay(out, size - sizeof(ending), &ending, sizeof(ending));

	return 0;
}

/* Give @out the checksum of all that comes before the offset @end. */
static int renew_checksum(const struct image *im, size_t end, struct span out)
{
	u8 bytes[BYTES_A_SUM] __aligned(64);
	struct checksum c = { };

	for (size_t at = 0; at < end; at += sizeof(bytes)) {
		struct span part = { bytes, at, min(end - at, sizeof(bytes)) };
		int ret = copy_with_cut(im, part);

		if (ret)
			return ret;

		vector_fastest()->checksum(&c, bytes, part.count / sizeof(u64));
	}

	overlay(out, end, (u64 []) { c.sum, c.sum_of_sums }, 2 * sizeof(u64));

	return 0;
}

int stored_copy(const struct image *im, size_t offset, size_t count, void *bytes)
{
	size_t size = stored_size(im);
	size_t checksum_at = size - OPTO_TRAILER_BYTES + offsetof(struct opto_trailer, sum);
	struct span out = { bytes, offset, count };
	int ret;

	if (!is_cut(im))
		return copy_up_to(im->frame, size, out);

	ret = copy_with_cut(im, out);
	if (ret || offset + count <= checksum_at)
		return ret;

	return renew_checksum(im, checksum_at, out);
}
