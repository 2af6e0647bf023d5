/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The kernel's crc_itu_t() and crc32_le(), for headers that drivers and tools share.
 */
#ifndef OPTO_CRC_H
#define OPTO_CRC_H

#include <opto/types.h>

#ifdef __KERNEL__

#include <linux/crc-itu-t.h>
#include <linux/crc32.h>

#else

/* x^16 + x^12 + x^5 + 1 is sparse enough to take a byte in three shifts. */
static inline u16 crc_itu_t(u16 crc, const u8 *data, size_t len)
{
	while (len--) {
		u8 x = (crc >> 8) ^ *data++;

		x ^= x >> 4;
		crc = (crc << 8) ^ (x << 12) ^ (x << 5) ^ x;
	}

	return crc;
}

static inline u32 crc32_le(u32 crc, const u8 *data, size_t len)
{
	while (len--) {
		crc ^= *data++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
	}

	return crc;
}

#endif /* __KERNEL__ */

#endif
