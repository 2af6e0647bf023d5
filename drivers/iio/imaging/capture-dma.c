// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the stream through a DMA channel
 *
 * All the room in the buffer is handed to the channel, and the core waits when there is none.
 */

#include <linux/cleanup.h>
#include <linux/log2.h>

#include "capture-dma.h"

/* A transfer ends with its frame, so that the reader gets it without waiting for another. */
static struct opto_block opto_dma_transfer_at(struct opto_dma *dma, struct opto_dma_cursor at)
{
	struct opto_block block = opto_blocks_at(dma->blocks, at.position);

	block.bytes = min3(block.bytes, dma->frame_bytes - at.in_frame, dma->longest_transfer);

	return block;
}

static void opto_dma_pass(struct opto_dma *dma, struct opto_dma_cursor *at, u32 bytes)
{
	at->position += bytes;
	at->in_frame = (at->in_frame + bytes) % dma->frame_bytes;
}

static void opto_dma_break_off(struct opto_dma *dma, const char *cause)
{
	dev_err_ratelimited(dma->dev, "the DMA engine %s: restart the capture\n", cause);
	WRITE_ONCE(dma->broken, true);
	opto_blocks_set_error(dma->blocks, -EIO);
}

static void opto_dma_complete(void *data, const struct dmaengine_result *result)
{
	struct opto_dma *dma = data;
	u32 bytes;

	if (READ_ONCE(dma->broken))
		return;

	if (result->result != DMA_TRANS_NOERROR || result->residue) {
		opto_dma_break_off(dma, "did not finish a block");
		return;
	}

	bytes = opto_dma_transfer_at(dma, dma->completed).bytes;
	opto_dma_pass(dma, &dma->completed, bytes);
	opto_blocks_advance(dma->blocks, bytes);
	opto_blocks_wake_reader(dma->blocks);
}

static int opto_dma_submit(struct opto_dma *dma, struct opto_block block)
{
	struct dma_async_tx_descriptor *descriptor;

	descriptor = dmaengine_prep_slave_single(dma->chan, block.address, block.bytes,
						 DMA_DEV_TO_MEM, DMA_PREP_INTERRUPT);
	if (!descriptor)
		return -ENOMEM;

	descriptor->callback_result = opto_dma_complete;
	descriptor->callback_param = dma;

	return dma_submit_error(dmaengine_submit(descriptor));
}

/* Submit transfers for the room that the buffer has. */
void opto_dma_refill(struct opto_dma *dma)
{
	guard(mutex)(&dma->lock);

	while (dma->streaming && !READ_ONCE(dma->broken)) {
		struct opto_block block = opto_dma_transfer_at(dma, dma->submitted);

		if (block.bytes > opto_blocks_room_at(dma->blocks, dma->submitted.position))
			return;

		if (opto_dma_submit(dma, block)) {
			opto_dma_break_off(dma, "refused a block");
			return;
		}

		opto_dma_pass(dma, &dma->submitted, block.bytes);
		dma_async_issue_pending(dma->chan);
	}
}

void opto_dma_start(struct opto_dma *dma, struct opto_block_buffer *blocks, u32 frame_bytes)
{
	scoped_guard(mutex, &dma->lock) {
		dma->blocks = blocks;
		dma->frame_bytes = frame_bytes;
		dma->completed = (struct opto_dma_cursor) { .position = blocks->head };
		dma->submitted = dma->completed;
		dma->broken = false;
		dma->streaming = true;
	}

	opto_dma_refill(dma);
}

void opto_dma_stop(struct opto_dma *dma)
{
	guard(mutex)(&dma->lock);

	if (dma->streaming)
		dmaengine_terminate_sync(dma->chan);
	dma->streaming = false;
}

static void opto_dma_release(void *chan)
{
	dma_release_channel(chan);
}

int devm_opto_dma_init(struct device *dev, struct opto_dma *dma)
{
	u32 longest;

	dma->dev = dev;
	mutex_init(&dma->lock);

	dma->chan = dma_request_chan(dev, "rx");
	if (IS_ERR(dma->chan))
		return dev_err_probe(dev, PTR_ERR(dma->chan), "cannot get the DMA channel rx\n");

	/* A power of two keeps every transfer aligned. */
	longest = min_t(u32, dma_get_max_seg_size(dma->chan->device->dev), OPTO_DMA_BLOCK_BYTES);
	dma->longest_transfer = rounddown_pow_of_two(longest);

	return devm_add_action_or_reset(dev, opto_dma_release, dma->chan);
}
