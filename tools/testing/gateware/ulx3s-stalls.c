// SPDX-License-Identifier: GPL-2.0-only
/*
 * A benchmark: how long each sensor's read-out takes into the ULX3S's ring, how much of
 * that it waits, and how well it packs. The host takes nothing meanwhile.
 */

#include "link-host.h"

static void report(struct host *h, const char *what)
{
	double start_ms, ms_a_tick = h->board->model->tick_ns / 1e6;
	u8 *frame;

	host_knob(h, "noise", 1);
	host_start(h);
	start_ms = h->board->now / 1e9;

	frame = host_peek_frame(h);
	start_ms += ((struct opto_header *)frame)->ticks * ms_a_tick;
	printf("  %-20s %8u bytes, packed to %5.2f bits a sample, in %5.1f ms; stalled for %.1f ms\n",
	       what, host_frame_bytes(h), 16.0 * h->unpacked / host_frame_bytes(h),
	       h->board->now / 1e9 - start_ms, host_trailer(h, frame)->stalled_ticks * ms_a_tick);
	free(frame);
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
	report(h, "a whole frame");

	want[KAI29050_BINNING] = 2;
	report(h, "binning 2");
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
