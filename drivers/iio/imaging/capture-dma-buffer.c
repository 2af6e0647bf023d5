// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the DMA buffer
 *
 * The core frames its stream and waits for room, so the samples pass from the
 * kernel's dmaengine buffer to the reader untouched. That buffer has faults
 * which only some of its private operations can mend, so this file replaces those.
 * A buffer of our own would need none of that, but would have no DMABUFs.
 */

#include <linux/cleanup.h>
#include <linux/iio/buffer.h>
#include <linux/iio/buffer-dma.h>
#include <linux/iio/buffer-dmaengine.h>
#include <linux/iio/buffer_impl.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/rwsem.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include <opto/compat.h>
#include <opto/frame.h>

#include "capture-dma-buffer.h"

static unsigned int max_block_mib = 4;
module_param(max_block_mib, uint, 0644);
MODULE_PARM_DESC(max_block_mib, "Largest size of each of the two DMA blocks; over 4 needs CMA");

/**
 * struct opto_buffer - what we add to a dmaengine buffer; it can outlive its device
 * @access: the buffer's operations, with some of ours in their place
 * @dma_ops: the same for its DMA queue
 * @base_access: the buffer's own operations
 * @base_dma_ops: the queue's own
 * @blocks_lock: written while the blocks are replaced or freed, and read during a read()
 * @leaving: the device is being unregistered
 * @error: what a reader gets once it has had all the data, or 0
 */
struct opto_buffer {
	struct iio_buffer_access_funcs access;
	struct iio_dma_buffer_ops dma_ops;
	const struct iio_buffer_access_funcs *base_access;
	const struct iio_dma_buffer_ops *base_dma_ops;
	struct rw_semaphore blocks_lock;
	bool leaving;
	int error;
};

static struct opto_buffer *to_opto_buffer(struct iio_buffer *buffer)
{
	return container_of(buffer->access, struct opto_buffer, access);
}

static struct iio_dma_buffer_queue *to_queue(struct iio_buffer *buffer)
{
	return container_of(buffer, struct iio_dma_buffer_queue, buffer);
}

/* There are both blocks or none; none also while the user's DMABUFs are attached. */
static bool opto_has_blocks(struct iio_dma_buffer_queue *queue)
{
	return queue->fileio.blocks[0];
}

/* Only iio_dma_buffer_exit() frees the blocks, and it also clears the queue's operations. */
static void opto_free_blocks(struct iio_dma_buffer_queue *queue)
{
	const struct iio_dma_buffer_ops *ops = queue->ops;

	if (!opto_has_blocks(queue))
		return;

	iio_dma_buffer_exit(queue);
	queue->ops = ops;
}

/*
 * Each block has as many bytes as the buffer has samples. Too small a one
 * would never be submitted, and too large a one never be found.
 */
static int opto_set_length(struct iio_buffer *buffer, unsigned int length)
{
	unsigned int most = clamp(READ_ONCE(max_block_mib), 1U, 1024U) * SZ_1M;
	struct opto_buffer *ours = to_opto_buffer(buffer);

	return ours->base_access->set_length(buffer, clamp_t(u32, length, OPTO_MIN_BLOCK, most));
}

/*
 * When the DMA buffer cannot replace a block, it keeps its pointer to the one
 * that it has freed. So it gets none to replace, and keeps no half of a pair.
 */
static int opto_request_update(struct iio_buffer *buffer)
{
	struct iio_dma_buffer_queue *queue = to_queue(buffer);
	struct opto_buffer *ours = to_opto_buffer(buffer);
	int ret;

	down_write(&ours->blocks_lock);
	WRITE_ONCE(ours->error, 0);
	opto_free_blocks(queue);
	opto_rewind_dma_queue(queue);
	ret = ours->base_access->request_update(buffer);
	if (ret)
		opto_free_blocks(queue);
	up_write(&ours->blocks_lock);

	if (ret == -ENOMEM)
		dev_err(queue->dev, "too little DMA memory for two blocks of %u bytes: shorten the buffer, or boot with a larger cma=\n",
			buffer->length);

	return ret;
}

void opto_dma_buffer_set_error(struct iio_buffer *buffer, int error)
{
	WRITE_ONCE(to_opto_buffer(buffer)->error, error);
	wake_up_interruptible_poll(&buffer->pollq, EPOLLIN | EPOLLRDNORM);
}

int opto_dma_buffer_error(struct iio_buffer *buffer)
{
	return READ_ONCE(to_opto_buffer(buffer)->error);
}

/* The DMA buffer tells nobody of a refused block, and its reader would wait for ever. */
static int opto_submit(struct iio_dma_buffer_queue *queue, struct iio_dma_buffer_block *block)
{
	struct opto_buffer *ours = to_opto_buffer(&queue->buffer);
	int ret;

	ret = ours->base_dma_ops->submit(queue, block);
	if (!ret)
		return 0;

	dev_err_ratelimited(queue->dev, "the DMA engine refused a block (%pe): restart the capture\n",
			    ERR_PTR(ret));
	opto_dma_buffer_set_error(&queue->buffer, -EIO);

	return ret;
}

static int opto_read(struct iio_buffer *buffer, size_t len, char __user *to)
{
	struct opto_buffer *ours = to_opto_buffer(buffer);
	int error = opto_dma_buffer_error(buffer), ret;

	down_read(&ours->blocks_lock);
	if (READ_ONCE(ours->leaving))
		ret = -ENODEV;
	else if (!opto_has_blocks(to_queue(buffer)))
		ret = -ENOBUFS;	/* The DMA buffer reads without asking if it has blocks. */
	else
		ret = ours->base_access->read(buffer, len, to) ?: error;
	up_read(&ours->blocks_lock);

	return ret;
}

/* The IIO core calls opto_read(), which has the errors, only if there seems to be data. */
static size_t opto_data_available(struct iio_buffer *buffer)
{
	struct opto_buffer *ours = to_opto_buffer(buffer);
	size_t available = ours->base_access->data_available(buffer);

	/*
	 * The DMA buffer can sleep through the device's unregistering. Told then of
	 * too little data, the core would follow the info pointer that it has cleared.
	 */
	if (READ_ONCE(ours->leaving))
		return SIZE_MAX;

	if (opto_dma_buffer_error(buffer))
		return buffer->length;

	return available;
}

static void opto_mark_leaving(void *buffer)
{
	WRITE_ONCE(to_opto_buffer(buffer)->leaving, true);
}

/* Unregistering wakes a reader, but does not wait for it. */
static void opto_retire_buffer(void *buffer)
{
	struct opto_buffer *ours = to_opto_buffer(buffer);

	down_write(&ours->blocks_lock);
	iio_dma_buffer_exit(to_queue(buffer));
	up_write(&ours->blocks_lock);
}

static void opto_release(struct iio_buffer *buffer)
{
	struct opto_buffer *ours = to_opto_buffer(buffer);

	ours->base_access->release(buffer);
	kfree(ours);
	module_put(THIS_MODULE);
}

static int opto_wrap_buffer(struct iio_buffer *buffer)
{
	struct iio_dma_buffer_queue *queue = to_queue(buffer);
	struct opto_buffer *ours;

	ours = kzalloc(sizeof(*ours), GFP_KERNEL);
	if (!ours)
		return -ENOMEM;

	init_rwsem(&ours->blocks_lock);

	ours->base_access = buffer->access;
	ours->access = *buffer->access;
	ours->access.set_length = opto_set_length;
	ours->access.request_update = opto_request_update;
	ours->access.read = opto_read;
	ours->access.data_available = opto_data_available;
	ours->access.release = opto_release;
	buffer->access = &ours->access;

	ours->base_dma_ops = queue->ops;
	ours->dma_ops = *queue->ops;
	ours->dma_ops.submit = opto_submit;
	queue->ops = &ours->dma_ops;

	/* A descriptor from IIO_BUFFER_GET_FD_IOCTL holds the buffer, but not its module. */
	__module_get(THIS_MODULE);

	return 0;
}

/* Give @indio_dev the buffer of @dev's channel "rx", and register it. */
int devm_opto_register_with_dma_buffer(struct device *dev, struct iio_dev *indio_dev)
{
	int ret;

	ret = devm_iio_dmaengine_buffer_setup(dev, indio_dev, "rx");
	if (ret)
		return dev_err_probe(dev, ret, "cannot get the DMA channel rx\n");

	ret = opto_wrap_buffer(indio_dev->buffer);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(dev, opto_retire_buffer, indio_dev->buffer);
	if (ret)
		return ret;

	ret = devm_iio_device_register(dev, indio_dev);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, opto_mark_leaving, indio_dev->buffer);
}

OPTO_IMPORT_NS(IIO_DMA_BUFFER);
OPTO_IMPORT_NS(IIO_DMAENGINE_BUFFER);
