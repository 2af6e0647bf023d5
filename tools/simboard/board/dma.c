// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated board's DMA engine, a channel for each FPGA core. Like the AXI
 * DMAC it takes only aligned buffers, keeps few in flight, and drops them
 * half-filled when terminated; unlike that, it also limits their size.
 */

#include <linux/dma-mapping.h>
#include <linux/dmaengine.h>
#include <linux/hrtimer.h>
#include <linux/iopoll.h>
#include <linux/of_dma.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "compat.h"
#include "mailbox.h"
#include "simboard.h"

#define SIM_DMA_MAX_SEGMENT	SZ_256K
#define SIM_DMA_WIDTH		8
/* The host cannot interrupt the board, so the board looks. */
#define SIM_DMA_POLL_NS		(150 * NSEC_PER_USEC)

struct sim_transfer {
	struct dma_async_tx_descriptor tx;
	struct list_head node;
	u32 address, bytes;
	bool in_flight;
};

struct sim_channel {
	struct dma_chan chan;
	struct sim_mailbox *box;
	struct hrtimer poll;
	spinlock_t lock; /* guards the rest */
	struct list_head submitted, issued;
	u32 completed, unseen;
};

static struct sim_channel sim_channels[SIM_NUM_CORES];
/* Each is the number of coming transfers that it strikes. */
static u32 sim_prepare_error, sim_transfer_error, sim_lost_irq;

static struct sim_channel *to_sim(struct dma_chan *chan)
{
	return container_of(chan, struct sim_channel, chan);
}

static void sim_dma_feed(struct sim_channel *c)
{
	struct sim_mailbox *box = c->box;
	struct sim_transfer *t;

	list_for_each_entry(t, &c->issued, node) {
		if (t->in_flight || box->submitted - c->completed == SIM_DMA_SLOTS)
			continue;

		box->slot[box->submitted % SIM_DMA_SLOTS].address = t->address;
		box->slot[box->submitted % SIM_DMA_SLOTS].bytes = t->bytes;
		/* The host reads the slot once it sees the count. */
		virt_store_release(&box->submitted, box->submitted + 1);
		t->in_flight = true;
	}
}

static enum hrtimer_restart sim_dma_poll(struct hrtimer *timer)
{
	struct sim_channel *c = container_of(timer, struct sim_channel, poll);
	struct sim_transfer *t, *next;
	unsigned long flags;
	LIST_HEAD(done);
	u32 completed;

	spin_lock_irqsave(&c->lock, flags);
	/* The data is in place once the count says so. */
	completed = virt_load_acquire(&c->box->completed);

	/* As on the AXI DMAC, the next transfer's interrupt makes up for a lost one. */
	if (completed != c->completed && completed != c->unseen && sim_strikes(&sim_lost_irq))
		c->unseen = completed;

	while (!list_empty(&c->issued) && c->completed != completed && completed != c->unseen) {
		t = list_first_entry(&c->issued, struct sim_transfer, node);
		list_move_tail(&t->node, &done);
		c->chan.completed_cookie = t->tx.cookie;
		c->completed++;
	}
	sim_dma_feed(c);
	if (!list_empty(&c->issued))
		hrtimer_start(timer, SIM_DMA_POLL_NS, HRTIMER_MODE_REL_SOFT);
	spin_unlock_irqrestore(&c->lock, flags);

	list_for_each_entry_safe(t, next, &done, node) {
		struct dmaengine_result result = { DMA_TRANS_NOERROR };

		if (sim_strikes(&sim_transfer_error))
			result = (struct dmaengine_result){ DMA_TRANS_WRITE_FAILED, t->bytes / 2 };

		t->tx.callback_result(t->tx.callback_param, &result);
		kfree(t);
	}

	return HRTIMER_NORESTART;
}

static dma_cookie_t sim_dma_submit(struct dma_async_tx_descriptor *tx)
{
	struct sim_channel *c = to_sim(tx->chan);
	unsigned long flags;
	dma_cookie_t cookie;

	spin_lock_irqsave(&c->lock, flags);
	cookie = c->chan.cookie % INT_MAX + 1;
	c->chan.cookie = cookie;
	tx->cookie = cookie;
	list_add_tail(&container_of(tx, struct sim_transfer, tx)->node, &c->submitted);
	spin_unlock_irqrestore(&c->lock, flags);

	return cookie;
}

static struct dma_async_tx_descriptor *
sim_dma_prepare(struct dma_chan *chan, struct scatterlist *sg, unsigned int count,
		enum dma_transfer_direction direction, unsigned long flags, void *context)
{
	struct sim_transfer *t;

	if (count != 1 || direction != DMA_DEV_TO_MEM || !sg_dma_len(sg) ||
	    sg_dma_len(sg) > dma_get_max_seg_size(chan->device->dev) ||
	    !IS_ALIGNED(sg_dma_address(sg) | sg_dma_len(sg), SIM_DMA_WIDTH)) {
		sim_violation("dma", "it cannot take a transfer of %u bytes", sg_dma_len(sg));
		return NULL;
	}

	t = sim_strikes(&sim_prepare_error) ? NULL : kzalloc(sizeof(*t), GFP_NOWAIT);
	if (!t)
		return NULL;

	dma_async_tx_descriptor_init(&t->tx, chan);
	t->tx.tx_submit = sim_dma_submit;
	t->address = sg_dma_address(sg);
	t->bytes = sg_dma_len(sg);

	return &t->tx;
}

static void sim_dma_issue(struct dma_chan *chan)
{
	struct sim_channel *c = to_sim(chan);
	unsigned long flags;

	spin_lock_irqsave(&c->lock, flags);
	list_splice_tail_init(&c->submitted, &c->issued);
	sim_dma_feed(c);
	hrtimer_start(&c->poll, SIM_DMA_POLL_NS, HRTIMER_MODE_REL_SOFT);
	spin_unlock_irqrestore(&c->lock, flags);
}

static int sim_dma_terminate(struct dma_chan *chan)
{
	struct sim_channel *c = to_sim(chan);
	struct sim_transfer *t, *next;
	unsigned long flags;

	spin_lock_irqsave(&c->lock, flags);
	list_splice_tail_init(&c->submitted, &c->issued);
	list_for_each_entry_safe(t, next, &c->issued, node)
		kfree(t);
	INIT_LIST_HEAD(&c->issued);
	if (c->completed != c->box->submitted)
		WRITE_ONCE(c->box->aborts, c->box->aborts + 1);
	c->completed = c->box->submitted;
	spin_unlock_irqrestore(&c->lock, flags);

	return 0;
}

/* The host may write to the buffers until it has seen the abort. */
static void sim_dma_synchronize(struct dma_chan *chan)
{
	struct sim_channel *c = to_sim(chan);
	u32 done;

	hrtimer_cancel(&c->poll);
	read_poll_timeout(READ_ONCE, done, done == c->box->aborts, 200, 0, false,
			  c->box->aborts_done);
}

static enum dma_status sim_dma_status(struct dma_chan *chan, dma_cookie_t cookie,
				      struct dma_tx_state *state)
{
	return dma_async_is_complete(cookie, chan->completed_cookie, chan->cookie);
}

/* With so few address bits, every allocation fails. */
static int sim_dma_no_memory(void *data, u64 none)
{
	struct device *dev = data;

	dev->coherent_dma_mask = none ? DMA_BIT_MASK(20) : DMA_BIT_MASK(32);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_dma_no_memory_fops, NULL, sim_dma_no_memory, "%llu\n");

int sim_dma_register(struct device *dev, struct sim_mailbox **boxes)
{
	static struct dma_device dma = {
		.src_addr_widths = BIT(SIM_DMA_WIDTH),
		.dst_addr_widths = BIT(SIM_DMA_WIDTH),
		.directions = BIT(DMA_DEV_TO_MEM),
		.device_prep_slave_sg = sim_dma_prepare,
		.device_issue_pending = sim_dma_issue,
		.device_terminate_all = sim_dma_terminate,
		.device_synchronize = sim_dma_synchronize,
		.device_tx_status = sim_dma_status,
	};
	struct dentry *faults = debugfs_create_dir("dma_faults", sim_debugfs);
	int i;

	debugfs_create_u32("prepare_error", 0644, faults, &sim_prepare_error);
	debugfs_create_u32("transfer_error", 0644, faults, &sim_transfer_error);
	debugfs_create_u32("lost_irq", 0644, faults, &sim_lost_irq);

	dma.dev = dev;
	dma_cap_set(DMA_SLAVE, dma.cap_mask);
	INIT_LIST_HEAD(&dma.channels);
	dma_set_max_seg_size(dev, SIM_DMA_MAX_SEGMENT);
	debugfs_create_u32("dma_max_segment", 0644, sim_debugfs, &dev->dma_parms->max_segment_size);
	debugfs_create_file_unsafe("no_dma_memory", 0200, sim_debugfs, dev,
				   &sim_dma_no_memory_fops);

	for (i = 0; i < SIM_NUM_CORES; i++) {
		struct sim_channel *c = &sim_channels[i];

		c->box = boxes[i];
		c->chan.device = &dma;
		spin_lock_init(&c->lock);
		INIT_LIST_HEAD(&c->submitted);
		INIT_LIST_HEAD(&c->issued);
		hrtimer_setup(&c->poll, sim_dma_poll, CLOCK_MONOTONIC, HRTIMER_MODE_REL_SOFT);
		list_add_tail(&c->chan.device_node, &dma.channels);
	}

	return dmaenginem_async_device_register(&dma) ?:
	       of_dma_controller_register(dev->of_node, of_dma_xlate_by_chan_id, &dma);
}
