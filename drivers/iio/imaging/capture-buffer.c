// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the DMA buffer
 *
 * The core frames its stream and waits for room, so the samples pass from the
 * kernel's dmaengine buffer to the reader untouched.
 */

#include <linux/cleanup.h>
#include <linux/iio/buffer.h>
#include <linux/iio/buffer-dma.h>
#include <linux/iio/buffer-dmaengine.h>
#include <linux/iio/buffer_impl.h>
#include <linux/module.h>
#include <linux/rwsem.h>
#include <linux/sizes.h>

#include <opto/compat.h>

#include "capture.h"

static unsigned int max_block_mib = 4;
module_param(max_block_mib, uint, 0644);
MODULE_PARM_DESC(max_block_mib, "Largest size of each of the two DMA blocks; over 4 needs CMA");

/* The dmaengine buffer's methods, and ours. A buffer can outlive its device. */
static const struct iio_buffer_access_funcs *opto_base_access;
static struct iio_buffer_access_funcs opto_access;
/* The same, to mark a buffer whose device is leaving: it has no room for a flag. */
static struct iio_buffer_access_funcs opto_leaving_access;
/* Written while those or any buffer's blocks change, and read during a read() */
static DECLARE_RWSEM(opto_buffers_lock);

static struct iio_dma_buffer_queue *to_queue(struct iio_buffer *buffer)
{
	return container_of(buffer, struct iio_dma_buffer_queue, buffer);
}

static bool opto_is_leaving(struct iio_buffer *buffer)
{
	return READ_ONCE(buffer->access) == &opto_leaving_access;
}

/* There are both blocks or none; none also while the user's DMABUFs are attached. */
static bool opto_has_blocks(struct iio_dma_buffer_queue *queue)
{
	return queue->fileio.blocks[0];
}

/* The one way to free them also drops the operations. */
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

	return opto_base_access->set_length(buffer, clamp_t(u32, length, OPTO_MIN_BLOCK, most));
}

/*
 * When the DMA buffer cannot replace a block, it keeps its pointer to the one
 * that it has freed. So it gets none to replace, and keeps no half of a pair.
 */
static int opto_request_update(struct iio_buffer *buffer)
{
	struct iio_dma_buffer_queue *queue = to_queue(buffer);
	int ret;

	down_write(&opto_buffers_lock);
	opto_free_blocks(queue);
	opto_rewind_dma_queue(queue);
	ret = opto_base_access->request_update(buffer);
	if (ret)
		opto_free_blocks(queue);
	up_write(&opto_buffers_lock);

	if (ret == -ENOMEM)
		dev_err(queue->dev, "too little DMA memory for two blocks of %u bytes: shorten the buffer, or boot with a larger cma=\n",
			buffer->length);

	return ret;
}

/* The DMA buffer reads from its blocks without asking whether it has any. */
static int opto_read(struct iio_buffer *buffer, size_t len, char __user *to)
{
	int ret;

	down_read(&opto_buffers_lock);
	if (opto_is_leaving(buffer))
		ret = -ENODEV;
	else if (opto_has_blocks(to_queue(buffer)))
		ret = opto_base_access->read(buffer, len, to);
	else
		ret = -ENOBUFS;
	up_read(&opto_buffers_lock);

	return ret;
}

/*
 * This can sleep through the device's unregistering. Told then of too little
 * data, the IIO core would follow the info pointer that it has just cleared.
 */
static size_t opto_data_available(struct iio_buffer *buffer)
{
	size_t available = opto_base_access->data_available(buffer);

	return opto_is_leaving(buffer) ? SIZE_MAX : available;
}

static void opto_mark_leaving(void *data)
{
	struct iio_buffer *buffer = data;

	WRITE_ONCE(buffer->access, &opto_leaving_access);
}

/* Unregistering wakes a reader, but does not wait for it. */
static void opto_retire_buffer(void *buffer)
{
	down_write(&opto_buffers_lock);
	iio_dma_buffer_exit(to_queue(buffer));
	up_write(&opto_buffers_lock);
}

/* A descriptor from IIO_BUFFER_GET_FD_IOCTL holds the buffer, but not its module. */
static void opto_release(struct iio_buffer *buffer)
{
	opto_base_access->release(buffer);
	module_put(THIS_MODULE);
}

static int opto_buffer_postenable(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);
	int ret;

	guard(mutex)(&cap->lock);

	ret = opto_start(cap);
	cap->capturing = !ret;

	return ret;
}

/* Before the DMA stops, so that nothing of this capture is left for the next */
static int opto_buffer_predisable(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);

	guard(mutex)(&cap->lock);

	opto_stop(cap);
	cap->capturing = false;

	return 0;
}

static const struct iio_buffer_setup_ops opto_buffer_ops = {
	.postenable = opto_buffer_postenable,
	.predisable = opto_buffer_predisable,
};

int opto_register_with_buffer(struct iio_dev *indio_dev)
{
	struct opto_capture *cap = iio_priv(indio_dev);
	int ret;

	ret = devm_iio_dmaengine_buffer_setup(cap->dev, indio_dev, "rx");
	if (ret)
		return dev_err_probe(cap->dev, ret, "cannot get the DMA channel rx\n");

	down_write(&opto_buffers_lock);
	if (!opto_base_access) {
		opto_base_access = indio_dev->buffer->access;
		opto_access = *opto_base_access;
		opto_access.set_length = opto_set_length;
		opto_access.request_update = opto_request_update;
		opto_access.read = opto_read;
		opto_access.data_available = opto_data_available;
		opto_access.release = opto_release;
		opto_leaving_access = opto_access;
	}
	up_write(&opto_buffers_lock);

	__module_get(THIS_MODULE);
	indio_dev->buffer->access = &opto_access;
	indio_dev->setup_ops = &opto_buffer_ops;

	return devm_add_action_or_reset(cap->dev, opto_retire_buffer, indio_dev->buffer) ?:
	       devm_iio_device_register(cap->dev, indio_dev) ?:
	       devm_add_action_or_reset(cap->dev, opto_mark_leaving, indio_dev->buffer);
}
