/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An IIO buffer that one writer fills with whole blocks of a stream.
 */
#ifndef OPTO_CAPTURE_BLOCK_BUFFER_H
#define OPTO_CAPTURE_BLOCK_BUFFER_H

#include <linux/iio/buffer.h>
#include <linux/iio/buffer_impl.h>
#include <linux/kfifo.h>
#include <linux/mutex.h>
#include <linux/wait.h>

/**
 * struct opto_block_buffer - the buffer; an open file can keep it beyond its device
 * @buffer: what the IIO core sees
 * @longest_block: the most bytes that the writer puts at once
 * @writer_wait: is woken whenever a reader has made room
 * @read_lock: keeps readers apart, and away while @fifo is replaced
 * @fifo: the bytes
 * @memory: of @fifo, or NULL
 * @limit: the most bytes that @fifo may hold in this stream
 * @error: what a reader gets once @fifo is empty, or 0
 * @leaving: the device is being unregistered
 */
struct opto_block_buffer {
	struct iio_buffer buffer;
	u32 longest_block;
	wait_queue_head_t writer_wait;

	struct mutex read_lock; /* see above */
	struct kfifo fifo;
	void *memory;
	u32 limit;
	int error;
	bool leaving;
};

struct opto_block_buffer *devm_opto_block_buffer_alloc(struct device *dev, u32 longest_block);
int devm_opto_register_with_block_buffer(struct device *dev, struct iio_dev *indio_dev,
					 struct opto_block_buffer *blocks);

/* For the writer, while the buffer is enabled */
void opto_block_buffer_begin(struct opto_block_buffer *blocks, u32 frame_bytes);
u32 opto_block_buffer_room(struct opto_block_buffer *blocks);
void opto_block_buffer_put(struct opto_block_buffer *blocks, const void *data, u32 bytes);

/* What a reader gets once it has had all the data, or 0 */
void opto_block_buffer_set_error(struct iio_buffer *buffer, int error);
int opto_block_buffer_error(struct iio_buffer *buffer);

#endif
