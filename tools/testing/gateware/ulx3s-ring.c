// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI bridge's packer and ring, in the whole ULX3S designs.
 */

#include <lib/cli/cli.h>

#include "link-host.h"

static u32 lit_us(const struct host *h)
{
	return *model_knob(h->board->model, "lit_us");
}

static void skip_frame(struct host *h)
{
	free(host_peek_frame(h));
}

/* The framer makes its sums before the packer, so they vouch for samples that nobody foresees. */
static void assert_sums_fit(const struct host *h, const u8 *frame)
{
	const u64 *words = (const u64 *)frame;
	size_t summed = host_frame_bytes(h) / sizeof(u64) - 2;
	u64 sum = 0, sums = 0;

	for (size_t i = 0; i < summed; i++) {
		sum += words[i];
		sums += sum;
	}

	assert_memory_equal(frame, "OPTOHEAD", 8);
	assert_int_equal(words[summed], sum);
	assert_int_equal(words[summed + 1], sums);
}

static void a_block_can_be_fetched_until_it_is_acknowledged(void **state)
{
	struct host *h = *state;
	u32 head;

	h->board->adcs.scrambled = true;
	host_start_small_frames(h);
	assert_false(h->board->data_ready);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 8, 0), OPTO_LINK_REFUSED);

	skip_frame(h);
	head = h->unpacked;
	assert_true(h->board->data_ready);
	host_check_fetch(h, 0, 4096);

	/* A fetch that is cut short at any bit leaves nothing behind for the next. */
	for (int bits = 90; bits < 400; bits += 7) {
		host_pack(h, OPTO_LINK_FETCH, 512, 1024);
		host_shift(h, bits);
		host_check_fetch(h, 8, 64);
	}

	host_acknowledge(h, 16);
	assert_int_equal(host_acknowledge(h, 16), head);
	host_check_fetch(h, 16, 64);
	host_check_fetch(h, head - 32, 32);

	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 8, 8), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 12, 16), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 0, 16), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, 8), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, 20), OPTO_LINK_REFUSED);

	skip_frame(h);
	head = h->unpacked;
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, 16, head - 8), OPTO_LINK_REFUSED);
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, head + 8), OPTO_LINK_REFUSED);

	host_stop(h);
	assert_int_equal(host_acknowledge(h, 0), 0);
	assert_false(h->board->data_ready);
}

/* The frames pack to a fraction of their size, which must not let more of them in. */
static void the_ring_holds_under_two_frames_and_no_other_is_exposed(void **state)
{
	struct host *h = *state;

	host_start_small_frames(h);

	for (u32 frames = 1; frames <= 3; frames++) {
		u32 start = h->unpacked;

		skip_frame(h);
		assert_in_range(h->unpacked - start, 0, host_frame_bytes(h) / 2);

		/* Freeing all the frames before this one is not enough. */
		host_acknowledge(h, start);
		ulx3s_run(h->board, 5 * MS);
		assert_in_range(lit_us(h), frames * 4 * 20 - 1, frames * 4 * 20);
		assert_int_equal(host_acknowledge(h, start + OPTO_LINK_WORD_BYTES), h->unpacked);
	}

	host_stop(h);
}

/* A stop may leave any part of a group or a packet behind. */
static void each_capture_packs_from_a_clean_start(void **state)
{
	struct host *h = *state;

	h->board->adcs.scrambled = true;

	for (int round = 0; round < 12; round++) {
		u8 *frame;

		host_start_small_frames(h);
		frame = host_take_frame(h);
		assert_sums_fit(h, frame);
		free(frame);

		ulx3s_run(h->board, random_in(0, 1000) * ULX3S_PS_PER_US);
		host_stop(h);
	}
}

static void start_band_of_noise(struct host *h, int rows)
{
	h->board->adcs.scrambled = true;
	h->bare->want[KAI29050_FIRST_ROW] = (KAI29050_HEIGHT - rows) / 2;
	h->bare->want[KAI29050_ROWS] = rows;
	h->bare->want[KAI29050_EXPOSURE] = NSEC_PER_MSEC;
	host_start(h);
}

static void noise_larger_than_the_ring_waits_wraps_and_grows_by_under_2_percent(void **state)
{
	struct host *h = *state;
	u32 full, end;
	u8 *frame;

	start_band_of_noise(h, 2552);
	assert_int_equal(host_command(h, OPTO_LINK_WRITE, OPTO_REG_TABLE, 0), OPTO_LINK_REFUSED);

	host_await(h, RING_BYTES - 3 * OPTO_LINK_PAGE_BYTES - OPTO_PACKET_MOST_BYTES);
	ulx3s_run(h->board, MS);
	full = host_acknowledge(h, 0);
	for (u32 position = 0; position < full - 4096; position += 3000008)
		host_check_fetch(h, position, 4096);

	frame = xcalloc(host_frame_bytes(h), 1);
	for (u32 done = 0; done < host_frame_bytes(h); done += OPTO_LINK_PAGE_BYTES) {
		if (h->unpacked == full)
			host_acknowledge(h, RING_BYTES / 2);
		host_peek_page(h, frame + done);
	}

	end = h->unpacked;
	assert_in_range(end, host_frame_bytes(h), host_frame_bytes(h) * 1.02);
	assert_sums_fit(h, frame);
	assert_int_equal(host_trailer(h, frame)->status, OPTO_FRAME_STALLED);
	host_check_fetch(h, RING_BYTES - 2048, 4096);
	free(frame);

	/* The next frame might not fit either, so it waits for an empty ring. */
	host_acknowledge(h, end - OPTO_LINK_WORD_BYTES);
	ulx3s_run(h->board, 20 * MS);
	assert_false(h->board->pins.ccd.exposing);
	assert_int_equal(host_acknowledge(h, end), end);
	ulx3s_run(h->board, MS / 2);
	assert_true(h->board->pins.ccd.exposing);
	host_stop(h);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TOF_TEST(a_block_can_be_fetched_until_it_is_acknowledged),
		TOF_TEST(the_ring_holds_under_two_frames_and_no_other_is_exposed),
		TOF_TEST(each_capture_packs_from_a_clean_start),
		CCD_TEST(noise_larger_than_the_ring_waits_wraps_and_grows_by_under_2_percent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
