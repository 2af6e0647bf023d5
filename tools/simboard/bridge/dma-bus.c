// SPDX-License-Identifier: GPL-2.0-only
/*
 * A core on the board's own bus: its registers are mirrored in a page of the board's
 * RAM, and its stream is written where the board's DMA engine says.
 */

#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include <gateware/sim/rig.h>
#include <opto/frame.h>

#include "bridge.h"

#define TICKS_A_POLL	2000
/* Time that passes on a real board before anyone can start a core */
#define WARM_UP_TICKS	250000

struct bridge {
	const struct camera *camera;
	struct rig *rig;
	u32 *page;
	struct sim_mailbox *box;
	struct leaps leaps;
	/* What the core has been told */
	u32 written[SIM_MAILBOX_OFFSET / 4];
};

static void forward(struct bridge *b, u16 address, u32 value)
{
	/* A write that the core refuses, as to a table in use, is tried again in the next round. */
	if (b->written[address / 4] != value && !rig_write(b->rig, address, value))
		b->written[address / 4] = value;
}

/* Return: whether the core has anything to do. */
static bool mirror_registers(struct bridge *b)
{
	/* First, so that whatever the CPU wrote before them is seen too */
	u32 control = load(&b->page[OPTO_REG_CONTROL / 4]);
	u32 hold = load(&b->page[OPTO_REG_HOLD / 4]), status;

	b->rig->model->powered = load(&b->box->powered);
	b->rig->core->pins.clock_lost = !!load(&b->box->clock_lost);
	for (u16 at = OPTO_REG_SETTINGS; at < OPTO_REG_TABLE + 4 * OPTO_TABLE_WORDS; at += 4)
		forward(b, at, load(&b->page[at / 4]));
	forward(b, OPTO_REG_HOLD, hold);
	forward(b, OPTO_REG_CONTROL, control);

	status = rig_read(b->rig, OPTO_REG_STATUS);
	store(&b->page[OPTO_REG_ID / 4], rig_read(b->rig, OPTO_REG_ID) ^ load(&b->box->wrong_id));
	store(&b->page[OPTO_REG_VERSION / 4],
	      rig_read(b->rig, OPTO_REG_VERSION) ^ load(&b->box->wrong_version));
	store(&b->page[OPTO_REG_LIMIT / 4], rig_read(b->rig, OPTO_REG_LIMIT));
	store(&b->page[OPTO_REG_FEATURES / 4], rig_read(b->rig, OPTO_REG_FEATURES));
	store(&b->page[OPTO_REG_TICKS / 4], rig_read(b->rig, OPTO_REG_TICKS));
	store(&b->page[OPTO_REG_STATUS / 4], status);

	return control || status;
}

static void serve_dma(struct bridge *b)
{
	struct sim_mailbox *box = b->box;
	u32 aborts = load(&box->aborts), address, bytes;
	struct rig *rig = b->rig;

	if (aborts != box->aborts_done) {
		rig->out = NULL;
		rig->out_end = NULL;
		store(&box->completed, load(&box->submitted));
		store(&box->aborts_done, aborts);
	}

	if (rig->out && rig->out == rig->out_end) {
		rig->out = NULL;
		rig->out_end = NULL;
		store(&box->completed, box->completed + 1);
	}

	if (rig->out || box->completed == load(&box->submitted))
		return;

	address = box->slot[box->completed % SIM_DMA_SLOTS].address - SIM_RAM_BASE;
	bytes = box->slot[box->completed % SIM_DMA_SLOTS].bytes;
	if ((u64)address + bytes > b->camera->ram_size)
		errx(EXIT_FAILURE, "DMA outside the board's RAM");
	rig->out = (u64 *)(b->camera->ram + address);
	rig->out_end = rig->out + bytes / sizeof(u64);
}

static void *serve(void *data)
{
	struct bridge *b = data;

	rig_run(b->rig, WARM_UP_TICKS);

	for (;;) {
		bool busy = !load(&b->box->stuck) && mirror_registers(b);

		serve_dma(b);
		if (busy) {
			rig_run(b->rig, TICKS_A_POLL);
			leap_if_idle(&b->leaps, &b->rig->core->idle, b->rig->model, b->box);
		}
		serve_dma(b);
		report_violations(b->box, b->rig->model);

		/* A core that has nowhere to write would only take the guest's CPU. */
		if (!busy)
			usleep(IDLE_US);
		else if (!b->rig->out && b->rig->core->bus.tvalid)
			usleep(50);
	}

	return NULL;
}

void start_on_dma_bus(const struct camera *camera)
{
	struct bridge *b = calloc(1, sizeof(*b));

	b->camera = camera;
	b->rig = rig_create(camera->sensor);
	b->page = camera->page;
	b->box = camera->box;
	share_knobs(b->box, b->rig->model);
	mirror_registers(b);

	start_thread(serve, b);
}
