// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306: the IIO core's FIFO, made safe for any length and any reader
 *
 * The FIFO is one piece of memory, and libiio asks for four times
 * its reader's block. With scans this large, that soon is more than any piece.
 * A reader gets its block from a shorter FIFO too, in several reads.
 *
 * The length cannot be limited as it is written: the size of a scan is not yet
 * known then, and the core would refuse the watermark that libiio writes next.
 */

#include <linux/iio/buffer.h>
#include <linux/iio/buffer_impl.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "mlx75306.h"

/* If a FIFO this small cannot be had, memory is short and not merely fragmented. */
#define MLX75306_FIFO_MIN_BYTES	(PAGE_SIZE << PAGE_ALLOC_COSTLY_ORDER)

static struct mlx75306_fifo *to_mlx75306_fifo(struct iio_buffer *buffer)
{
	return container_of(buffer->access, struct mlx75306_fifo, ops);
}

static void mlx75306_shorten_fifo(struct iio_buffer *buffer, unsigned int length)
{
	buffer->access->set_length(buffer, length);

	/* The reader has to wake well before the FIFO is full. */
	buffer->watermark = min(buffer->watermark, length / 4);
}

static int mlx75306_allocate_fifo(struct iio_buffer *buffer)
{
	struct mlx75306_fifo *fifo = to_mlx75306_fifo(buffer);
	unsigned int longest = rounddown_pow_of_two(KMALLOC_MAX_SIZE / buffer->bytes_per_datum);
	int ret;

	atomic_set(&fifo->unread, 0);
	WRITE_ONCE(fifo->error, 0);

	if (buffer->length > longest)
		mlx75306_shorten_fifo(buffer, longest);

	ret = fifo->base_ops->request_update(buffer);
	while (ret == -ENOMEM &&
	       buffer->length * buffer->bytes_per_datum > MLX75306_FIFO_MIN_BYTES) {
		mlx75306_shorten_fifo(buffer, buffer->length / 2);
		ret = fifo->base_ops->request_update(buffer);
	}

	return ret;
}

/*
 * The FIFO can sleep here through the device's unregistering. Told then of too
 * little data, the IIO core would follow the info pointer that it has cleared.
 */
static size_t mlx75306_data_available(struct iio_buffer *buffer)
{
	struct mlx75306_fifo *fifo = to_mlx75306_fifo(buffer);
	size_t available = fifo->base_ops->data_available(buffer);

	if (READ_ONCE(fifo->leaving))
		return SIZE_MAX;

	/* The IIO core calls the read(), which has the error, only if there seems to be data. */
	if (READ_ONCE(fifo->error))
		return buffer->length;

	return available;
}

static int mlx75306_read_fifo(struct iio_buffer *buffer, size_t len, char __user *to)
{
	struct mlx75306_fifo *fifo = to_mlx75306_fifo(buffer);
	int error = READ_ONCE(fifo->error), ret;

	if (READ_ONCE(fifo->leaving))
		return -ENODEV;

	ret = fifo->base_ops->read(buffer, len, to);
	if (ret > 0)
		atomic_sub(ret / buffer->bytes_per_datum, &fifo->unread);

	return ret ?: error;
}

static int mlx75306_store_scan(struct iio_buffer *buffer, const void *scan)
{
	struct mlx75306_fifo *fifo = to_mlx75306_fifo(buffer);
	int ret;

	ret = fifo->base_ops->store_to(buffer, scan);
	if (!ret)
		atomic_inc(&fifo->unread);

	return ret;
}

/* The FIFO's own count takes a lock, which a reader may hold while it waits for a CPU. */
bool mlx75306_reader_has_work(struct iio_dev *indio_dev)
{
	struct iio_buffer *buffer = indio_dev->buffer;
	int watermark = buffer->watermark;

	return atomic_read(&to_mlx75306_fifo(buffer)->unread) >= watermark;
}

void mlx75306_set_read_error(struct iio_dev *indio_dev, int error)
{
	struct iio_buffer *buffer = indio_dev->buffer;

	WRITE_ONCE(to_mlx75306_fifo(buffer)->error, error);
	wake_up_interruptible_poll(&buffer->pollq, EPOLLIN | EPOLLRDNORM);
}

/* Turn the FIFO's readers away, just before the IIO device is unregistered. */
void mlx75306_retire_fifo(void *data)
{
	struct mlx75306_state *st = data;

	WRITE_ONCE(st->fifo.leaving, true);
}

/* The buffer is freed with the IIO device, so it never outlives these operations. */
void mlx75306_setup_fifo(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct iio_buffer *buffer = indio_dev->buffer;
	struct mlx75306_fifo *fifo = &st->fifo;

	fifo->base_ops = buffer->access;
	fifo->ops = *buffer->access;
	fifo->ops.request_update = mlx75306_allocate_fifo;
	fifo->ops.data_available = mlx75306_data_available;
	fifo->ops.read = mlx75306_read_fifo;
	fifo->ops.store_to = mlx75306_store_scan;
	buffer->access = &fifo->ops;
}
