/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Bytes that are put together in memory. Numbers are little-endian, as the host's are.
 */
#ifndef DEPTHCAM_BYTES_H
#define DEPTHCAM_BYTES_H

#include <opto/types.h>

/* One that is all zeros is empty. Setting @len to 0 empties it, and keeps its room. */
struct bytes {
	u8 *data;
	size_t len, room;
};

void put_bytes(struct bytes *b, const void *data, size_t len);

#define put_number(b, type, value)	put_bytes(b, &(type) { value }, sizeof(type))

/* Fill in a number for which room has been left @at that place. */
#define set_number(b, at, type, value)	memcpy((b)->data + (at), &(type) { value }, sizeof(type))

#endif
