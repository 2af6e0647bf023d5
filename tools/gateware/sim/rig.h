/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A core wired to its sensor's model, with a bus master and a stream sink.
 */
#ifndef SIM_RIG_H
#define SIM_RIG_H

#include "model.h"

#define RIG_MAX_LATENCY	64

struct rig {
	struct core *core;
	struct model *model;
	unsigned int adc_latency;

	/* The stream goes to @out until that reaches @out_end. */
	u64 *out, *out_end;

	/* With 0 the two clocks share their edges; else the bus's rate against the sensor's */
	unsigned int bus_percent;
	/* How often the master dawdles and the sink refuses, at random */
	unsigned int hesitate_percent;
	unsigned int seed;

	unsigned int bus_credit;
	u64 adc_pipe[RIG_MAX_LATENCY];
};

/* Out of reset, with the sensor unpowered. @sensor is an OPTO_SENSOR_ value. */
struct rig *rig_create(int sensor);
void rig_destroy(struct rig *rig);
/* Run for @ticks of the sensor's clock, or until the sink has just filled. */
void rig_run(struct rig *rig, u64 ticks);
/* Return: the AXI response. */
int rig_write_bytes(struct rig *rig, u16 address, u32 value, u8 strobes);
u32 rig_read(struct rig *rig, u16 address);

static inline int rig_write(struct rig *rig, u16 address, u32 value)
{
	return rig_write_bytes(rig, address, value, 0xf);
}

#endif
