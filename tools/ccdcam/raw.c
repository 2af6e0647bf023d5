// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/library.h>
#include <lib/opto/ccd/cut.h>
#include <lib/opto/vector/vector.h>

#include "raw.h"

#define BYTES_A_WRITE	(256 * 1024)

struct raw_file {
	struct outfile *out;
	/* Of what has been written */
	struct checksum checksum;
};

static void put(struct raw_file *file, const void *bytes, size_t len)
{
	vector_fastest()->checksum(&file->checksum, bytes, len / sizeof(u64));
	outfile_write(file->out, bytes, len);
}

static void copy(struct raw_file *file, const struct frame *frame, size_t at, size_t end)
{
	static u8 spare[BYTES_A_WRITE];

	for (; at < end; at += sizeof(spare)) {
		size_t len = min(end - at, sizeof(spare));
		const void *part = frame_part(frame, at, len, spare);

		or_die(part ? 0 : -EIO);
		put(file, part, len);
	}
}

static void write_with_cut(struct raw_file *file, const struct image *im)
{
	static const u8 zeros[OPTO_MIN_BLOCK];
	const struct frame *frame = im->frame;
	struct cut_record record = {
		CUT_MAGIC, im->shown.x, image_first_row(im), im->shown.width,
		(im->shown.height - 1) * im->pitch + im->binning,
	};
	size_t record_at = cut_frame_bytes(frame) - OPTO_TRAILER_BYTES - sizeof(record);
	size_t kept = min(record_at, (size_t)frame->set[OPTO_SET_FRAME_BYTES] - OPTO_TRAILER_BYTES);
	struct opto_header header = frame->header;

	header.settings[OPTO_SET_FRAME_BYTES] = cut_frame_bytes(frame);
	put(file, &header, frame_samples_offset(frame));
	copy(file, frame, frame_samples_offset(frame), kept);
	put(file, zeros, record_at - kept);
	put(file, &record, sizeof(record));
	put(file, &frame->trailer, offsetof(struct opto_trailer, sum));

	outfile_write(file->out, (u64 []) { file->checksum.sum, file->checksum.sum_of_sums },
		      2 * sizeof(u64));
}

void raw_write(const struct image *im, struct outfile *out)
{
	struct box window = image_window(im);
	struct raw_file file = { .out = out };

	if (im->shown.width < window.width || im->shown.height < window.height)
		write_with_cut(&file, im);
	else
		copy(&file, im->frame, 0, im->frame->set[OPTO_SET_FRAME_BYTES]);
}
