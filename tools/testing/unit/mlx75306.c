// SPDX-License-Identifier: GPL-2.0-only
/*
 * The protocol code, against frames built bit by bit from the data sheet.
 */

#include <math.h>

#include <opto/mlx75306-frame.h>

#include "unit.h"

struct built {
	struct mlx75306_settings set;
	struct mlx75306_link link;
	u8 pixel[145];
	u8 rx[200];
	unsigned int bit;
};

static void put(struct built *b, unsigned int value, int bits)
{
	while (bits--) {
		b->rx[b->bit / 8] |= (value >> bits & 1) << (7 - b->bit % 8);
		b->bit++;
	}
}

static void put_pixel(struct built *b, int n, int code)
{
	put(b, code, b->set.bits);
	b->pixel[n] = code << (8 - b->set.bits);
}

static void seal(struct built *b, unsigned int len)
{
	u16 crc = crc_itu_t(MLX75306_CRC_SEED, b->rx, len - 2);

	b->rx[len - 2] = crc >> 8;
	b->rx[len - 1] = crc & 0xff;
}

/* Return: the frame's length. */
static unsigned int build(struct built *b, int bits, int start, int end)
{
	int top = bits == 2 ? 2 : (1 << bits) - 1, sum = 0, count = abs(end - start) + 1;

	*b = (struct built) {
		.set = { .bits = bits, .first = min(start, end), .last = max(start, end),
			 .reverse = start > end },
		.link = { .previous = { 0xb8, 0x13, 0x8c }, .counter = random_in(16, 31),
			  .frame = random_in(0, 255), .thresholds = random_in(0, 255) },
	};

	put(b, 0xe0 | b->link.counter, 8);
	put(b, 0xb8138c, 24);
	put(b, start << 8 | end, 16);
	if (bits <= 2)
		put(b, b->link.thresholds, 8);
	put(b, bits == 8 ? 0xf2 : bits == 4 ? 0xb2 : bits == 2 ? 0x72 : 0x32, 8);
	put(b, b->link.frame, 8);
	if (bits == 8)
		put(b, 136U << 24 | random_in(0, 5) << 16 | random_in(250, 255) << 8 |
		    random_in(125, 130), 32);

	put_pixel(b, 1, bits >= 4 ? random_in(150, 250) >> (8 - bits) : random_in(0, top));
	for (int i = 0, n = start; i < count; i++, n += start < end ? 1 : -1) {
		put_pixel(b, n, random_in(0, top));
		sum += b->pixel[n];
	}
	put_pixel(b, 144, random_in(0, top));
	put(b, 0, -b->bit % 8);
	put(b, clamp(lround((double)sum / count) + random_in(-1, 1), 0, 255), 8);

	seal(b, b->bit / 8 + 2);

	return b->bit / 8 + 2;
}

static enum mlx75306_fault verify(struct built *b)
{
	struct mlx75306_frame frame;

	return mlx75306_verify(&b->link, &b->set, b->rx, &frame);
}

static void crc_examples(void **state)
{
	u8 many[256];

	memset(many, 'A', sizeof(many));
	assert_int_equal(crc_itu_t(MLX75306_CRC_SEED, many, 0), 0x1d0f);
	assert_int_equal(crc_itu_t(MLX75306_CRC_SEED, many, 1), 0x9479);
	assert_int_equal(crc_itu_t(MLX75306_CRC_SEED, (const u8 *)"123456789", 9), 0xe5cc);
	assert_int_equal(crc_itu_t(MLX75306_CRC_SEED, many, 256), 0xe938);
}

static void full_lengths(void **state)
{
	assert_int_equal(mlx75306_frame_len(8, 2, 143), 159);
	assert_int_equal(mlx75306_frame_len(4, 2, 143), 83);
	assert_int_equal(mlx75306_frame_len(2, 2, 143), 48);
	assert_int_equal(mlx75306_frame_len(1, 2, 143), 30);
	assert_int_equal(mlx75306_frame_len(1, 9, 9), MLX75306_FRAME_MIN_LEN);
}

static void check_window(int bits, int start, int end)
{
	struct mlx75306_frame frame = { };
	struct built b;
	unsigned int len = build(&b, bits, start, end);
	/* Of the exact size, for the sanitizer */
	u8 *rx = memcpy(malloc(len), b.rx, len);

	assert_int_equal(mlx75306_frame_len(bits, b.set.first, b.set.last), len);
	assert_int_equal(mlx75306_verify(&b.link, &b.set, rx, &frame), MLX75306_OK);
	assert_memory_equal(frame.pixel, b.pixel, sizeof(b.pixel));
	assert_int_equal(frame.counter, b.link.frame);
	assert_int_equal(frame.has_temp, bits == 8);

	rx[random_in(0, len - 1)] ^= BIT(random_in(0, 7));
	assert_int_not_equal(mlx75306_parse(rx, len, bits, &frame), MLX75306_OK);
	free(rx);
}

static void every_window_at_every_resolution(void **state)
{
	for (int bits = 1; bits <= 8; bits *= 2)
		for (int start = 2; start <= 143; start++)
			for (int end = 2; end <= 143; end++)
				check_window(bits, start, end);
}

static void each_limit_under_a_good_crc(void **state)
{
	static const struct { int at, value, fault; } cases[] = {
		{ 0, 0xbf, MLX75306_FAULT_RESET }, { 0, 0xe3, MLX75306_FAULT_RESET },
		{ 0, 0x7f, MLX75306_FAULT_SANITY }, { 0, 0xdf, MLX75306_FAULT_SANITY },
		{ 1, 0xb4, MLX75306_FAULT_ECHO }, { 5, 142, MLX75306_FAULT_ECHO },
		{ 6, 0xb2, MLX75306_FAULT_STATUS }, { 6, 0xd2, MLX75306_FAULT_STATUS },
		{ 9, 6, MLX75306_FAULT_ADC }, { 10, 249, MLX75306_FAULT_ADC },
		{ 11, 124, MLX75306_FAULT_ADC }, { 11, 131, MLX75306_FAULT_ADC },
		{ 12, 139, MLX75306_FAULT_ZEBRA }, { 12, 140, MLX75306_OK },
		{ 12, 255, MLX75306_OK },
	};
	struct built b;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		build(&b, 8, 2, 143);
		b.rx[cases[i].at] = cases[i].value;
		seal(&b, 159);
		assert_int_equal(verify(&b), cases[i].fault);
	}

	for (int off = -2; off <= 2; off++) {
		build(&b, 8, 7, 7);
		b.rx[13] = 100;
		b.rx[15] = 100 + off;
		seal(&b, 18);
		assert_int_equal(verify(&b), abs(off) == 2 ? MLX75306_FAULT_AVERAGE : MLX75306_OK);
	}
}

static void junk_with_a_good_crc_stays_in_bounds(void **state)
{
	struct mlx75306_frame frame;
	int wrong_length = 0;
	struct built b;

	for (int i = 0; i < 100000; i++) {
		unsigned int len = random_in(2, 170);
		u8 *rx = malloc(len);

		for (unsigned int k = 0; k < len; k++)
			b.rx[k] = random_in(0, 255);
		b.rx[0] |= 0xe0;
		seal(&b, len);
		wrong_length += mlx75306_parse(memcpy(rx, b.rx, len), len, 1 << i % 4, &frame) ==
				MLX75306_FAULT_LENGTH;
		free(rx);
	}

	assert_in_range(wrong_length, 98000, 99900);
}

static void integration_times_are_nearest_and_in_range(void **state)
{
	for (u32 ns = 10000; ns <= 94400000; ns += ns < 94399000 ? random_in(1, 999) : 1) {
		u32 made = mlx75306_round_integration(ns);

		assert_in_range(made, 10000, 94400000);
		assert_in_range(abs((int)(made - ns)), 0, ns <= 5900000 ? 50 : 850);
		assert_int_equal(mlx75306_round_integration(made), made);
	}
}

static void timed_wait_covers_the_oscillator(void **state)
{
	struct mlx75306_timing t;
	u8 cmd[3];

	mlx75306_encode_integration(cmd, MLX75306_T_INT_MAX_NS);
	t = mlx75306_timing(cmd, 0, 0);
	assert_in_range(t.latest, 94399500 / 0.85, 94410000 / 0.85);
	assert_in_range(t.earliest, 94399500 / 1.15, 94410000 / 1.15);

	/* The longest timed exposure, read at 1 MHz, leaves a millisecond to spare. */
	mlx75306_encode_integration(cmd, MLX75306_T_INT_TIMED_MAX_NS);
	t = mlx75306_timing(cmd, 0, 0);
	assert_false(mlx75306_is_late(&t, 0, t.latest + 159 * 8000 + 1000000));
	assert_true(mlx75306_is_late(&t, 0, t.earliest + 10000001));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(crc_examples),
		cmocka_unit_test(full_lengths),
		cmocka_unit_test(every_window_at_every_resolution),
		cmocka_unit_test(each_limit_under_a_good_crc),
		cmocka_unit_test(junk_with_a_good_crc_stays_in_bounds),
		cmocka_unit_test(integration_times_are_nearest_and_in_range),
		cmocka_unit_test(timed_wait_covers_the_oscillator),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
