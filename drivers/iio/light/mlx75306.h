/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Melexis MLX75306 linear optical array
 */
#ifndef MLX75306_H
#define MLX75306_H

#include <linux/atomic.h>
#include <linux/iio/iio.h>
#include <linux/interrupt.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include <opto/block-buffer.h>
#include <opto/mlx75306-frame.h>
#include <opto/owner.h>

/* Scan indices; pixel n has n - 1. */
enum {
	MLX75306_SCAN_TEMP = MLX75306_NUM_PIXELS,
	MLX75306_SCAN_MODE,
	MLX75306_SCAN_STEPS,
	MLX75306_SCAN_COUNT,
	MLX75306_SCAN_TIMESTAMP,
	MLX75306_NUM_CHANNELS
};

#define MLX75306_SCAN_MAX_BYTES		160
#define MLX75306_TRIGGER_NAME_SIZE	128

/**
 * struct mlx75306_exposure - an integration that has not been read out
 * @settings: as they were at its start
 * @timing: when it will be ready, on the monotonic clock
 * @first_edge: an edge of FrameReady before this time is not its own
 * @pending: the other members are valid
 */
struct mlx75306_exposure {
	struct mlx75306_settings settings;
	struct mlx75306_timing timing;
	ktime_t first_edge;
	bool pending;
};

/**
 * struct mlx75306_capture - state of the running buffer
 * @thread: takes the frames when there is no trigger
 * @count: number of the next exposure
 * @temp: the last valid temperature byte
 * @num_pixels: how many pixel channels are enabled
 * @pixels: their pixel numbers, rising
 * @scan: the scan being built
 */
struct mlx75306_capture {
	struct task_struct *thread;
	u32 count;
	u8 temp;
	unsigned int num_pixels;
	u8 pixels[MLX75306_NUM_PIXELS];
	u8 scan[MLX75306_SCAN_MAX_BYTES] __aligned(8);
};

/**
 * struct mlx75306_trigger - the guard on current_trigger
 * @lock: one reader or writer at a time; taken before the IIO core's locks
 * @core_attr: the IIO core's attribute, which does the work
 * @choosing: a write is under way; guarded by the IIO core's mode lock
 * @name: of the chosen trigger, or empty; guarded by the sensor's settings_lock
 */
struct mlx75306_trigger {
	struct mutex lock; /* see above */
	struct device_attribute *core_attr;
	bool choosing;
	char name[MLX75306_TRIGGER_NAME_SIZE];
};

/**
 * struct mlx75306_unclaimed - how the sensor was set before its owner claimed it
 * @settings: of its exposures
 * @millihertz: its sampling frequency
 * @clock: of its timestamps
 * @trigger: the name of its trigger, or empty
 */
struct mlx75306_unclaimed {
	struct mlx75306_settings settings;
	u32 millihertz;
	clockid_t clock;
	char trigger[MLX75306_TRIGGER_NAME_SIZE];
};

/**
 * struct mlx75306_state - one sensor
 * @spi: its SPI device; the interrupt, if any, is FrameReady
 * @blocks: its buffer
 * @trigger: the choice of its trigger
 * @owner: the program that has the sensor
 * @unclaimed: what to go back to after @owner
 * @millihertz: the pace of a capture without a trigger; 0 runs freely
 * @settings_lock: guards @settings, so that no write waits for an exposure
 * @settings: what the next exposure will use
 * @ready_wait: woken by FrameReady
 * @ready_time: when FrameReady last rose
 * @edges: how often it has since the exposure was started
 * @lock: guards the chip and all members below
 * @link: what the chip should hold
 * @in_step: @link is trusted; if not, the next exposure resets the chip first
 * @suspended: the chip is to be left alone
 * @irq_silent: the last wait for FrameReady timed out, which has been logged
 * @irq_noisy: the last one saw too many edges, which has been logged
 * @exposure: the exposure under way
 * @capture: the running buffer
 * @lost: lost frames by cause
 * @tolerated: frames that were delivered with an analogue fault, by cause
 * @resets: times that the chip was reset
 * @missed_irqs: times that FrameReady did not interrupt
 * @tx: a command, then the zeros that a read-out clocks in
 * @tx_next: the exposure command that follows a read-out in one message
 * @tx_words: the start of @tx, in the controller's words
 * @rx: the answer to @tx
 * @rx_words: the answer to @tx_words
 */
struct mlx75306_state {
	struct spi_device *spi;
	struct opto_block_buffer blocks;
	struct mlx75306_trigger trigger;
	struct opto_owner owner;
	struct mlx75306_unclaimed unclaimed;
	u32 millihertz;

	spinlock_t settings_lock; /* see above */
	struct mlx75306_settings settings;

	wait_queue_head_t ready_wait;
	atomic64_t ready_time;
	atomic_t edges;

	struct mutex lock; /* see above */
	struct mlx75306_link link;
	bool in_step;
	bool suspended;
	bool irq_silent;
	bool irq_noisy;
	struct mlx75306_exposure exposure;
	struct mlx75306_capture capture;
	u32 lost[MLX75306_NUM_FAULTS];
	u32 tolerated[MLX75306_NUM_FAULTS];
	u32 resets;
	u32 missed_irqs;

	u8 tx[MLX75306_FRAME_MAX_LEN] __aligned(IIO_DMA_MINALIGN);
	u8 tx_next[MLX75306_CMD_LEN];
	u8 tx_words[MLX75306_FRAME_MAX_LEN] __aligned(sizeof(u32));
	u8 rx[MLX75306_FRAME_MAX_LEN] __aligned(IIO_DMA_MINALIGN);
	u8 rx_words[MLX75306_FRAME_MAX_LEN] __aligned(IIO_DMA_MINALIGN);
};

static inline struct mlx75306_settings mlx75306_get_settings(struct mlx75306_state *st)
{
	struct mlx75306_settings set;

	spin_lock(&st->settings_lock);
	set = st->settings;
	spin_unlock(&st->settings_lock);

	return set;
}

/* mlx75306-chip.c: the caller holds the lock */
int mlx75306_reset(struct mlx75306_state *st);
void mlx75306_sleep(struct mlx75306_state *st);
void mlx75306_wake(struct mlx75306_state *st);
int mlx75306_acquire(struct mlx75306_state *st, const struct mlx75306_settings *set,
		     bool chain, struct mlx75306_frame *frame, ktime_t *end);

/* mlx75306-chip.c: the caller does not */
irqreturn_t mlx75306_frame_ready(int irq, void *data);
int mlx75306_get(struct mlx75306_state *st);
void mlx75306_put(struct mlx75306_state *st);
int mlx75306_read_pixel(struct mlx75306_state *st, unsigned int pixel);
int mlx75306_read_temp(struct mlx75306_state *st, bool tolerant);
int mlx75306_read_unchecked(struct mlx75306_state *st, u8 *bytes);

/* mlx75306-channels.c */
int mlx75306_setup_channels(struct device *dev, struct iio_dev *indio_dev);

/* mlx75306-buffer.c */
int mlx75306_setup_buffer(struct device *dev, struct iio_dev *indio_dev);
int mlx75306_update_scan_mode(struct iio_dev *indio_dev, const unsigned long *mask);

/* mlx75306-owner.c */
int mlx75306_setup_owner(struct device *dev, struct iio_dev *indio_dev);
ssize_t mlx75306_read_owner(struct iio_dev *indio_dev, uintptr_t private,
			    const struct iio_chan_spec *chan, char *buf);
ssize_t mlx75306_write_owner(struct iio_dev *indio_dev, uintptr_t private,
			     const struct iio_chan_spec *chan, const char *buf, size_t len);
ssize_t mlx75306_read_owner_time(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, char *buf);
ssize_t mlx75306_write_owner_time(struct iio_dev *indio_dev, uintptr_t private,
				  const struct iio_chan_spec *chan, const char *buf, size_t len);

/* mlx75306-trigger.c */
int mlx75306_choose_trigger(struct iio_dev *indio_dev, const char *name);
int mlx75306_register(struct device *dev, struct iio_dev *indio_dev);

#endif
