// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <opto/frame.h>

#include "rig.h"

static bool hesitates(struct rig *rig)
{
	return rig->hesitate_percent &&
	       (unsigned int)rand_r(&rig->seed) % 100 < rig->hesitate_percent;
}

static inline void edge(struct rig *rig, int edges)
{
	struct model *model = rig->model;
	struct core *core = rig->core;
	struct bus *bus = &core->bus;

	if (edges & EDGE_BUS) {
		bus->tready = rig->out < rig->out_end && !hesitates(rig);
		if (bus->tready && bus->tvalid)
			*rig->out++ = bus->tdata;
	}

	core->clock(core, edges);

	if (edges & EDGE_SENSOR) {
		u64 now = ++model->now;

		core->pins.adc = rig->adc_pipe[(now - rig->adc_latency) % RIG_MAX_LATENCY];
		rig->adc_pipe[now % RIG_MAX_LATENCY] = model->tick(model, &core->pins);
	}
}

/* Return: whether the edge that came next was the bus's. */
static inline bool next_edge(struct rig *rig)
{
	if (!rig->bus_percent) {
		edge(rig, EDGE_BUS | EDGE_SENSOR);
		return true;
	}

	if (rig->bus_credit >= 100) {
		rig->bus_credit -= 100;
		edge(rig, EDGE_BUS);
		return true;
	}

	rig->bus_credit += rig->bus_percent;
	edge(rig, EDGE_SENSOR);

	return false;
}

void rig_run(struct rig *rig, u64 ticks)
{
	u64 end = rig->model->now + ticks;
	bool full = rig->out == rig->out_end;

	while (rig->model->now < end && (full || rig->out < rig->out_end))
		next_edge(rig);
}

/* Return: the bus as it was at the edge, which is what both sides go by. */
static struct bus bus_edge(struct rig *rig)
{
	struct bus before;

	do {
		before = rig->core->bus;
	} while (!next_edge(rig));

	return before;
}

int rig_write_bytes(struct rig *rig, u16 address, u32 value, u8 strobes)
{
	struct bus *bus = &rig->core->bus, seen;
	bool address_sent = false, data_sent = false;

	bus->address = address;
	bus->wdata = value;
	bus->wstrb = strobes;

	do {
		bus->awvalid = !address_sent && (bus->awvalid || !hesitates(rig));
		bus->wvalid = !data_sent && (bus->wvalid || !hesitates(rig));
		bus->bready = !hesitates(rig);
		seen = bus_edge(rig);
		address_sent |= seen.awvalid && seen.awready;
		data_sent |= seen.wvalid && seen.wready;
	} while (!seen.bvalid || !seen.bready);

	return seen.bresp;
}

u32 rig_read(struct rig *rig, u16 address)
{
	struct bus *bus = &rig->core->bus, seen;
	bool sent = false;

	bus->address = address;

	do {
		bus->arvalid = !sent && (bus->arvalid || !hesitates(rig));
		bus->rready = !hesitates(rig);
		seen = bus_edge(rig);
		sent |= seen.arvalid && seen.arready;
	} while (!seen.rvalid || !seen.rready);

	return seen.rdata;
}

struct rig *rig_create(int sensor)
{
	struct rig *rig = calloc(1, sizeof(*rig));
	bool tof = sensor == OPTO_SENSOR_MLX75024;

	rig->core = tof ? mlx75024_core_create() : kai29050_core_create();
	rig->model = tof ? mlx75024_model_create() : kai29050_model_create();
	rig->adc_latency = 7;

	rig_run(rig, 4);
	rig->core->bus.aresetn = 1;

	return rig;
}

void rig_destroy(struct rig *rig)
{
	rig->core->destroy(rig->core);
	model_destroy(rig->model);
	free(rig);
}
