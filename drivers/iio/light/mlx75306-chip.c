// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306: the conversation with the chip
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/pm_runtime.h>
#include <linux/sched.h>
#include <linux/spi/spi.h>

#include <opto/spi-words.h>

#include "mlx75306.h"

#define MLX75306_SINGLE_READ_TRIES	5
/* A wire that rings can interrupt twice on the rise, and twice on the fall. */
#define MLX75306_MAX_EDGES		4

irqreturn_t mlx75306_frame_ready(int irq, void *data)
{
	struct mlx75306_state *st = data;

	atomic64_set(&st->ready_time, ktime_get());
	atomic_inc(&st->edges);
	if (wq_has_sleeper(&st->ready_wait))
		wake_up(&st->ready_wait);

	return IRQ_HANDLED;
}

/* Send the command in st->tx. */
static int mlx75306_send(struct mlx75306_state *st)
{
	struct spi_transfer xfer = {
		.tx_buf = st->tx,
		.rx_buf = st->rx,
		.len = MLX75306_CMD_LEN,
	};
	int ret;

	lockdep_assert_held(&st->lock);

	ret = spi_sync_transfer(st->spi, &xfer, 1);
	if (ret)
		st->in_step = false;
	mlx75306_link_sent(&st->link, st->tx);

	return ret;
}

/* A wrong sanity byte is no error here: the next exposure resets the chip. */
static int mlx75306_command(struct mlx75306_state *st, u8 op, u16 arg)
{
	u8 sanity = mlx75306_link_sanity(&st->link);
	int ret;

	mlx75306_encode(st->tx, op, arg);
	ret = mlx75306_send(st);
	if (st->rx[MLX75306_AT_SANITY] != sanity)
		st->in_step = false;

	return ret;
}

/* The command that the link saw last went out between @before and @after. */
static void mlx75306_note_exposure(struct mlx75306_state *st, const struct mlx75306_settings *set,
				   ktime_t before, ktime_t after)
{
	st->exposure = (struct mlx75306_exposure) {
		.settings = *set,
		.timing = mlx75306_timing(st->link.previous, before, after),
		.pending = true,
	};
	st->exposure.first_edge = st->exposure.timing.earliest;
}

static int mlx75306_expose(struct mlx75306_state *st, const struct mlx75306_settings *set)
{
	ktime_t before = ktime_get();
	int ret;

	atomic_set(&st->edges, 0);
	mlx75306_encode_exposure(st->tx, set);
	ret = mlx75306_send(st);
	if (ret)
		return ret;

	mlx75306_note_exposure(st, set, before, ktime_get());

	return 0;
}

/* Any of so many edges could be taken for the real one. */
static bool mlx75306_is_noisy(struct mlx75306_state *st)
{
	return atomic_read(&st->edges) > MLX75306_MAX_EDGES;
}

/* The time of this exposure's FrameReady edge, or 0. An earlier one is noise. */
static ktime_t mlx75306_edge(struct mlx75306_state *st)
{
	ktime_t edge = atomic64_read(&st->ready_time);

	return edge >= st->exposure.first_edge && !mlx75306_is_noisy(st) ? edge : 0;
}

/* Whether an exposure is over so soon that its wait has no need of an edge */
static bool mlx75306_is_brief(const struct mlx75306_settings *set)
{
	u8 cmd[MLX75306_CMD_LEN];

	mlx75306_encode_exposure(cmd, set);

	return mlx75306_timing(cmd, 0, 0).latest <= MLX75306_SPIN_NS;
}

/*
 * Wait until the frame can be read, which it can at the latest time whether or
 * not the interrupt came. Return: false if that is wired and did not come.
 */
static bool mlx75306_wait(struct mlx75306_state *st)
{
	ktime_t latest = st->exposure.timing.latest;
	ktime_t left = latest - ktime_get();

	if (left > MLX75306_SPIN_NS && st->spi->irq > 0) {
		wait_event_hrtimeout(st->ready_wait, mlx75306_edge(st) || mlx75306_is_noisy(st),
				     left + MLX75306_IRQ_LATENCY_NS);
		if (mlx75306_edge(st)) {
			st->irq_silent = false;
			st->irq_noisy = false;
			return true;
		}
		if (!mlx75306_is_noisy(st))
			return false;

		if (!st->irq_noisy)
			dev_warn_ratelimited(&st->spi->dev,
					     "FrameReady is noisy, reading by the clock: check the wire from pin 7\n");
		st->irq_noisy = true;
	}

	for (; left > 0 && !mlx75306_edge(st); left = latest - ktime_get()) {
		if (left > MLX75306_SPIN_NS) {
			set_current_state(TASK_UNINTERRUPTIBLE);
			schedule_hrtimeout(&latest, HRTIMER_MODE_ABS);
		} else {
			cpu_relax();
		}
	}

	return true;
}

static void mlx75306_report_missed_irq(struct mlx75306_state *st)
{
	st->missed_irqs++;
	if (!st->irq_silent)
		dev_warn_ratelimited(&st->spi->dev,
				     "no FrameReady interrupt, reading by the clock: check the wire from pin 7 and the device tree's interrupts\n");
	st->irq_silent = true;
}

/*
 * A read-out goes in the controller's longest words, as far as they reach. The chip takes
 * no bit past a frame's end, so the rest goes in bytes.
 */
static void mlx75306_queue_readout(struct mlx75306_state *st, struct spi_message *msg,
				   struct spi_transfer *words, struct spi_transfer *bytes)
{
	const struct mlx75306_settings *set = &st->exposure.settings;
	unsigned int len = mlx75306_frame_len(set->bits, set->first, set->last);
	u8 bits = opto_spi_longest_word(st->spi);

	*words = (struct spi_transfer) {
		.tx_buf = st->tx_words,
		.rx_buf = st->rx_words,
		.len = round_down(len, bits / BITS_PER_BYTE),
		.bits_per_word = bits,
		.speed_hz = mlx75306_readout_hz(set, st->spi->max_speed_hz),
	};
	*bytes = (struct spi_transfer) {
		.tx_buf = st->tx + words->len,
		.rx_buf = st->rx + words->len,
		.len = len - words->len,
		.speed_hz = words->speed_hz,
	};

	mlx75306_encode_readout(st->tx, set);
	memcpy(st->tx_words, st->tx, sizeof(u32));
	opto_spi_swap_words(st->tx_words, sizeof(u32), bits);

	spi_message_add_tail(words, msg);
	if (bytes->len)
		spi_message_add_tail(bytes, msg);
}

static void mlx75306_queue_exposure(struct mlx75306_state *st, struct spi_message *msg,
				    struct spi_transfer *xfer, const struct mlx75306_settings *set)
{
	struct spi_transfer *last = list_last_entry(&msg->transfers, typeof(*last), transfer_list);

	last->cs_change = true;
	/* The device's cs_inactive covers this; unset means 10 us. */
	last->cs_change_delay.unit = SPI_DELAY_UNIT_NSECS;

	mlx75306_encode_exposure(st->tx_next, set);
	*xfer = (struct spi_transfer) { .tx_buf = st->tx_next, .len = MLX75306_CMD_LEN };
	spi_message_add_tail(xfer, msg);
}

/*
 * Read the pending exposure into st->rx. Starting @next in the same message
 * lets the chip integrate while this frame is checked and delivered.
 */
static enum mlx75306_fault mlx75306_read_out(struct mlx75306_state *st,
					     const struct mlx75306_settings *next, ktime_t *done)
{
	struct spi_transfer words, bytes, exposure;
	struct spi_message msg;
	ktime_t before;

	spi_message_init(&msg);
	mlx75306_queue_readout(st, &msg, &words, &bytes);
	if (next)
		mlx75306_queue_exposure(st, &msg, &exposure, next);

	st->exposure.pending = false;
	atomic_set(&st->edges, 0);
	before = ktime_get();
	if (spi_sync(st->spi, &msg))
		return MLX75306_FAULT_SPI;
	*done = ktime_get();

	if (msg.actual_length != msg.frame_length)
		return MLX75306_FAULT_LENGTH;

	opto_spi_swap_words(st->rx_words, words.len, words.bits_per_word);
	memcpy(st->rx, st->rx_words, words.len);

	mlx75306_link_sent(&st->link, st->tx);
	if (next) {
		before += (words.len + bytes.len) * BITS_PER_BYTE * (NSEC_PER_SEC / words.speed_hz);
		mlx75306_link_sent(&st->link, st->tx_next);
		mlx75306_note_exposure(st, next, before, *done);
	}

	return MLX75306_OK;
}

/**
 * mlx75306_reset() - bring the chip from any state to a known one, awake
 * @st: the sensor
 *
 * Return: 0, -ENODEV if it does not answer as an MLX75306 (st->rx then holds
 * what came instead), or the SPI controller's error.
 */
int mlx75306_reset(struct mlx75306_state *st)
{
	struct mlx75306_settings dummy = mlx75306_short_frame();
	struct mlx75306_link fresh;
	bool interrupted;
	ktime_t done;
	int ret;

	st->in_step = false;
	st->exposure.pending = false;
	st->resets++;

	/* Its supply may have come up, or come back, only just now. */
	fsleep(MLX75306_T_STARTUP_US);

	/*
	 * Twice: some controllers, such as the Raspberry Pi 5's, take the clock
	 * to a new idle level only after chip select, which garbles a command.
	 */
	ret = mlx75306_command(st, MLX75306_CMD_CR, 0);
	if (ret)
		return ret;

	ret = mlx75306_command(st, MLX75306_CMD_CR, 0);
	if (ret)
		return ret;

	fsleep(MLX75306_T_WAKEUP_US);

	fresh = st->link;
	ret = mlx75306_command(st, MLX75306_CMD_RT, 0);
	if (ret)
		return ret;
	if (!mlx75306_link_answers(&fresh, st->rx))
		return -ENODEV;

	/* The first frame after a reset is a dummy. */
	ret = mlx75306_expose(st, &dummy);
	if (ret)
		return ret;
	interrupted = mlx75306_wait(st);
	fresh = st->link;
	if (mlx75306_read_out(st, NULL, &done))
		return -EIO;

	/* It may have lost power again, which is no fault of the interrupt's wire. */
	if (st->rx[MLX75306_AT_SANITY] != mlx75306_link_sanity(&fresh))
		return -ENODEV;
	if (!interrupted)
		mlx75306_report_missed_irq(st);

	st->in_step = true;

	return 0;
}

void mlx75306_sleep(struct mlx75306_state *st)
{
	if (st->link.asleep || (!st->in_step && mlx75306_reset(st)))
		return;

	mlx75306_command(st, MLX75306_CMD_SM, 0);
}

void mlx75306_wake(struct mlx75306_state *st)
{
	/* Out of step, the reset that is due will wake it. */
	if (!st->link.asleep || !st->in_step)
		return;

	mlx75306_command(st, MLX75306_CMD_WU, 0);
	fsleep(MLX75306_T_WAKEUP_US);
}

static enum mlx75306_fault mlx75306_start(struct mlx75306_state *st,
					  const struct mlx75306_settings *set)
{
	u8 thresholds = mlx75306_thresholds(set);
	int ret = 0;

	if (!st->in_step)
		ret = mlx75306_reset(st);
	if (ret == -ENODEV)
		return MLX75306_FAULT_SILENT;

	if (!ret && st->link.thresholds != thresholds)
		ret = mlx75306_command(st, MLX75306_CMD_WT, thresholds << 8);
	if (!ret)
		ret = mlx75306_expose(st, set);

	return ret ? MLX75306_FAULT_SPI : MLX75306_OK;
}

static enum mlx75306_fault mlx75306_finish(struct mlx75306_state *st,
					   const struct mlx75306_settings *next,
					   struct mlx75306_frame *frame, ktime_t *end)
{
	struct mlx75306_exposure exposure = st->exposure;
	struct mlx75306_link link = st->link;
	enum mlx75306_fault fault;
	ktime_t edge, done;
	bool interrupted;

	interrupted = mlx75306_wait(st);
	edge = mlx75306_edge(st);

	/*
	 * An edge that has not been heard may still come. If the next exposure began in this
	 * read-out's message, and that stalled, the edge would pass for the next one's. So a
	 * long exposure gets a message of its own. A brief one, which can do without its edge,
	 * is taken to have begun only when the message was done.
	 */
	if (next && !edge && st->spi->irq > 0 && !mlx75306_is_brief(next))
		next = NULL;

	fault = mlx75306_read_out(st, next, &done);
	if (!fault && next && !edge)
		st->exposure.first_edge = mlx75306_timing(st->link.previous, done, done).earliest;
	if (!fault)
		fault = mlx75306_verify(&link, &exposure.settings, st->rx, frame);
	if (mlx75306_needs_reset(fault, &link, st->rx)) {
		st->in_step = false;
		st->exposure.pending = false;
	}
	if (fault)
		return fault;

	/* The frame is sound, so the chip did raise FrameReady. */
	if (!interrupted)
		mlx75306_report_missed_irq(st);

	*end = mlx75306_integration_end(&exposure.timing, edge);

	return mlx75306_is_late(&exposure.timing, edge, done) ? MLX75306_FAULT_LATE : MLX75306_OK;
}

/* A marginal chip would fill the log, so only the first of each kind goes there. */
static void mlx75306_count_tolerated(struct mlx75306_state *st, enum mlx75306_fault fault)
{
	if (!st->tolerated[fault])
		dev_warn(&st->spi->dev, "%s: such frames are delivered, and counted in analog_faults\n",
			 mlx75306_fault_info(fault)->text);

	st->tolerated[fault]++;
}

/**
 * mlx75306_acquire() - take one frame
 * @st: the sensor, awake
 * @set: settings for any exposure that this call starts
 * @chain: leave the next exposure running, if that is safe. The next call returns
 *	that one; the last call of a series must not chain.
 * @frame: the result
 * @end: when its integration ended, on the monotonic clock
 *
 * Return: 0, or -EIO if the frame is lost, which is counted and logged.
 */
int mlx75306_acquire(struct mlx75306_state *st, const struct mlx75306_settings *set,
		     bool chain, struct mlx75306_frame *frame, ktime_t *end)
{
	enum mlx75306_fault fault = MLX75306_OK;

	if (!st->exposure.pending)
		fault = mlx75306_start(st, set);

	/* New thresholds have to go between a read-out and the next exposure. */
	if (st->link.thresholds != mlx75306_thresholds(set))
		chain = false;

	if (!fault)
		fault = mlx75306_finish(st, chain ? set : NULL, frame, end);
	if (fault) {
		st->lost[fault]++;
		dev_warn_ratelimited(&st->spi->dev, "frame lost: %s%s\n",
				     mlx75306_fault_info(fault)->text,
				     mlx75306_is_analog(fault) ? "; see analog_checks" : "");
		return -EIO;
	}

	if (frame->tolerated)
		mlx75306_count_tolerated(st, frame->tolerated);

	return 0;
}

/* Keep the chip awake until mlx75306_put(). */
int mlx75306_get(struct mlx75306_state *st)
{
	return pm_runtime_resume_and_get(&st->spi->dev);
}

void mlx75306_put(struct mlx75306_state *st)
{
	pm_runtime_mark_last_busy(&st->spi->dev);
	pm_runtime_put_autosuspend(&st->spi->dev);
}

static int mlx75306_read_single(struct mlx75306_state *st, const struct mlx75306_settings *set,
				struct mlx75306_frame *frame)
{
	unsigned int tries = MLX75306_SINGLE_READ_TRIES;
	ktime_t end;
	int ret;

	ret = mlx75306_get(st);
	if (ret)
		return ret;

	mutex_lock(&st->lock);
	do {
		ret = st->suspended ? -EIO : mlx75306_acquire(st, set, false, frame, &end);
	} while (ret && --tries);
	mutex_unlock(&st->lock);

	mlx75306_put(st);

	return ret;
}

/* Return: the value of @pixel in a new frame, or a negative error. */
int mlx75306_read_pixel(struct mlx75306_state *st, unsigned int pixel)
{
	struct mlx75306_settings set = mlx75306_get_settings(st);
	struct mlx75306_frame frame;
	int ret;

	set.first = clamp_val(pixel, MLX75306_FIRST_PIXEL, MLX75306_LAST_PIXEL);
	set.last = set.first;

	ret = mlx75306_read_single(st, &set, &frame);
	if (ret)
		return ret;

	return frame.pixel[pixel];
}

/*
 * Return: the temperature byte at any resolution, or a negative error. If
 * @tolerant, an analogue fault is only counted, whatever the settings say.
 */
int mlx75306_read_temp(struct mlx75306_state *st, bool tolerant)
{
	struct mlx75306_settings set = mlx75306_short_frame();
	struct mlx75306_frame frame;
	int ret;

	set.tolerant = tolerant || mlx75306_get_settings(st).tolerant;

	ret = mlx75306_read_single(st, &set, &frame);
	if (ret)
		return ret;

	return frame.temp;
}

static int mlx75306_take_unchecked(struct mlx75306_state *st, const struct mlx75306_settings *set,
				   u8 *bytes)
{
	unsigned int len = mlx75306_frame_len(set->bits, set->first, set->last);
	struct mlx75306_frame frame;
	ktime_t end;

	guard(mutex)(&st->lock);

	if (st->suspended || mlx75306_start(st, set))
		return -EIO;

	/* The checks still run, since they tell whether the chip needs a reset. */
	if (mlx75306_finish(st, NULL, &frame, &end) == MLX75306_FAULT_SPI)
		return -EIO;

	memcpy(bytes, st->rx, len);

	return len;
}

/*
 * Put a new read-out of the whole line into @bytes, be it good or bad.
 * Return: its length, at most MLX75306_FRAME_MAX_LEN, or a negative error.
 */
int mlx75306_read_unchecked(struct mlx75306_state *st, u8 *bytes)
{
	struct mlx75306_settings set = mlx75306_get_settings(st);
	int ret;

	set.first = MLX75306_FIRST_PIXEL;
	set.last = MLX75306_LAST_PIXEL;

	ret = mlx75306_get(st);
	if (ret)
		return ret;

	ret = mlx75306_take_unchecked(st, &set, bytes);
	mlx75306_put(st);

	return ret;
}
