// SPDX-License-Identifier: GPL-2.0-only
/*
 * The whole ULX3S designs towards their sensors, their ADCs and their SDRAM.
 */

#include "link-host.h"

/* Return: whether the board's samples are the bare core's. @status gets the trailer's. */
static bool capture_matches(struct host *h, u32 *status)
{
	bool same;
	u8 *frame;

	host_start(h);
	frame = host_take_frame(h);
	host_stop(h);

	same = host_same_samples(frame, host_expected_frame(h));
	*status = host_trailer(h, frame)->status;
	free(frame);

	return same;
}

static void choose_rows(struct host *h, int rows)
{
	h->bare->want[MLX75024_TOP] = 100;
	h->bare->want[MLX75024_ROWS] = rows;
	h->bare->want[MLX75024_INTEGRATION] = 100000;
	h->bare->want[MLX75024_RATE] = 500ULL * NSEC_PER_SEC;
}

static void taps_wait_for_the_packer_and_i_and_q_do_not(void **state)
{
	static const u32 modulation[] = { 20000000, 40000000, 37000000, 5000000 };
	struct host *h = *state;
	u32 status;

	choose_rows(h, 12);

	for (size_t i = 0; i < ARRAY_SIZE(modulation); i++) {
		h->bare->want[MLX75024_MODULATION] = modulation[i];
		h->bare->want[MLX75024_IQ] = i % 2;
		assert_true(capture_matches(h, &status));
		assert_int_equal(status, i % 2 ? 0 : OPTO_FRAME_STALLED);
	}
}

static void the_ccd_is_read_on_either_side_with_no_stall(void **state)
{
	struct host *h = *state;
	u32 status;

	h->bare->want[KAI29050_EXPOSURE] = NSEC_PER_MSEC;
	h->bare->want[KAI29050_OUTPUTS] = 0;
	h->bare->want[KAI29050_FIRST_ROW] = 40;
	h->bare->want[KAI29050_ROWS] = 1;
	assert_true(capture_matches(h, &status));
	assert_int_equal(status, 0);

	h->bare->want[KAI29050_OUTPUTS] = KAI29050_RIGHT | KAI29050_TOP;
	h->bare->want[KAI29050_FIRST_ROW] = 2223;
	h->bare->want[KAI29050_ROWS] = 6;
	assert_true(capture_matches(h, &status));
	assert_int_equal(status, 0);
}

/* The most that the SDRAM is ever asked for: the longest lines, noise, and the fastest reader */
static void the_sdram_keeps_up_with_four_outputs_and_the_host(void **state)
{
	struct host *h = *state;
	u8 *frame;

	h->board->adcs.scrambled = true;
	h->bare->want[KAI29050_EXPOSURE] = NSEC_PER_MSEC;
	h->bare->want[KAI29050_FIRST_ROW] = 2026;
	h->bare->want[KAI29050_ROWS] = 400;
	h->bare->want[KAI29050_OVERSCAN_X] = KAI29050_MAX_OVERSCAN;
	host_start(h);

	host_await(h, HOST_MAX_BLOCK);
	while (h->reply.head < host_frame_bytes(h) / 8 * 7)
		host_fetch(h, 0, HOST_MAX_BLOCK);

	frame = host_peek_frame(h);
	assert_memory_equal(host_trailer(h, frame)->magic, "OPTOTAIL", 8);
	assert_int_equal(host_trailer(h, frame)->status, 0);
	free(frame);
	host_stop(h);
}

static void the_sdram_is_read_right_within_its_window_of_delay(void **state)
{
	static const struct { s64 ps; bool works; } delays[] = {
		{ 2400, false }, { 2600, true }, { 9500, true }, { 9700, false },
	};
	struct host *h = *state;
	u8 stored[64];

	choose_rows(h, 1);
	host_start(h);
	host_await(h, sizeof(stored));
	host_peek(h, 0, stored, sizeof(stored));

	for (size_t i = 0; i < ARRAY_SIZE(delays); i++) {
		h->board->round_trip_ps = delays[i].ps;
		assert_int_equal(!memcmp(host_fetch(h, 0, sizeof(stored)), stored, sizeof(stored)),
				 delays[i].works);
	}
	host_stop(h);
}

static void the_adcs_clock_can_rise_in_any_slot(void **state)
{
	struct host *h = *state;
	u32 status;

	choose_rows(h, 1);
	for (int slot = 0; slot < 8; slot++) {
		h->bare->set[OPTO_SET_ADC_CLOCK] = (0x0f0f << slot) >> 8 & 0xff;
		h->adc_latency = ULX3S_ADC_LATENCY + (slot > 4);
		assert_true(capture_matches(h, &status));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TOF_TEST(the_adcs_clock_can_rise_in_any_slot),
		TOF_TEST(taps_wait_for_the_packer_and_i_and_q_do_not),
		CCD_TEST(the_ccd_is_read_on_either_side_with_no_stall),
		CCD_TEST(the_sdram_keeps_up_with_four_outputs_and_the_host),
		TOF_TEST(the_sdram_is_read_right_within_its_window_of_delay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
