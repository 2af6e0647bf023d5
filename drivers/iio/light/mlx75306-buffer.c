// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306: buffered capture, free-running, at a set rate or on a trigger
 */

#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/freezer.h>
#include <linux/hrtimer.h>
#include <linux/iio/buffer.h>
#include <linux/iio/trigger_consumer.h>
#include <linux/kthread.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/spi/spi.h>
#include <linux/units.h>

#include "mlx75306.h"

/* Between attempts on a chip that keeps failing */
#define MLX75306_RETRY_MS		20
#define MLX75306_RETRIES_AT_ONCE	3

#define MLX75306_REST_US		500
/* For how long the thread may hog the CPU while its reader has scans to fetch */
#define MLX75306_BUSY_NS		(2 * NSEC_PER_MSEC)
/* The thread's limit while its reader is idle: past 95 % of a CPU it is stopped for 50 ms. */
#define MLX75306_BUSY_MAX_NS		(5 * NSEC_PER_MSEC)

/* Over a second of whole scans at the highest rate */
#define MLX75306_MOST_BUFFERED		SZ_4M

/* How soon a thread that waits for a slow rate notices a new one */
#define MLX75306_LONGEST_NAP_NS		(100 * NSEC_PER_MSEC)

int mlx75306_update_scan_mode(struct iio_dev *indio_dev, const unsigned long *mask)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct mlx75306_capture *cap = &st->capture;
	unsigned int first = 0, last = 0, bit;

	guard(mutex)(&st->lock);

	memset(cap->scan, 0, sizeof(cap->scan));
	cap->num_pixels = 0;

	for_each_set_bit(bit, mask, MLX75306_NUM_PIXELS) {
		unsigned int pixel = bit + 1;

		cap->pixels[cap->num_pixels++] = pixel;

		/* These two come with every window. */
		if (pixel == MLX75306_ZEBRA_PIXEL || pixel == MLX75306_DARK_PIXEL)
			continue;

		if (!first)
			first = pixel;
		last = pixel;
	}

	spin_lock(&st->settings_lock);
	st->settings.first = first ?: MLX75306_FIRST_PIXEL;
	st->settings.last = last ?: MLX75306_FIRST_PIXEL;
	spin_unlock(&st->settings_lock);

	return 0;
}

/* Add @value to the scan if its channel is enabled. Return: the scan's new length. */
static unsigned int mlx75306_append(struct iio_dev *indio_dev, unsigned int len, int index,
				    const void *value, unsigned int size)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	if (!test_bit(index, indio_dev->active_scan_mask))
		return len;

	len = ALIGN(len, size);
	memcpy(&st->capture.scan[len], value, size);

	return len + size;
}

static void mlx75306_push(struct iio_dev *indio_dev, const struct mlx75306_frame *frame,
			  struct mlx75306_tag tag, u32 count, ktime_t end)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct mlx75306_capture *cap = &st->capture;
	unsigned int len = cap->num_pixels, i;
	s64 timestamp;

	for (i = 0; i < len; i++)
		cap->scan[i] = frame->pixel[cap->pixels[i]];

	if (frame->has_temp)
		cap->temp = frame->temp;

	len = mlx75306_append(indio_dev, len, MLX75306_SCAN_TEMP, &cap->temp, sizeof(cap->temp));
	len = mlx75306_append(indio_dev, len, MLX75306_SCAN_MODE, &tag.mode, sizeof(tag.mode));
	len = mlx75306_append(indio_dev, len, MLX75306_SCAN_STEPS, &tag.steps, sizeof(tag.steps));
	mlx75306_append(indio_dev, len, MLX75306_SCAN_COUNT, &count, sizeof(count));

	/* The user chooses the clock, so carry over only the frame's age. */
	timestamp = opto_owner_time_ns(&st->owner, iio_get_time_ns(indio_dev));
	timestamp -= ktime_get() - end;

	if (iio_push_to_buffers_with_timestamp(indio_dev, cap->scan, timestamp))
		st->lost[MLX75306_FAULT_OVERRUN]++;
}

/* Every attempt takes a number, so that a lost frame leaves a gap. */
static int mlx75306_capture_frame(struct iio_dev *indio_dev, bool chain)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct mlx75306_settings set = mlx75306_get_settings(st);
	struct mlx75306_frame frame;
	struct mlx75306_tag tag;
	ktime_t end;
	u32 count;
	int ret;

	guard(mutex)(&st->lock);

	count = st->capture.count++;

	/* A trigger can go on firing while the system suspends. */
	if (st->suspended || (st->link.asleep && st->in_step))
		return -EAGAIN;

	/* An exposure that is under way has the settings of the call before. */
	tag = mlx75306_tag(st->exposure.pending ? &st->exposure.settings : &set);

	ret = mlx75306_acquire(st, &set, chain, &frame, &end);
	if (ret)
		return ret;

	mlx75306_push(indio_dev, &frame, tag, count, end);

	return 0;
}

static irqreturn_t mlx75306_trigger_handler(int irq, void *data)
{
	struct iio_poll_func *pf = data;

	mlx75306_capture_frame(pf->indio_dev, false);
	iio_trigger_notify_done(pf->indio_dev->trig);

	return IRQ_HANDLED;
}

struct mlx75306_stint {
	ktime_t start;
	u64 cpu_ns;
	unsigned long sleeps;
};

static struct mlx75306_stint mlx75306_stint_now(void)
{
	return (struct mlx75306_stint){
		.start = ktime_get(),
		.cpu_ns = current->se.sum_exec_runtime,
		.sleeps = current->nvcsw,
	};
}

static bool mlx75306_reader_has_work(struct iio_dev *indio_dev)
{
	struct iio_buffer *buffer = indio_dev->buffer;

	return opto_blocks_data_available(buffer) >= buffer->watermark;
}

/*
 * With short exposures this thread would starve its own reader: on a controller
 * that polls it never sleeps, and on a slow CPU it is woken as soon as it does.
 * Its CPU time is up to date only if it has slept.
 */
static void mlx75306_share_cpu(struct iio_dev *indio_dev, struct mlx75306_stint *stint)
{
	struct mlx75306_stint now = mlx75306_stint_now();
	u64 elapsed = now.start - stint->start;

	if (elapsed < MLX75306_BUSY_NS)
		return;
	if (elapsed < MLX75306_BUSY_MAX_NS && !mlx75306_reader_has_work(indio_dev))
		return;

	/* With no slack: fsleep() would let the rest take twice as long. */
	if (now.sleeps == stint->sleeps || now.cpu_ns - stint->cpu_ns > elapsed * 3 / 4)
		usleep_range(MLX75306_REST_US, MLX75306_REST_US);
	*stint = mlx75306_stint_now();
}

struct mlx75306_pace {
	u32 millihertz;
	ktime_t due;
};

/* Return: whether the next exposure is due. If not, this has slept for some of the wait. */
static bool mlx75306_is_due(struct mlx75306_state *st, struct mlx75306_pace *pace)
{
	u64 period = div_u64((u64)NSEC_PER_SEC * MILLI, pace->millihertz), missed;
	ktime_t now = ktime_get(), wake = min_t(ktime_t, pace->due, now + MLX75306_LONGEST_NAP_NS);

	if (now < pace->due) {
		set_current_state(TASK_INTERRUPTIBLE);
		schedule_hrtimeout(&wake, HRTIMER_MODE_ABS);
		return false;
	}

	missed = div64_u64(now - pace->due, period);
	pace->due += (missed + 1) * period;

	guard(mutex)(&st->lock);

	st->capture.count += missed;
	st->lost[MLX75306_FAULT_RATE] += missed;

	return true;
}

/* Capture until told to stop or freeze, and leave no exposure behind. */
static void mlx75306_run(struct iio_dev *indio_dev)
{
	struct mlx75306_stint stint = mlx75306_stint_now();
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct mlx75306_pace pace = { };
	unsigned int failures = 0;

	while (!kthread_should_stop() && !freezing(current)) {
		u32 millihertz = READ_ONCE(st->millihertz);

		if (millihertz != pace.millihertz)
			pace = (struct mlx75306_pace){ millihertz, ktime_get() };
		if (millihertz && !mlx75306_is_due(st, &pace))
			continue;

		failures = mlx75306_capture_frame(indio_dev, !millihertz) ? failures + 1 : 0;
		if (failures > MLX75306_RETRIES_AT_ONCE && !st->exposure.pending)
			msleep(MLX75306_RETRY_MS);

		mlx75306_share_cpu(indio_dev, &stint);
	}

	if (st->exposure.pending)
		mlx75306_capture_frame(indio_dev, false);
}

static int mlx75306_thread(void *data)
{
	/* As an interrupt thread is: a frame keeps for only 10 ms. */
	sched_set_fifo(current);
	set_freezable();

	while (!kthread_freezable_should_stop(NULL))
		mlx75306_run(data);

	return 0;
}

/*
 * libiio asks for four times its reader's block, and gets that from a shorter buffer too, in
 * several reads. The length cannot be limited as it is written: the size of a scan is not yet
 * known then, and the IIO core would refuse the watermark that libiio writes next.
 */
static int mlx75306_reserve_buffer(struct mlx75306_state *st)
{
	struct iio_buffer *buffer = &st->blocks.buffer;
	u32 longest = rounddown_pow_of_two(MLX75306_MOST_BUFFERED / buffer->bytes_per_datum);

	if (buffer->length > longest) {
		buffer->length = longest;
		/* The reader has to wake well before the buffer is full. */
		buffer->watermark = min(buffer->watermark, longest / 4);
	}

	return opto_blocks_reserve(&st->blocks, buffer->length * buffer->bytes_per_datum);
}

static int mlx75306_prepare_capture(struct mlx75306_state *st)
{
	bool uses_test_bytes = mlx75306_get_settings(st).bits == 8;
	int temp, ret;

	if (st->trigger.choosing)
		return -EBUSY;

	ret = mlx75306_reserve_buffer(st);
	if (ret)
		return ret;

	/*
	 * Frames below 8 bits carry no temperature, so take it from one at 8 bits.
	 * That frame's test bytes must not stop a capture whose own have none.
	 */
	temp = mlx75306_read_temp(st, !uses_test_bytes);
	if (temp < 0)
		return temp;

	st->capture.temp = temp;
	st->capture.count = 0;

	return mlx75306_get(st);
}

static int mlx75306_buffer_preenable(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	int ret;

	ret = opto_owner_begin_capture(&st->owner);
	if (ret)
		return ret;

	ret = mlx75306_prepare_capture(st);
	if (ret)
		opto_owner_end_capture(&st->owner);

	return ret;
}

static int mlx75306_buffer_postenable(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct task_struct *thread;

	if (iio_device_get_current_mode(indio_dev) == INDIO_BUFFER_TRIGGERED)
		return 0;

	thread = kthread_run(mlx75306_thread, indio_dev, "mlx75306/%s", dev_name(&st->spi->dev));
	if (IS_ERR(thread))
		return PTR_ERR(thread);

	st->capture.thread = thread;

	return 0;
}

static int mlx75306_buffer_predisable(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	if (st->capture.thread)
		kthread_stop(st->capture.thread);
	st->capture.thread = NULL;

	return 0;
}

static int mlx75306_buffer_postdisable(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	mlx75306_put(st);
	opto_owner_end_capture(&st->owner);

	return 0;
}

static const struct iio_buffer_setup_ops mlx75306_buffer_ops = {
	.preenable = mlx75306_buffer_preenable,
	.postenable = mlx75306_buffer_postenable,
	.predisable = mlx75306_buffer_predisable,
	.postdisable = mlx75306_buffer_postdisable,
};

static void mlx75306_free_pollfunc(void *pollfunc)
{
	iio_dealloc_pollfunc(pollfunc);
}

int mlx75306_setup_buffer(struct device *dev, struct iio_dev *indio_dev)
{
	indio_dev->modes |= INDIO_BUFFER_TRIGGERED;
	indio_dev->setup_ops = &mlx75306_buffer_ops;

	indio_dev->pollfunc = iio_alloc_pollfunc(NULL, mlx75306_trigger_handler, IRQF_ONESHOT,
						 indio_dev, "%s_consumer%d", indio_dev->name,
						 iio_device_id(indio_dev));
	if (!indio_dev->pollfunc)
		return -ENOMEM;

	return devm_add_action_or_reset(dev, mlx75306_free_pollfunc, indio_dev->pollfunc);
}
