// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include <lib/opto/vector/vector.h>

#include "frames.h"

/* A frame in its file is summed in parts that stay in the CPU's cache. */
#define PART_BYTES	(128 * 1024)
/* The checksum covers all of a frame but itself. */
#define CHECKSUM_BYTES	(2 * sizeof(u64))

/* @c has the frame's first words. Add those that follow, up to the offset @end. */
static int sum_up_to(const struct frame *frame, size_t end, struct checksum *c, void *spare)
{
	const struct vector_ops *vector = vector_fastest();

	for (size_t at = c->words * sizeof(u64); at < end; at += PART_BYTES) {
		size_t len = min(end - at, (size_t)PART_BYTES);
		const void *part = frame_part(frame, at, len, spare);

		if (!part)
			return -EIO;

		vector->checksum(c, part, len / sizeof(u64));
	}

	return 0;
}

static int compare(const struct frame *frame, const struct checksum *samples, void *spare)
{
	struct checksum all = { };
	int ret;

	ret = sum_up_to(frame, frame_samples_offset(frame), &all, spare);
	if (ret)
		return ret;

	checksum_append(&all, samples);

	ret = sum_up_to(frame, frame->set[OPTO_SET_FRAME_BYTES] - CHECKSUM_BYTES, &all, spare);
	if (ret)
		return ret;

	return frame->trailer.sum == all.sum && frame->trailer.sum_of_sums == all.sum_of_sums;
}

int frame_checksum_fits(const struct frame *frame, const struct checksum *samples)
{
	void *spare = NULL;
	int ret;

	if (!frame->bytes) {
		spare = malloc(PART_BYTES);
		if (!spare)
			return ctx_no_memory(frame->reader->ctx);
	}

	ret = compare(frame, samples, spare);
	free(spare);

	return ret;
}
