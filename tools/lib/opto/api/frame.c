// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "frame.h"

void tally_frames(struct opto *handle, const struct frame_reader *reader, u64 others)
{
	struct opto_tally *tally = &handle->progress.tally;

	tally->damaged = reader->damaged;
	tally->missing = reader->missing;
	tally->lost = frames_lost(reader) + others;
}

void describe_frame(struct opto *handle, const struct frame *frame, size_t size)
{
	handle->frame = (struct opto_frame) {
		.stamp = &handle->stamp,
		.size = size,
		.start_s = frame_seconds(frame, frame->header.ticks),
		.stalled_s = frame_seconds(frame, frame->trailer.stalled_ticks),
		.has_stalled = !!(frame->trailer.status & OPTO_FRAME_STALLED),
		.adc_bits = frame->set[OPTO_SET_ADC_BITS],
		.adc_latency = frame->set[OPTO_SET_ADC_LATENCY],
	};
}

static int require_frame(struct opto *handle)
{
	if (!handle->kind->copy_frame)
		return ctx_bad_option(&handle->ctx,
				      "that takes a raw depth camera or a CCD camera, and this is %s",
				      handle->kind->name);

	return handle_require_result(handle, handle->kind, RESULT_SINGLE);
}

const struct opto_frame *opto_frame(struct opto *handle)
{
	return require_frame(handle) ? NULL : &handle->frame;
}

int opto_copy_frame(struct opto *handle, size_t offset, size_t count, void *bytes)
{
	size_t size = handle->frame.size;
	int ret;

	ret = require_frame(handle);
	if (ret)
		return ret;

	if (offset > size || count > size - offset)
		return ctx_error(&handle->ctx, -ERANGE,
				 "the frame has %zu bytes, and not %zu from byte %zu on", size,
				 count, offset);

	return handle->kind->copy_frame(handle, offset, count, bytes);
}
