// SPDX-License-Identifier: GPL-2.0-only
/*
 * A benchmark: how long each sensor's read-out takes into the ULX3S's ring, and how much
 * of that it waits. The host takes nothing meanwhile.
 */

#include "link-host.h"

static void report(struct host *h, const char *what)
{
	const struct opto_header *header;
	const struct opto_trailer *trailer;
	double start_ms, ms_a_tick = h->board->model->tick_ns / 1e6;
	u32 bytes;

	host_start(h);
	start_ms = h->board->now / 1e9;
	bytes = host_frame_bytes(h);

	host_await(h, OPTO_LINK_PAGE_BYTES);
	header = (const void *)host_fetch(h, 0, sizeof(*header));
	start_ms += header->ticks * ms_a_tick;

	host_await(h, bytes);
	trailer = (const void *)host_fetch(h, bytes - sizeof(*trailer), sizeof(*trailer));
	printf("  %-28s %8u bytes in %5.1f ms, stalled for %.1f ms\n", what, bytes,
	       h->board->now / 1e9 - start_ms, trailer->stalled_ticks * ms_a_tick);
	host_stop(h);
}

static void time_of_flight(struct host *h)
{
	report(h, "taps");

	h->bare->want[MLX75024_IQ] = 1;
	report(h, "I and Q");
}

static void ccd(struct host *h)
{
	u64 *want = h->bare->want;

	want[KAI29050_EXPOSURE] = 100000;
	want[KAI29050_BINNING] = 2;
	report(h, "binning 2");

	want[KAI29050_BINNING] = 1;
	want[KAI29050_ROWS] = 2500;
	want[KAI29050_FIRST_ROW] = (KAI29050_HEIGHT - 2500) / 2;
	report(h, "a band of 2500 rows");
}

int main(int argc, char **argv)
{
	void *h;

	if (argc > 1 && !strcmp(argv[1], "kai29050")) {
		host_with_ccd(&h);
		ccd(h);
	} else {
		host_with_tof(&h);
		time_of_flight(h);
	}

	return host_tear_down(&h);
}
