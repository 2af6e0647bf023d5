/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A thread that fetches a capture's stream from the FPGA's ring, and has it unpacked.
 */
#ifndef OPTO_CAPTURE_DRAIN_H
#define OPTO_CAPTURE_DRAIN_H

#include <linux/wait.h>

#include "capture-link.h"
#include "capture-unpack.h"

/**
 * struct opto_drain - one camera's drain
 * @link: where the stream comes from
 * @unpacking: where it goes
 * @block: has room for the link's longest block
 * @thread: NULL between captures
 * @wait: is woken when the ring has data, or @unpacking has got on
 * @data_ready: the FPGA's line of that name has risen since the thread last asked for the head
 * @position: how far the stream has been fetched
 * @head: how far it can be, as last told
 * @tail: how far the ring has been freed
 */
struct opto_drain {
	struct opto_link *link;
	struct opto_unpacking unpacking;
	u8 *block;
	struct task_struct *thread;
	wait_queue_head_t wait;
	bool data_ready;
	u32 position;
	u32 head;
	u32 tail;
};

int devm_opto_drain_init(struct opto_drain *drain, struct opto_link *link);
int opto_drain_start(struct opto_drain *drain, struct opto_block_buffer *blocks);
void opto_drain_stop(struct opto_drain *drain);

#endif
