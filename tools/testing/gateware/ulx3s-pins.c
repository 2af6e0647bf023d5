// SPDX-License-Identifier: GPL-2.0-only
/*
 * The whole ULX3S designs towards their sensors, their ADCs and their SDRAM.
 */

#include "link-host.h"

static u32 status_of(const struct host *h, const u8 *frame)
{
	return ((const struct opto_trailer *)(frame + host_frame_bytes(h)) - 1)->status;
}

/* Return: whether the board's samples are the bare core's. @status gets the trailer's. */
static bool capture_matches(struct host *h, u32 *status)
{
	bool same;
	u8 *frame;

	host_start(h);
	frame = host_take_frame(h);
	host_stop(h);

	same = host_same_samples(frame, host_expected_frame(h));
	*status = status_of(h, frame);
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

static void taps_wait_for_the_sdram_and_i_and_q_do_not(void **state)
{
	static const u32 modulation[] = { 20000000, 40000000, 37000000, 5000000 };
	struct host *h = *state;
	u32 status;

	choose_rows(h, 12);
	h->hz = OPTO_LINK_MAX_HZ;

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

/* The most that the SDRAM is ever asked for: the longest lines, and the fastest reader */
static void the_sdram_keeps_up_with_four_outputs_and_the_host(void **state)
{
	struct host *h = *state;
	const struct opto_trailer *trailer;

	h->hz = OPTO_LINK_MAX_HZ;
	h->bare->want[KAI29050_EXPOSURE] = NSEC_PER_MSEC;
	h->bare->want[KAI29050_FIRST_ROW] = 2026;
	h->bare->want[KAI29050_ROWS] = 400;
	h->bare->want[KAI29050_OVERSCAN_X] = KAI29050_MAX_OVERSCAN;
	host_start(h);

	host_await(h, HOST_MAX_BLOCK);
	while (h->reply.head < host_frame_bytes(h))
		host_fetch(h, 0, HOST_MAX_BLOCK);

	trailer = (const void *)host_fetch(h, host_frame_bytes(h) - sizeof(*trailer),
					   sizeof(*trailer));
	assert_memory_equal(trailer->magic, "OPTOTAIL", 8);
	assert_int_equal(trailer->status, 0);
	host_stop(h);
}

static void the_sdram_is_read_right_within_its_window_of_delay(void **state)
{
	static const struct { s64 ps; bool works; } delays[] = {
		{ 2400, false }, { 2600, true }, { 9500, true }, { 9700, false },
	};
	struct host *h = *state;
	const u8 *block;

	choose_rows(h, 1);
	host_start(h);
	host_await(h, OPTO_LINK_PAGE_BYTES);

	for (size_t i = 0; i < ARRAY_SIZE(delays); i++) {
		h->board->round_trip_ps = delays[i].ps;
		block = host_fetch(h, 0, 8);
		assert_int_equal(!memcmp(block, "OPTOHEAD", 8), delays[i].works);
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
		TOF_TEST(taps_wait_for_the_sdram_and_i_and_q_do_not),
		CCD_TEST(the_ccd_is_read_on_either_side_with_no_stall),
		CCD_TEST(the_sdram_keeps_up_with_four_outputs_and_the_host),
		TOF_TEST(the_sdram_is_read_right_within_its_window_of_delay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
