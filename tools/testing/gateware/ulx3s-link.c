// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI bridge's commands, wires and watchdog, in the whole ULX3S designs.
 */

#include "link-host.h"

static void the_crc_is_that_of_zlib(void **state)
{
	assert_int_equal(opto_link_crc((const u8 *)"123456789", 9), 0xcbf43926);
}

static void registers_at_every_clock(void **state)
{
	static const u32 rates[] = { 1000000, 24000000, 25000000, 33333333, OPTO_LINK_MAX_HZ };
	struct host *h = *state;

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		h->hz = rates[i];
		assert_int_equal(host_read(h, OPTO_REG_ID), 0x4f500001);
		assert_int_equal(host_read(h, OPTO_REG_FEATURES), 12);
		host_write(h, OPTO_REG_HOLD, i % 2);
		assert_int_equal(host_read(h, OPTO_REG_HOLD), i % 2);
	}

	assert_int_equal(host_command(h, 0, 0, 0), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_READ, 0x1000, 0), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_WRITE, 0x0011, 0), OPTO_LINK_REFUSED);
}

static bool pattern_comes_through(struct host *h)
{
	host_pack(h, OPTO_LINK_PATTERN, 1024, 0);
	host_shift(h, 8 * (BLOCK_AT + 1024 + OPTO_LINK_CRC_BYTES));

	return opto_link_crc_fits(h->miso + BLOCK_AT, 1024);
}

static void the_pattern_needs_no_open_link_and_opens_none(void **state)
{
	struct host *h = *state;
	bool seen[256] = { };
	int values = 0;

	ulx3s_load(h->board, OPTO_SENSOR_MLX75024);
	assert_true(pattern_comes_through(h));
	assert_int_equal(host_status(h), OPTO_LINK_DONE);

	for (int i = 0; i < 1024; i++)
		seen[h->miso[BLOCK_AT + i]] = true;
	for (size_t i = 0; i < ARRAY_SIZE(seen); i++)
		values += seen[i];
	assert_in_range(values, 200, 256);

	assert_int_equal(host_command(h, OPTO_LINK_READ, OPTO_REG_ID, 0), OPTO_LINK_CLOSED);
}

static void miso_leaves_the_wires_9_ns_at_50_mhz_and_21_at_31(void **state)
{
	static const struct { u32 hz; s64 spare_ps; } clocks[] = {
		{ 50000000, 9000 }, { 31250000, 21000 },
	};
	struct host *h = *state;

	for (size_t i = 0; i < ARRAY_SIZE(clocks); i++) {
		h->hz = clocks[i].hz;
		h->board->wire_ps = clocks[i].spare_ps;
		assert_true(pattern_comes_through(h));

		h->board->wire_ps += 100;
		assert_false(pattern_comes_through(h));
	}
}

static void a_host_may_pause_after_each_word(void **state)
{
	struct host *h = *state;
	s64 before = h->board->now;

	h->board->word_bits = 32;
	h->board->word_gap_ps = 200000;
	assert_true(pattern_comes_through(h));
	assert_near(h->board->now - before, 265 * (640000 + 200000), 300000);
}

static void a_write_with_any_wrong_bit_or_cut_short_has_no_effect(void **state)
{
	struct host *h = *state;

	for (int bit = 0; bit < 8 * OPTO_LINK_COMMAND_BYTES; bit++) {
		host_pack(h, OPTO_LINK_WRITE, OPTO_REG_HOLD, 1);
		h->mosi[bit / 8] ^= BIT(bit % 8);
		host_shift(h, 8 * BLOCK_AT);
		assert_int_equal(host_status(h), OPTO_LINK_BAD_CRC);

		host_pack(h, OPTO_LINK_WRITE, OPTO_REG_HOLD, 1);
		host_shift(h, bit);
		assert_int_equal(host_read(h, OPTO_REG_HOLD), 0);
	}

	host_pack(h, OPTO_LINK_WRITE, OPTO_REG_HOLD, 1);
	host_shift(h, 8 * OPTO_LINK_COMMAND_BYTES);
	assert_int_equal(host_read(h, OPTO_REG_HOLD), 1);
}

static void another_chips_traffic_is_ignored(void **state)
{
	struct host *h = *state;

	host_pack(h, OPTO_LINK_WRITE, OPTO_REG_HOLD, 1);
	ulx3s_shift(h->board, h->mosi, h->miso, 8 * BLOCK_AT - 3, h->hz);

	/* MISO is left to its pull-up. */
	for (int i = 0; i < BLOCK_AT - 1; i++)
		assert_int_equal(h->miso[i], 0xff);
	assert_int_equal(host_read(h, OPTO_REG_HOLD), 0);
}

static void assert_stopped_until_opened(struct host *h, u8 status)
{
	assert_false(h->board->driven);
	assert_int_equal(host_command(h, OPTO_LINK_WRITE, OPTO_REG_CONTROL, 0), status);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 8, 0), status);
	assert_false(h->board->driven);

	assert_int_equal(host_command(h, OPTO_LINK_OPEN, 0, 0), OPTO_LINK_DONE);
	assert_false(host_read(h, OPTO_REG_STATUS) & OPTO_STATUS_RUNNING);
	assert_int_equal(host_acknowledge(h, 0), 0);
	host_stop(h);
}

static void run_into_the_light(struct host *h)
{
	for (int us = 0; !h->board->pins.tof.light; us++) {
		assert_in_range(us, 0, 10000);
		ulx3s_run(h->board, ULX3S_PS_PER_US);
	}
}

static void a_reload_or_a_lost_clock_darkens_the_pads_and_closes_the_link(void **state)
{
	struct host *h = *state;

	host_start_small_frames(h);
	run_into_the_light(h);
	ulx3s_lose_clock(h->board, true);
	ulx3s_run(h->board, 1);
	assert_int_equal(h->board->fpga->patterns | h->board->fpga->levels, 0);
	ulx3s_run(h->board, 10 * ULX3S_PS_PER_US);
	ulx3s_lose_clock(h->board, false);
	assert_stopped_until_opened(h, OPTO_LINK_CLOSED);

	host_start_small_frames(h);
	run_into_the_light(h);
	ulx3s_load(h->board, OPTO_SENSOR_MLX75024);
	assert_stopped_until_opened(h, OPTO_LINK_CLOSED);

	host_start_small_frames(h);
	free(host_take_frame(h));
	host_stop(h);
}

static void half_a_second_of_silence_stops_the_core(void **state)
{
	struct host *h = *state;

	host_start_small_frames(h);
	ulx3s_run(h->board, 10 * MS);
	host_acknowledge(h, 0);
	ulx3s_run(h->board, (OPTO_LINK_SILENCE_MS - 1) * MS);
	assert_true(h->board->driven);

	/* Noise on the wires is no sign of life. */
	host_pack(h, OPTO_LINK_READ, OPTO_REG_ID, 0);
	h->mosi[4] ^= 1;
	host_shift(h, 8 * BLOCK_AT);
	ulx3s_run(h->board, 2 * MS);
	assert_stopped_until_opened(h, OPTO_LINK_TIMED_OUT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_crc_is_that_of_zlib),
		TOF_TEST(registers_at_every_clock),
		TOF_TEST(the_pattern_needs_no_open_link_and_opens_none),
		TOF_TEST(miso_leaves_the_wires_9_ns_at_50_mhz_and_21_at_31),
		TOF_TEST(a_host_may_pause_after_each_word),
		TOF_TEST(a_write_with_any_wrong_bit_or_cut_short_has_no_effect),
		TOF_TEST(another_chips_traffic_is_ignored),
		TOF_TEST(a_reload_or_a_lost_clock_darkens_the_pads_and_closes_the_link),
		TOF_TEST(half_a_second_of_silence_stops_the_core),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
