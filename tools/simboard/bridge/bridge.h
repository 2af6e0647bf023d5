/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the two ways of attaching a camera to the simulated board share.
 */
#ifndef SIM_BRIDGE_H
#define SIM_BRIDGE_H

#include <gateware/sim/model.h>

#include "../board/mailbox.h"

/* How often a camera with nothing to do looks at its mailbox */
#define IDLE_US		2000

#define load(p)		__atomic_load_n(p, __ATOMIC_ACQUIRE)
#define store(p, v)	__atomic_store_n(p, v, __ATOMIC_RELEASE)

/* One camera's places in the board's RAM */
struct camera {
	int sensor;
	u8 *ram;
	size_t ram_size;
	u32 *page;
	struct sim_mailbox *box;
	struct sim_wires *wires;
};

struct leaps {
	u64 allowed_ticks;
};

/* Call this whenever the core has run for a while. */
void leap_if_idle(struct leaps *leaps, const struct idle_registers *core, struct model *model,
		  struct sim_mailbox *box);

/* Move the model's settings into the mailbox, where the board can change them. */
void share_knobs(struct sim_mailbox *box, struct model *model);
void report_violations(struct sim_mailbox *box, const struct model *model);
void start_thread(void *(*serve)(void *data), void *data);

void start_on_dma_bus(const struct camera *camera);
void start_on_spi_bus(const struct camera *camera);

#endif
