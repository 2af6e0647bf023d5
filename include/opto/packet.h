/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The packets in which an FPGA core's stream lies in the ring, and crosses the SPI link.
 *
 * A packet holds one page of the stream, taken as 16-bit samples. Each is replaced by its
 * difference from the fourth before it, which came from the same output of the sensor. That
 * wraps at 2^16 and goes on across pages, and a capture begins with four samples of 0.
 *
 * A group is a code of 4 bits, and then 16 differences in two's complement. The code is their
 * width, except that 15 means 16. All bits are in little-endian order. After a page's groups
 * come zeros and a CRC of all before it, which make the packet whole words of the link.
 */
#ifndef OPTO_PACKET_H
#define OPTO_PACKET_H

#include <opto/link.h>

#ifndef __KERNEL__
#include <endian.h>
#include <linux/types.h>

#define cpu_to_le16	htole16
#endif

#define OPTO_PACKET_LANES		4
#define OPTO_PACKET_CODE_BITS		4
#define OPTO_PACKET_GROUP_SAMPLES	16
#define OPTO_PACKET_GROUPS		128
/* Of a page in which no group is any narrower */
#define OPTO_PACKET_MOST_BYTES		4168

/* The last sample of each lane; all are 0 at first. */
struct opto_unpacker {
	u16 last[OPTO_PACKET_LANES];
};

/* Return: at least 25 bits from bit @at on. This reads four bytes, for which the CRC makes room. */
static inline u32 opto_packet_bits(const u8 *packet, u32 at)
{
	return opto_link_get32(packet + at / 8) >> at % 8;
}

static inline u32 opto_packet_width(const u8 *packet, u32 at)
{
	u32 code = opto_packet_bits(packet, at) & GENMASK(OPTO_PACKET_CODE_BITS - 1, 0);

	return code == 15 ? 16 : code;
}

/**
 * opto_packet_check() - find the end of a packet, and check its CRC
 * @packet: where it begins
 * @len: how many bytes there are
 *
 * Return: its length, 0 if it goes on past @len, or -EBADMSG.
 */
static inline int opto_packet_check(const u8 *packet, u32 len)
{
	u32 at = 0, bytes, group;

	for (group = 0; group < OPTO_PACKET_GROUPS; group++) {
		if (at / 8 + sizeof(u32) > len)
			return 0;

		at += OPTO_PACKET_CODE_BITS +
		      OPTO_PACKET_GROUP_SAMPLES * opto_packet_width(packet, at);
	}

	bytes = DIV_ROUND_UP(at / 8 + OPTO_LINK_CRC_BYTES, OPTO_LINK_WORD_BYTES) *
		OPTO_LINK_WORD_BYTES;
	if (bytes > len)
		return 0;

	return opto_link_crc_fits(packet, bytes - OPTO_LINK_CRC_BYTES) ? (int)bytes : -EBADMSG;
}

/* Return: the number in two's complement that has @width bits from bit @at on. */
static inline u32 opto_packet_difference(const u8 *packet, u32 at, u32 width)
{
	u32 sign = (1U << width) >> 1, mask = (1U << width) - 1;

	return ((opto_packet_bits(packet, at) & mask) ^ sign) - sign;
}

/* Turn the next @packet, which opto_packet_check() has passed, into its @page. */
static inline void opto_unpack(struct opto_unpacker *unpacker, const u8 *packet, void *page)
{
	/* In an array, the compiler would keep these in memory. Only their low halves count. */
	u32 a = unpacker->last[0], b = unpacker->last[1];
	u32 c = unpacker->last[2], d = unpacker->last[3];
	u32 at = 0, group, i;
	__le16 *sample = page;

	for (group = 0; group < OPTO_PACKET_GROUPS; group++) {
		u32 width = opto_packet_width(packet, at);

		at += OPTO_PACKET_CODE_BITS;
		for (i = 0; i < OPTO_PACKET_GROUP_SAMPLES; i += OPTO_PACKET_LANES) {
			a += opto_packet_difference(packet, at, width);
			b += opto_packet_difference(packet, at + width, width);
			c += opto_packet_difference(packet, at + 2 * width, width);
			d += opto_packet_difference(packet, at + 3 * width, width);
			at += OPTO_PACKET_LANES * width;

			*sample++ = cpu_to_le16(a);
			*sample++ = cpu_to_le16(b);
			*sample++ = cpu_to_le16(c);
			*sample++ = cpu_to_le16(d);
		}
	}

	*unpacker = (struct opto_unpacker) { { a, b, c, d } };
}

#endif
