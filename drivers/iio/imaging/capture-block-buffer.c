// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: a buffer for blocks that the CPU fetches
 *
 * The IIO core's FIFO takes one scan a call, which is two bytes here, and its DMA buffer
 * is not in every kernel. This one takes a block in one copy, and never drops any.
 */

#include <linux/cleanup.h>
#include <linux/iio/iio.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include <opto/link.h>

#include "capture-block-buffer.h"

#define OPTO_SAMPLE_BYTES	sizeof(u16)
/* In samples. The longest holds half a second of the link; more would only be stale. */
#define OPTO_SHORTEST_BUFFER	SZ_4K
#define OPTO_LONGEST_BUFFER	SZ_1M

static struct opto_block_buffer *to_blocks(struct iio_buffer *buffer)
{
	return container_of(buffer, struct opto_block_buffer, buffer);
}

/*
 * The reader's length counts, but the link stays busy only if one block can come while
 * another is read. The spare word lets a writer of whole words reach any watermark.
 */
static u32 opto_blocks_limit(struct opto_block_buffer *blocks, u32 block_bytes)
{
	u32 asked = blocks->buffer.length * OPTO_SAMPLE_BYTES;

	return max(asked, 2 * block_bytes) + OPTO_LINK_WORD_BYTES;
}

static int opto_blocks_set_length(struct iio_buffer *buffer, unsigned int length)
{
	buffer->length = clamp_t(u32, length, OPTO_SHORTEST_BUFFER, OPTO_LONGEST_BUFFER);

	return 0;
}

static int opto_blocks_set_bytes_per_datum(struct iio_buffer *buffer, size_t bytes)
{
	buffer->bytes_per_datum = bytes;

	return 0;
}

static int opto_blocks_request_update(struct iio_buffer *buffer)
{
	struct opto_block_buffer *blocks = to_blocks(buffer);
	u32 size = roundup_pow_of_two(opto_blocks_limit(blocks, blocks->longest_block));
	void *memory;

	memory = kvmalloc(size, GFP_KERNEL);
	if (!memory)
		return -ENOMEM;

	guard(mutex)(&blocks->read_lock);

	kvfree(blocks->memory);
	blocks->memory = memory;
	WRITE_ONCE(blocks->error, 0);

	return kfifo_init(&blocks->fifo, memory, size);
}

static int opto_blocks_read(struct iio_buffer *buffer, size_t len, char __user *to)
{
	struct opto_block_buffer *blocks = to_blocks(buffer);
	unsigned int copied;
	int error, ret;

	if (len < OPTO_SAMPLE_BYTES)
		return -EINVAL;

	guard(mutex)(&blocks->read_lock);

	if (READ_ONCE(blocks->leaving))
		return -ENODEV;

	/* This pairs with opto_block_buffer_set_error(): all that came before is there. */
	error = smp_load_acquire(&blocks->error);
	if (kfifo_is_empty(&blocks->fifo))
		return error;

	ret = kfifo_to_user(&blocks->fifo, to, round_down(len, OPTO_SAMPLE_BYTES), &copied);
	wake_up(&blocks->writer_wait);
	if (ret)
		return ret;

	return copied;
}

/* The IIO core calls opto_blocks_read(), which has the errors, only if there seems to be data. */
static size_t opto_blocks_data_available(struct iio_buffer *buffer)
{
	struct opto_block_buffer *blocks = to_blocks(buffer);

	if (READ_ONCE(blocks->leaving))
		return SIZE_MAX;

	if (READ_ONCE(blocks->error))
		return buffer->length;

	return kfifo_len(&blocks->fifo) / OPTO_SAMPLE_BYTES;
}

static void opto_blocks_release(struct iio_buffer *buffer)
{
	struct opto_block_buffer *blocks = to_blocks(buffer);

	mutex_destroy(&blocks->read_lock);
	kvfree(blocks->memory);
	kfree(blocks);
	module_put(THIS_MODULE);
}

static const struct iio_buffer_access_funcs opto_blocks_access = {
	.set_length = opto_blocks_set_length,
	.set_bytes_per_datum = opto_blocks_set_bytes_per_datum,
	.request_update = opto_blocks_request_update,
	.read = opto_blocks_read,
	.data_available = opto_blocks_data_available,
	.release = opto_blocks_release,
	.modes = INDIO_BUFFER_SOFTWARE,
};

/* A stream begins. Small frames get a short queue, so that they do not grow old in it. */
void opto_block_buffer_begin(struct opto_block_buffer *blocks, u32 frame_bytes)
{
	blocks->limit = opto_blocks_limit(blocks, min(frame_bytes, blocks->longest_block));
	WRITE_ONCE(blocks->error, 0);
}

u32 opto_block_buffer_room(struct opto_block_buffer *blocks)
{
	return blocks->limit - kfifo_len(&blocks->fifo);
}

void opto_block_buffer_put(struct opto_block_buffer *blocks, const void *data, u32 bytes)
{
	kfifo_in(&blocks->fifo, data, bytes);
	wake_up_interruptible_poll(&blocks->buffer.pollq, EPOLLIN | EPOLLRDNORM);
}

void opto_block_buffer_set_error(struct iio_buffer *buffer, int error)
{
	/* This pairs with opto_blocks_read(). */
	smp_store_release(&to_blocks(buffer)->error, error);
	wake_up_interruptible_poll(&buffer->pollq, EPOLLIN | EPOLLRDNORM);
}

int opto_block_buffer_error(struct iio_buffer *buffer)
{
	return READ_ONCE(to_blocks(buffer)->error);
}

static void opto_blocks_put(void *buffer)
{
	iio_buffer_put(buffer);
}

struct opto_block_buffer *devm_opto_block_buffer_alloc(struct device *dev, u32 longest_block)
{
	struct opto_block_buffer *blocks;
	int ret;

	blocks = kzalloc(sizeof(*blocks), GFP_KERNEL);
	if (!blocks)
		return ERR_PTR(-ENOMEM);

	iio_buffer_init(&blocks->buffer);
	blocks->buffer.access = &opto_blocks_access;
	blocks->buffer.length = OPTO_SHORTEST_BUFFER;
	blocks->longest_block = longest_block;
	init_waitqueue_head(&blocks->writer_wait);
	mutex_init(&blocks->read_lock);

	/* A descriptor from IIO_BUFFER_GET_FD_IOCTL holds the buffer, but not its module. */
	__module_get(THIS_MODULE);

	ret = devm_add_action_or_reset(dev, opto_blocks_put, &blocks->buffer);
	if (ret)
		return ERR_PTR(ret);

	return blocks;
}

/*
 * A reader that is told of too little data while the device is unregistered would
 * follow the info pointer that the IIO core has cleared, so readers leave before that.
 */
static void opto_blocks_turn_readers_away(void *data)
{
	struct opto_block_buffer *blocks = data;

	WRITE_ONCE(blocks->leaving, true);
}

int devm_opto_register_with_block_buffer(struct device *dev, struct iio_dev *indio_dev,
					 struct opto_block_buffer *blocks)
{
	int ret;

	indio_dev->modes |= INDIO_BUFFER_SOFTWARE;
	ret = iio_device_attach_buffer(indio_dev, &blocks->buffer);
	if (ret)
		return ret;

	ret = devm_iio_device_register(dev, indio_dev);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, opto_blocks_turn_readers_away, blocks);
}
