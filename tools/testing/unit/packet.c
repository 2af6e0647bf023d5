// SPDX-License-Identifier: GPL-2.0-only
/*
 * The drivers' unpacker, against a plain packer that is written from the format's description.
 */

#include <opto/packet.h>

#include "unit.h"

#define SAMPLES_A_PAGE	(OPTO_LINK_PAGE_BYTES / 2)

struct packed {
	/* The four samples before the page, and then the page */
	u16 samples[4 + SAMPLES_A_PAGE];
	u8 bytes[OPTO_PACKET_MOST_BYTES];
	u32 bits, len;
};

static void put_bits(struct packed *p, u32 value, int bits)
{
	for (int i = 0; i < bits; i++, p->bits++)
		p->bytes[p->bits / 8] |= (value >> i & 1) << p->bits % 8;
}

/* Follow the page in @p with one whose groups have widths of @least to @most bits. */
static void pack_random_page(struct packed *p, int least, int most)
{
	u16 *sample = p->samples + 4;

	memmove(p->samples, p->samples + SAMPLES_A_PAGE, 4 * sizeof(u16));
	memset(p->bytes, 0, sizeof(p->bytes));
	p->bits = 0;

	for (int group = 0; group < SAMPLES_A_PAGE / 16; group++) {
		int code = random_in(least, most), width = code == 15 ? 16 : code;

		put_bits(p, code, 4);
		for (int i = 0; i < 16; i++, sample++) {
			int difference = random_in(0, (1 << width) - 1) - (1 << width) / 2;

			put_bits(p, difference, width);
			*sample = sample[-4] + difference;
		}
	}

	while (p->bits % 64 != 32)
		put_bits(p, 0, 1);
	put_bits(p, opto_link_crc(p->bytes, p->bits / 8), 32);
	p->len = p->bits / 8;
}

/* The copy has no byte to spare, so that the sanitizer sees any read past its end. */
static u8 *exact_copy(const struct packed *p, u32 len)
{
	return memcpy(malloc(len), p->bytes, len);
}

static void pages_of_every_width_come_back_in_a_row(void **state)
{
	struct opto_unpacker unpacker = { };
	u16 page[SAMPLES_A_PAGE];
	struct packed p = { };

	for (int least = 0; least <= 15; least++) {
		for (int most = least; most <= 15; most++) {
			u8 *packet;

			pack_random_page(&p, least, most);
			packet = exact_copy(&p, p.len);
			assert_int_equal(opto_packet_check(packet, p.len), p.len);
			assert_int_equal(opto_packet_check(p.bytes, sizeof(p.bytes)), p.len);

			opto_unpack(&unpacker, packet, page);
			assert_memory_equal(page, p.samples + 4, sizeof(page));
			free(packet);
		}
	}

	assert_int_equal(p.len, OPTO_PACKET_MOST_BYTES);
}

static void a_packet_that_is_cut_anywhere_asks_for_more(void **state)
{
	struct packed p = { };

	pack_random_page(&p, 0, 6);

	for (u32 len = 1; len < p.len; len++) {
		u8 *packet = exact_copy(&p, len);

		assert_int_equal(opto_packet_check(packet, len), 0);
		free(packet);
	}
}

static void no_wrong_bit_passes(void **state)
{
	struct packed p = { };

	pack_random_page(&p, 0, 4);

	for (u32 bit = 0; bit < p.bits; bit++) {
		p.bytes[bit / 8] ^= BIT(bit % 8);
		assert_int_equal(opto_packet_check(p.bytes, sizeof(p.bytes)), -EBADMSG);
		assert_true(opto_packet_check(p.bytes, p.len) <= 0);
		p.bytes[bit / 8] ^= BIT(bit % 8);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pages_of_every_width_come_back_in_a_row),
		cmocka_unit_test(a_packet_that_is_cut_anywhere_asks_for_more),
		cmocka_unit_test(no_wrong_bit_passes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
