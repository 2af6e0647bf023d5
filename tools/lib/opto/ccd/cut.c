// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "cut.h"

static bool has_room(const struct frame *frame)
{
	size_t used = frame_samples_offset(frame) + frame->set[OPTO_SET_PAYLOAD_BYTES];

	return used + sizeof(struct cut_record) + OPTO_TRAILER_BYTES <=
	       frame->set[OPTO_SET_FRAME_BYTES];
}

int cut_read(const struct frame *frame, struct box *cut)
{
	size_t end = frame->set[OPTO_SET_FRAME_BYTES] - OPTO_TRAILER_BYTES;
	const struct cut_record *record;
	struct cut_record spare;

	if (!has_room(frame))
		return 0;

	record = frame_part(frame, end - sizeof(spare), sizeof(spare), &spare);
	if (!record)
		return -EIO;

	if (!memcmp(record->magic, CUT_MAGIC, sizeof(record->magic)))
		*cut = (struct box) { record->x, record->y, record->width, record->height };

	return 0;
}

size_t cut_frame_bytes(const struct frame *frame)
{
	return frame->set[OPTO_SET_FRAME_BYTES] + (has_room(frame) ? 0 : OPTO_MIN_BLOCK);
}
