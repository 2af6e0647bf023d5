// SPDX-License-Identifier: GPL-2.0-only
/*
 * A whole ULX3S on the board's SPI bus: each message is shifted through its pins.
 */

#include <stdlib.h>
#include <unistd.h>

#include <gateware/sim/ulx3s/ulx3s.h>
#include <opto/frame.h>

#include "bridge.h"

#define PS_A_POLL	(20 * ULX3S_PS_PER_US)
/* One message is mostly followed by others, so the mailbox is watched closely for a while. */
#define ALERT_POLLS	200
#define ALERT_US	50

struct bridge {
	struct ulx3s *ulx3s;
	struct sim_mailbox *box;
	struct sim_wires *wires;
	struct leaps leaps;
	/* The sensor whose design the FPGA has, or 0 */
	int design;
};

static int wanted_design(const struct bridge *b)
{
	int own = b->ulx3s->sensor;

	if (load(&b->box->unloaded))
		return 0;
	if (load(&b->box->other_design))
		return own == OPTO_SENSOR_MLX75024 ? OPTO_SENSOR_KAI29050 : OPTO_SENSOR_MLX75024;

	return own;
}

static void follow_board(struct bridge *b)
{
	int design = wanted_design(b);

	b->ulx3s->model->powered = load(&b->box->powered);
	ulx3s_lose_clock(b->ulx3s, load(&b->box->clock_lost));

	if (load(&b->box->sdram_error)) {
		b->ulx3s->sdram.spoil_in = load(&b->box->sdram_error);
		store(&b->box->sdram_error, 0);
	}

	if (design != b->design)
		ulx3s_load(b->ulx3s, design);
	b->design = design;
}

/* Return: how many of the next @bytes pass before the FPGA is to be loaded anew. */
static u32 count_down_to_reload(struct bridge *b, u32 bytes)
{
	u32 left = load(&b->box->reload);

	if (!left)
		return bytes;

	store(&b->box->reload, left - min(left, bytes));

	return left <= bytes ? left - 1 : bytes;
}

static void exchange(struct bridge *b)
{
	u32 bytes = b->box->message.bytes, hz = b->box->message.hz;
	u32 before_reload = count_down_to_reload(b, bytes);
	u8 *mosi = b->wires->mosi, *miso = b->wires->miso;
	struct ulx3s *u = b->ulx3s;

	u->wire_ps = load(&b->box->wire_ns) * 1000LL;
	u->word_bits = b->box->message.word_bits;
	u->word_gap_ps = b->box->message.word_gap_ns * 1000LL;

	ulx3s_run(u, b->box->message.idle_ns * 1000LL);
	ulx3s_select(u, true);
	ulx3s_shift(u, mosi, miso, 8 * before_reload, hz);

	if (before_reload < bytes) {
		ulx3s_load(u, b->design);
		ulx3s_select(u, true);
		ulx3s_shift(u, mosi + before_reload, miso + before_reload,
			    8 * (bytes - before_reload), hz);
	}

	ulx3s_select(u, false);
}

static void *serve(void *data)
{
	struct bridge *b = data;
	struct sim_mailbox *box = b->box;
	unsigned int idle_polls = ALERT_POLLS;

	for (;;) {
		u32 messages = load(&box->messages);

		follow_board(b);

		if (messages != box->messages_done) {
			exchange(b);
			idle_polls = 0;
		} else if (b->ulx3s->driven && !load(&box->lock_step)) {
			ulx3s_run(b->ulx3s, PS_A_POLL);
		} else {
			usleep(idle_polls < ALERT_POLLS ? ALERT_US : IDLE_US);
			idle_polls += idle_polls < ALERT_POLLS;
		}

		if (b->ulx3s->driven && !load(&box->lock_step))
			leap_if_idle(&b->leaps, &b->ulx3s->fpga->idle, b->ulx3s->model, box);

		report_violations(box, b->ulx3s->model);
		store(&box->ready_rises, b->ulx3s->ready_rises);
		store(&box->time_us, b->ulx3s->now / ULX3S_PS_PER_US);
		store(&box->messages_done, messages);
	}

	return NULL;
}

void start_on_spi_bus(const struct camera *camera)
{
	struct bridge *b = calloc(1, sizeof(*b));

	b->ulx3s = ulx3s_create(camera->sensor);
	b->box = camera->box;
	b->wires = camera->wires;
	b->design = camera->sensor;
	share_knobs(b->box, b->ulx3s->model);

	start_thread(serve, b);
}
