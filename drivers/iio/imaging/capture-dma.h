/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A dmaengine channel that writes a capture's stream straight into the IIO buffer.
 */
#ifndef OPTO_CAPTURE_DMA_H
#define OPTO_CAPTURE_DMA_H

#include <linux/dmaengine.h>
#include <linux/mutex.h>

#include <opto/block-buffer.h>

/* A place in the stream: its position in the buffer, and the bytes of its frame before it */
struct opto_dma_cursor {
	u32 position;
	u32 in_frame;
};

/**
 * struct opto_dma - one camera's channel
 * @dev: the camera
 * @chan: the channel
 * @longest_transfer: in bytes
 * @blocks: where the stream goes
 * @frame_bytes: of this stream
 * @completed: how far the stream has come; only the channel's callback moves it
 * @broken: a transfer has failed, so that later ones would leave a hole
 * @lock: guards the members below
 * @submitted: how far transfers have been submitted
 * @streaming: more may be
 */
struct opto_dma {
	struct device *dev;
	struct dma_chan *chan;
	u32 longest_transfer;
	struct opto_block_buffer *blocks;
	u32 frame_bytes;
	struct opto_dma_cursor completed;
	bool broken;

	struct mutex lock; /* see above */
	struct opto_dma_cursor submitted;
	bool streaming;
};

int devm_opto_dma_init(struct device *dev, struct opto_dma *dma);
void opto_dma_start(struct opto_dma *dma, struct opto_block_buffer *blocks, u32 frame_bytes);
void opto_dma_refill(struct opto_dma *dma);
void opto_dma_stop(struct opto_dma *dma);

#endif
