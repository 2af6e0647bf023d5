// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: draining the FPGA's ring
 *
 * The ring is freed only behind what is in the IIO buffer, and the core waits for that. So
 * neither a noisy link nor a slow reader loses anything, and no frame grows old on its way.
 */

#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/sched.h>
#include <linux/sched/task.h>

#include "capture-drain.h"

/* An idle thread still asks for the head. That feeds the watchdog, and mends a lost interrupt. */
#define OPTO_HEARTBEAT_MS	(OPTO_LINK_SILENCE_MS / 5)

/* Return: how many bytes can be fetched now. */
static u32 opto_drain_movable(struct opto_drain *drain)
{
	u32 waiting = drain->head - drain->position;
	u32 room = opto_unpacking_room(&drain->unpacking);

	return round_down(min(waiting, room), OPTO_LINK_WORD_BYTES);
}

static bool opto_drain_has_work(struct opto_drain *drain)
{
	return opto_drain_movable(drain) || READ_ONCE(drain->data_ready) ||
	       opto_unpacking_position(&drain->unpacking) != drain->tail || kthread_should_stop();
}

static int opto_drain_step(struct opto_drain *drain)
{
	u32 movable = opto_drain_movable(drain);
	int bytes;

	if (movable) {
		bytes = opto_link_fetch(drain->link, drain->position, movable, drain->block);
		if (bytes < 0)
			return bytes;

		opto_unpacking_put(&drain->unpacking, drain->block, bytes, drain->head);
		drain->position += bytes;
	}

	/* If the reply shows an empty ring, the line is low, and its next rise will be seen. */
	WRITE_ONCE(drain->data_ready, false);
	drain->tail = opto_unpacking_position(&drain->unpacking);

	return opto_link_acknowledge(drain->link, drain->tail, &drain->head);
}

static int opto_drain_thread(void *data)
{
	struct opto_drain *drain = data;
	int ret;

	while (!kthread_should_stop()) {
		ret = opto_drain_step(drain);
		if (ret) {
			dev_err(drain->link->dev, "the stream has broken off: restart the capture\n");
			opto_unpacking_stop(&drain->unpacking);
			opto_blocks_set_error(drain->unpacking.blocks, -EIO);
			return ret;
		}

		/* A controller that polls has had no point at which to give way. */
		cond_resched();
		wait_event_idle_timeout(drain->wait, opto_drain_has_work(drain),
					msecs_to_jiffies(OPTO_HEARTBEAT_MS));
	}

	return 0;
}

/* Call this once the core runs, which is when its stream is at position 0. */
int opto_drain_start(struct opto_drain *drain, struct opto_block_buffer *blocks)
{
	struct task_struct *thread;

	drain->position = 0;
	drain->head = 0;
	drain->tail = 0;

	thread = kthread_create(opto_drain_thread, drain, "opto/%s",
				dev_name(drain->link->dev));
	if (IS_ERR(thread))
		return PTR_ERR(thread);

	/*
	 * On one CPU, a reader at work would leave the wire idle. The thread cannot starve
	 * the system, since it waits whenever the reader has not emptied the buffer.
	 */
	sched_set_fifo_low(thread);

	opto_unpacking_start(&drain->unpacking, blocks);

	/* The thread ends by itself if the link fails, and is still to be stopped then. */
	drain->thread = get_task_struct(thread);
	wake_up_process(thread);

	return 0;
}

void opto_drain_stop(struct opto_drain *drain)
{
	if (!drain->thread)
		return;

	kthread_stop(drain->thread);
	put_task_struct(drain->thread);
	drain->thread = NULL;
	opto_unpacking_stop(&drain->unpacking);
}

static irqreturn_t opto_drain_data_ready(int irq, void *data)
{
	struct opto_drain *drain = data;

	WRITE_ONCE(drain->data_ready, true);
	wake_up(&drain->wait);

	return IRQ_HANDLED;
}

int devm_opto_drain_init(struct opto_drain *drain, struct opto_link *link)
{
	struct spi_device *spi = link->wire.spi;
	int ret;

	drain->link = link;
	init_waitqueue_head(&drain->wait);

	drain->block = devm_opto_wire_alloc_block(&link->wire);
	if (!drain->block)
		return -ENOMEM;

	ret = devm_opto_unpacking_init(&spi->dev, &drain->unpacking, OPTO_WIRE_LONGEST_BLOCK,
				       &drain->wait);
	if (ret)
		return ret;

	if (spi->irq <= 0)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "the device tree needs the interrupt of the data-ready line\n");

	ret = devm_request_any_context_irq(&spi->dev, spi->irq, opto_drain_data_ready,
					   IRQF_TRIGGER_RISING, dev_name(&spi->dev), drain);
	if (ret < 0)
		return dev_err_probe(&spi->dev, ret, "cannot get the data-ready interrupt\n");

	return 0;
}
