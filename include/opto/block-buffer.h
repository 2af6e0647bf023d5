/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An IIO buffer for one writer, which is the CPU or a DMA engine.
 *
 * It is a ring of bytes that lies in one or more blocks of memory. The IIO core's own buffers
 * cannot give a reader an error after the last data. Its FIFO also takes only one scan a call,
 * and its DMA buffer hands over nothing until a block of the reader's size is full.
 */
#ifndef OPTO_BLOCK_BUFFER_H
#define OPTO_BLOCK_BUFFER_H

#include <linux/cleanup.h>
#include <linux/dma-mapping.h>
#include <linux/iio/buffer.h>
#include <linux/iio/buffer_impl.h>
#include <linux/iio/iio.h>
#include <linux/log2.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

/* Memory for DMA has to be in one piece, and pieces of this size need no large CMA. */
#define OPTO_DMA_BLOCK_BYTES	SZ_256K

/* Bytes that lie side by side; @address is for a DMA engine. */
struct opto_block {
	void *data;
	dma_addr_t address;
	u32 bytes;
};

/**
 * struct opto_block_buffer - the buffer
 * @dma_dev: the device that writes, or NULL for the CPU
 * @made_room: tells the writer that a reader has taken bytes; may be NULL
 * @writer: for @made_room
 * @buffer: what the IIO core sees
 * @access: its operations
 * @read_lock: keeps readers apart, and away while the memory is replaced
 * @block: the memory
 * @num_blocks: a power of two, as is the size of each; or 0
 * @limit: the most bytes that it may hold
 * @head: the position of the next byte to write; positions wrap
 * @tail: the position of the next byte to read
 * @error: what a reader gets once it has had all the data, or 0
 * @leaving: the device is being unregistered
 *
 * This must lie in its IIO device's private data, since an open file keeps both.
 */
struct opto_block_buffer {
	struct device *dma_dev;
	void (*made_room)(void *writer);
	void *writer;

	struct iio_buffer buffer;
	struct iio_buffer_access_funcs access;

	struct mutex read_lock; /* see above */
	struct opto_block *block;
	u32 num_blocks;
	u32 limit;
	u32 head;
	u32 tail;
	int error;
	bool leaving;
};

static inline struct opto_block_buffer *to_opto_blocks(struct iio_buffer *buffer)
{
	return container_of(buffer, struct opto_block_buffer, buffer);
}

/* Return: the rest of the block that @position is in. */
static inline struct opto_block opto_blocks_at(struct opto_block_buffer *blocks, u32 position)
{
	u32 size = blocks->block[0].bytes, offset = position & (size - 1);
	struct opto_block *block = &blocks->block[position / size & (blocks->num_blocks - 1)];

	return (struct opto_block) { block->data + offset, block->address + offset, size - offset };
}

static inline u32 opto_blocks_filled(struct opto_block_buffer *blocks)
{
	/* This pairs with opto_blocks_read(), which has finished with all before the tail. */
	u32 tail = smp_load_acquire(&blocks->tail);

	/* This pairs with opto_blocks_advance(): all before the head is there. */
	return smp_load_acquire(&blocks->head) - tail;
}

/* Return: how many bytes may be written from @position on, which is the head or past it. */
static inline u32 opto_blocks_room_at(struct opto_block_buffer *blocks, u32 position)
{
	/* See opto_blocks_filled(). */
	return smp_load_acquire(&blocks->tail) + blocks->limit - position;
}

static inline u32 opto_blocks_room(struct opto_block_buffer *blocks)
{
	return opto_blocks_room_at(blocks, blocks->head);
}

/* The next @bytes have been written. */
static inline void opto_blocks_advance(struct opto_block_buffer *blocks, u32 bytes)
{
	/* See opto_blocks_filled(). */
	smp_store_release(&blocks->head, blocks->head + bytes);
}

/* There must be room for the @bytes. */
static inline void opto_blocks_put(struct opto_block_buffer *blocks, const void *data, u32 bytes)
{
	u32 done = 0;

	while (done < bytes) {
		struct opto_block to = opto_blocks_at(blocks, blocks->head + done);
		u32 part = min(to.bytes, bytes - done);

		memcpy(to.data, data + done, part);
		done += part;
	}

	opto_blocks_advance(blocks, bytes);
}

static inline void opto_blocks_wake_reader(struct opto_block_buffer *blocks)
{
	wake_up_interruptible_poll(&blocks->buffer.pollq, EPOLLIN | EPOLLRDNORM);
}

/* Set what a reader gets once it has had all the data; 0 takes that back. */
static inline void opto_blocks_set_error(struct opto_block_buffer *blocks, int error)
{
	/* This pairs with opto_blocks_read(). */
	smp_store_release(&blocks->error, error);
	opto_blocks_wake_reader(blocks);
}

static inline void opto_blocks_free(struct opto_block_buffer *blocks)
{
	u32 i;

	for (i = 0; i < blocks->num_blocks && blocks->block[i].data; i++) {
		struct opto_block *block = &blocks->block[i];

		if (blocks->dma_dev)
			dma_free_coherent(blocks->dma_dev, block->bytes, block->data,
					  block->address);
		else
			kvfree(block->data);
	}

	kfree(blocks->block);
	blocks->block = NULL;
	blocks->num_blocks = 0;
}

/* Get memory for @limit bytes. Call this as a capture starts, when the buffer is empty. */
static inline int opto_blocks_reserve(struct opto_block_buffer *blocks, u32 limit)
{
	u32 total = roundup_pow_of_two(limit), i;
	u32 size = blocks->dma_dev ? min_t(u32, total, OPTO_DMA_BLOCK_BYTES) : total;

	guard(mutex)(&blocks->read_lock);

	opto_blocks_free(blocks);

	blocks->block = kcalloc(total / size, sizeof(*blocks->block), GFP_KERNEL);
	if (!blocks->block)
		return -ENOMEM;

	blocks->num_blocks = total / size;
	blocks->limit = limit;

	for (i = 0; i < blocks->num_blocks; i++) {
		struct opto_block *block = &blocks->block[i];

		block->bytes = size;
		if (blocks->dma_dev)
			block->data = dma_alloc_coherent(blocks->dma_dev, size, &block->address,
							 GFP_KERNEL | __GFP_NOWARN);
		else
			block->data = kvmalloc(size, GFP_KERNEL);
		if (!block->data) {
			opto_blocks_free(blocks);
			return -ENOMEM;
		}
	}

	return 0;
}

static inline int opto_blocks_store_to(struct iio_buffer *buffer, const void *scan)
{
	struct opto_block_buffer *blocks = to_opto_blocks(buffer);

	if (opto_blocks_room(blocks) < buffer->bytes_per_datum)
		return -EBUSY;

	opto_blocks_put(blocks, scan, buffer->bytes_per_datum);

	return 0;
}

static inline int opto_blocks_copy_out(struct opto_block_buffer *blocks, char __user *to, u32 bytes)
{
	u32 done = 0;

	while (done < bytes) {
		struct opto_block from = opto_blocks_at(blocks, blocks->tail + done);
		u32 part = min(from.bytes, bytes - done);

		if (copy_to_user(to + done, from.data, part))
			return -EFAULT;
		done += part;
	}

	return 0;
}

static inline int opto_blocks_read(struct iio_buffer *buffer, size_t len, char __user *to)
{
	struct opto_block_buffer *blocks = to_opto_blocks(buffer);
	int error, ret;
	u32 bytes;

	guard(mutex)(&blocks->read_lock);

	if (READ_ONCE(blocks->leaving))
		return -ENODEV;
	if (len < buffer->bytes_per_datum)
		return -EINVAL;

	/* This pairs with opto_blocks_set_error(): all that came before the error is there. */
	error = smp_load_acquire(&blocks->error);
	bytes = min_t(size_t, len, opto_blocks_filled(blocks));
	bytes -= bytes % buffer->bytes_per_datum;
	if (!bytes)
		return error;

	ret = opto_blocks_copy_out(blocks, to, bytes);
	if (ret)
		return ret;

	/* See opto_blocks_filled(). */
	smp_store_release(&blocks->tail, blocks->tail + bytes);
	if (blocks->made_room)
		blocks->made_room(blocks->writer);

	return bytes;
}

/* The IIO core calls opto_blocks_read(), which has the errors, only if there seems to be data. */
static inline size_t opto_blocks_data_available(struct iio_buffer *buffer)
{
	struct opto_block_buffer *blocks = to_opto_blocks(buffer);

	if (READ_ONCE(blocks->leaving))
		return SIZE_MAX;

	if (READ_ONCE(blocks->error))
		return buffer->length;

	return opto_blocks_filled(blocks) / max_t(size_t, buffer->bytes_per_datum, 1);
}

/* The IIO core calls this before each start, and it drops what the last capture has left. */
static inline int opto_blocks_set_bytes_per_datum(struct iio_buffer *buffer, size_t bytes)
{
	struct opto_block_buffer *blocks = to_opto_blocks(buffer);

	guard(mutex)(&blocks->read_lock);

	buffer->bytes_per_datum = bytes;
	WRITE_ONCE(blocks->tail, blocks->head);
	WRITE_ONCE(blocks->error, 0);

	return 0;
}

static inline int opto_blocks_set_length(struct iio_buffer *buffer, unsigned int length)
{
	buffer->length = max(length, 2U);

	return 0;
}

/* Unregistering wakes a reader, but does not wait for it. */
static inline void opto_blocks_retire(void *data)
{
	struct opto_block_buffer *blocks = data;

	guard(mutex)(&blocks->read_lock);

	opto_blocks_free(blocks);
}

/*
 * A reader that is told of too little data while the device is unregistered would
 * follow the info pointer that the IIO core has cleared, so readers leave before that.
 */
static inline void opto_blocks_turn_readers_away(void *data)
{
	struct opto_block_buffer *blocks = data;

	WRITE_ONCE(blocks->leaving, true);
}

/**
 * devm_opto_register_with_blocks() - give an IIO device its buffer, and register it
 * @dev: the device's parent
 * @indio_dev: the device
 * @blocks: the buffer; the caller has set the first three members
 * @flags: INDIO_BUFFER_FLAG_ bits
 *
 * The buffer keeps its first reference for good. So the IIO core never calls this module to
 * release it, which a descriptor from IIO_BUFFER_GET_FD_IOCTL could do after the module has gone.
 *
 * Return: 0 or an error.
 */
static inline int devm_opto_register_with_blocks(struct device *dev, struct iio_dev *indio_dev,
						 struct opto_block_buffer *blocks,
						 unsigned int flags)
{
	int ret;

	blocks->access = (struct iio_buffer_access_funcs) {
		.store_to = opto_blocks_store_to,
		.read = opto_blocks_read,
		.data_available = opto_blocks_data_available,
		.set_bytes_per_datum = opto_blocks_set_bytes_per_datum,
		.set_length = opto_blocks_set_length,
		.modes = INDIO_BUFFER_SOFTWARE | INDIO_BUFFER_TRIGGERED,
		.flags = flags,
	};
	iio_buffer_init(&blocks->buffer);
	blocks->buffer.access = &blocks->access;
	opto_blocks_set_length(&blocks->buffer, 0);
	mutex_init(&blocks->read_lock);

	ret = iio_device_attach_buffer(indio_dev, &blocks->buffer);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(dev, opto_blocks_retire, blocks);
	if (ret)
		return ret;

	indio_dev->modes |= INDIO_BUFFER_SOFTWARE;
	ret = devm_iio_device_register(dev, indio_dev);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, opto_blocks_turn_readers_away, blocks);
}

#endif
