// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI bridge and its ring, in the whole ULX3S designs.
 */

#include "link-host.h"

#define RING_BYTES	(32 * 1024 * 1024)
#define MS		(1000 * ULX3S_PS_PER_US)

static u32 lit_us(const struct host *h)
{
	return *model_knob(h->board->model, "lit_us");
}

/* Frames of three pages, which could come a thousand times a second */
static void start_small_frames(struct host *h)
{
	h->bare->want[MLX75024_ROWS] = 2;
	h->bare->want[MLX75024_INTEGRATION] = 20000;
	h->bare->want[MLX75024_RATE] = 1000ULL * NSEC_PER_SEC;
	host_start(h);
	assert_int_equal(host_frame_bytes(h), 3 * OPTO_LINK_PAGE_BYTES);
}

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

static void a_block_can_be_fetched_until_it_is_acknowledged(void **state)
{
	struct host *h = *state;
	u8 first[4096];
	u32 head;

	start_small_frames(h);
	assert_false(h->board->data_ready);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 8, 0), OPTO_LINK_REFUSED);

	host_await(h, host_frame_bytes(h));
	head = h->reply.head;
	assert_true(h->board->data_ready);
	memcpy(first, host_fetch(h, 0, sizeof(first)), sizeof(first));
	assert_memory_equal(first, "OPTOHEAD", 8);

	/* A fetch that is cut short at any bit leaves nothing behind for the next. */
	for (int bits = 90; bits < 400; bits += 7) {
		host_pack(h, OPTO_LINK_FETCH, 512, 1024);
		host_shift(h, bits);
		assert_memory_equal(host_fetch(h, 8, 64), first + 8, 64);
	}

	host_acknowledge(h, 16);
	host_acknowledge(h, 16);
	assert_memory_equal(host_fetch(h, 16, 4080), first + 16, 4080);
	assert_memory_equal(host_fetch(h, head - 32, 32), "OPTOTAIL", 8);

	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 8, 8), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 16, head - 8), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 12, 16), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 0, 16), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, 8), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, 20), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, head + 8), OPTO_LINK_REFUSED);

	host_stop(h);
	assert_int_equal(host_acknowledge(h, 0), 0);
	assert_false(h->board->data_ready);
}

static void the_ring_holds_under_two_frames_and_no_other_is_exposed(void **state)
{
	struct host *h = *state;
	u32 frame;

	start_small_frames(h);
	frame = host_frame_bytes(h);
	ulx3s_run(h->board, 10 * MS);
	assert_int_equal(host_acknowledge(h, OPTO_LINK_PAGE_BYTES - OPTO_LINK_WORD_BYTES), frame);

	/* The next frame starts once a page of this one has been freed. */
	for (u32 frames = 1; frames <= 2; frames++) {
		ulx3s_run(h->board, 3 * MS);
		assert_in_range(lit_us(h), frames * 4 * 20 - 1, frames * 4 * 20);
		assert_int_equal(host_acknowledge(h, (frames - 1) * frame + OPTO_LINK_PAGE_BYTES),
				 frames * frame);
	}

	ulx3s_run(h->board, 3 * MS);
	assert_int_equal(host_acknowledge(h, h->position), 3 * frame);
	host_stop(h);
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

	start_small_frames(h);
	run_into_the_light(h);
	ulx3s_lose_clock(h->board, true);
	ulx3s_run(h->board, 1);
	assert_int_equal(h->board->fpga->patterns | h->board->fpga->levels, 0);
	ulx3s_run(h->board, 10 * ULX3S_PS_PER_US);
	ulx3s_lose_clock(h->board, false);
	assert_stopped_until_opened(h, OPTO_LINK_CLOSED);

	start_small_frames(h);
	run_into_the_light(h);
	ulx3s_load(h->board, OPTO_SENSOR_MLX75024);
	assert_stopped_until_opened(h, OPTO_LINK_CLOSED);

	start_small_frames(h);
	free(host_take_frame(h));
	host_stop(h);
}

static void half_a_second_of_silence_stops_the_core(void **state)
{
	struct host *h = *state;

	start_small_frames(h);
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

/* The first bytes are the header, whose time differs. */
static void assert_block_as_expected(struct host *h, const struct frame *expected, u32 position)
{
	const u8 *bytes = expected->bytes;

	assert_memory_equal(host_fetch(h, position, 4096), bytes + position, 4096);
}

static void a_frame_larger_than_the_ring_waits_and_wraps(void **state)
{
	struct host *h = *state;
	const struct opto_trailer *trailer;
	const struct frame *expected;
	u32 full;

	h->bare->want[KAI29050_FIRST_ROW] = 950;
	h->bare->want[KAI29050_ROWS] = 2552;
	h->bare->want[KAI29050_EXPOSURE] = NSEC_PER_MSEC;
	host_start(h);
	expected = host_expected_frame(h);
	assert_int_equal(host_command(h, OPTO_LINK_WRITE, OPTO_REG_TABLE, 0), OPTO_LINK_REFUSED);

	host_await(h, RING_BYTES - 2 * OPTO_LINK_PAGE_BYTES);
	ulx3s_run(h->board, MS);
	full = host_acknowledge(h, 0);
	assert_in_range(full, RING_BYTES - 2 * OPTO_LINK_PAGE_BYTES, RING_BYTES - 1);
	for (u32 position = OPTO_HEADER_BYTES; position < full - 4096; position += 3000008)
		assert_block_as_expected(h, expected, position);

	host_acknowledge(h, RING_BYTES / 2);
	host_await(h, host_frame_bytes(h));
	assert_block_as_expected(h, expected, RING_BYTES - 2048);
	assert_block_as_expected(h, expected, RING_BYTES + 100000);

	trailer = (const void *)host_fetch(h, h->reply.head - sizeof(*trailer), sizeof(*trailer));
	assert_int_equal(trailer->status, OPTO_FRAME_STALLED);

	/* The next frame would not fit either, so it waits for an empty ring. */
	host_acknowledge(h, host_frame_bytes(h) - OPTO_LINK_PAGE_BYTES);
	ulx3s_run(h->board, 20 * MS);
	assert_false(h->board->pins.ccd.exposing);
	assert_int_equal(host_acknowledge(h, h->position), host_frame_bytes(h));
	host_acknowledge(h, host_frame_bytes(h));
	ulx3s_run(h->board, MS / 2);
	assert_true(h->board->pins.ccd.exposing);
	host_stop(h);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_crc_is_that_of_zlib),
		TOF_TEST(registers_at_every_clock),
		TOF_TEST(a_write_with_any_wrong_bit_or_cut_short_has_no_effect),
		TOF_TEST(another_chips_traffic_is_ignored),
		TOF_TEST(a_block_can_be_fetched_until_it_is_acknowledged),
		TOF_TEST(the_ring_holds_under_two_frames_and_no_other_is_exposed),
		TOF_TEST(a_reload_or_a_lost_clock_darkens_the_pads_and_closes_the_link),
		TOF_TEST(half_a_second_of_silence_stops_the_core),
		CCD_TEST(a_frame_larger_than_the_ring_waits_and_wraps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
