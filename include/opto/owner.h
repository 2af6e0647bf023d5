/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Who owns a sensor and its capture, and tidying up after an owner that has gone.
 *
 * A capture that starts while the buffer is open belongs to that reader. The IIO core tells no
 * driver when a descriptor closes, so a work item watches the core's busy bits.
 *
 * A program can also claim the whole sensor. When its claim lapses, the capture ends and the
 * settings return to what they were.
 */
#ifndef OPTO_OWNER_H
#define OPTO_OWNER_H

#include <linux/atomic.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/iio/buffer.h>
#include <linux/iio/buffer_impl.h>
#include <linux/iio/iio.h>
#include <linux/iio/iio-opaque.h>
#include <linux/jiffies.h>
#include <linux/kstrtox.h>
#include <linux/mutex.h>
#include <linux/pid.h>
#include <linux/sched.h>
#include <linux/sched/signal.h>
#include <linux/sysfs.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

#include <opto/block-buffer.h>
#include <opto/claim.h>
#include <opto/compat.h>

/* The IIO core's IIO_BUSY_BIT_POS, from a header that modules do not get */
#define OPTO_IIO_BUSY_BIT	1

#define OPTO_RESTART_DELAY_US	2000

/**
 * struct opto_owner_ops - the sensor's part
 * @save_settings: a claim begins
 * @restore_settings: the claim has ended, and so has any capture
 * @has_failed: whether the capture can give no more data; may be NULL
 */
struct opto_owner_ops {
	void (*save_settings)(struct iio_dev *indio_dev);
	void (*restore_settings)(struct iio_dev *indio_dev);
	bool (*has_failed)(struct iio_dev *indio_dev);
};

/**
 * struct opto_owner - one sensor's owner
 * @indio_dev: the sensor, whose buffer is a &struct opto_block_buffer
 * @ops: its driver's part
 * @watch: runs while there is a claim, a capture or a @read_error
 * @boot_ns: when the system booted, by the clock of the claim's holder; 0 if that has not told
 * @lock: guards all members below; taken after the IIO core's locks, and before the driver's
 * @claim: on the sensor
 * @may_start: the claim's holder has asked for one more capture
 * @capturing: the buffer is enabled
 * @has_reader: the buffer was open when it was enabled
 * @starter: the program that enabled it
 * @tidying: @watch is ending a capture or a claim, so a new one must wait
 * @read_error: why the last capture ended, until its reader has left
 */
struct opto_owner {
	struct iio_dev *indio_dev;
	const struct opto_owner_ops *ops;
	struct delayed_work watch;
	atomic64_t boot_ns;

	struct mutex lock; /* see above */
	struct opto_claim claim;
	bool may_start;
	bool capturing;
	bool has_reader;
	char starter[OPTO_CLAIM_NAME_SIZE];
	bool tidying;
	int read_error;
};

/* A buffer can be open through its device, or through IIO_BUFFER_GET_FD_IOCTL. */
static inline bool opto_buffer_is_open(struct iio_dev *indio_dev)
{
	return test_bit(OPTO_IIO_BUSY_BIT, &to_iio_dev_opaque(indio_dev)->flags) ||
	       test_bit(OPTO_IIO_BUSY_BIT, &indio_dev->buffer->flags);
}

static inline void opto_owner_keep_watch(struct opto_owner *owner)
{
	if (owner->claim.thread || owner->capturing || owner->read_error)
		queue_delayed_work(system_freezable_wq, &owner->watch,
				   msecs_to_jiffies(OPTO_CLAIM_WATCH_MS));
}

static inline void opto_owner_set_read_error(struct opto_owner *owner, int error)
{
	owner->read_error = error;
	opto_blocks_set_error(to_opto_blocks(owner->indio_dev->buffer), error);
	opto_owner_keep_watch(owner);
}

static inline bool opto_owner_must_end_capture(struct opto_owner *owner)
{
	if (!owner->capturing)
		return false;

	if (owner->ops->has_failed && owner->ops->has_failed(owner->indio_dev)) {
		opto_owner_set_read_error(owner, -EIO);
		return true;
	}

	return owner->has_reader && !opto_buffer_is_open(owner->indio_dev);
}

/* The settings include some of the IIO core's, which need a registered device. */
static inline void opto_owner_restore_settings(struct opto_owner *owner)
{
	guard(mutex)(&to_iio_dev_opaque(owner->indio_dev)->info_exist_lock);

	if (owner->indio_dev->info)
		owner->ops->restore_settings(owner->indio_dev);
}

static inline void opto_owner_watch(struct work_struct *work)
{
	struct opto_owner *owner = container_of(work, struct opto_owner, watch.work);
	struct iio_dev *indio_dev = owner->indio_dev;
	bool lapsed, tidying;

	mutex_lock(&owner->lock);
	lapsed = opto_claim_has_lapsed(&owner->claim);
	tidying = opto_owner_must_end_capture(owner) || lapsed;
	owner->tidying = tidying;
	mutex_unlock(&owner->lock);

	if (tidying)
		iio_update_buffers(indio_dev, NULL, indio_dev->buffer);
	if (lapsed)
		opto_owner_restore_settings(owner);

	guard(mutex)(&owner->lock);

	if (lapsed) {
		opto_claim_drop(&owner->claim);
		atomic64_set(&owner->boot_ns, 0);
	}
	if (owner->read_error && !opto_buffer_is_open(indio_dev))
		opto_owner_set_read_error(owner, 0);

	owner->tidying = false;
	opto_owner_keep_watch(owner);
}

/* Tidy up now, so that the next program need not wait for the watch. */
static inline void opto_owner_catch_up(struct opto_owner *owner)
{
	mod_delayed_work(system_freezable_wq, &owner->watch, 0);
	flush_delayed_work(&owner->watch);
}

/* Return: 0; -EBUSY under a claim that allows no start; or -EAGAIN until the watch has tidied. */
static inline int opto_owner_check_start(struct opto_owner *owner)
{
	if (owner->tidying || opto_claim_has_lapsed(&owner->claim))
		return -EAGAIN;

	/*
	 * libiio stops a running capture before it starts its own, and iiod does so whenever a
	 * second client opens the buffer. Under a claim, that start is refused.
	 */
	return owner->claim.thread && !owner->may_start ? -EBUSY : 0;
}

static inline int opto_owner_try_capture(struct opto_owner *owner)
{
	char comm[TASK_COMM_LEN];
	int ret;

	guard(mutex)(&owner->lock);

	ret = opto_owner_check_start(owner);
	if (ret) {
		/* The buffer has been made ready for this start, and has lost its error. */
		opto_owner_set_read_error(owner, owner->read_error);
		return ret;
	}

	get_task_comm(comm, current->group_leader);
	snprintf(owner->starter, sizeof(owner->starter), "%s (pid %d)", comm,
		 task_tgid_nr(current));

	owner->may_start = false;
	owner->capturing = true;
	owner->has_reader = opto_buffer_is_open(owner->indio_dev);
	owner->read_error = 0;
	opto_owner_keep_watch(owner);

	return 0;
}

/* For the buffer's preenable(), which only a write to "enable" calls. */
static inline int opto_owner_begin_capture(struct opto_owner *owner)
{
	int ret = opto_owner_try_capture(owner);

	if (ret != -EAGAIN)
		return ret;

	/*
	 * The watch needs the IIO core's lock, which this write holds. So the write cannot wait
	 * for it here, and begins again instead. The sleep lets the watch run in between.
	 */
	mod_delayed_work(system_freezable_wq, &owner->watch, 0);
	fsleep(OPTO_RESTART_DELAY_US);

	return restart_syscall();
}

/* For the buffer's postdisable(). An owner whose capture another has stopped must not wait on. */
static inline void opto_owner_end_capture(struct opto_owner *owner)
{
	guard(mutex)(&owner->lock);

	owner->capturing = false;
	if (owner->claim.thread && !owner->read_error)
		opto_owner_set_read_error(owner, -ECANCELED);
}

static inline ssize_t opto_owner_show(struct opto_owner *owner, char *buf)
{
	guard(mutex)(&owner->lock);

	if (!owner->claim.thread && owner->capturing)
		return sysfs_emit(buf, "%s\n", owner->starter);

	return sysfs_emit(buf, "%s\n", owner->claim.name);
}

static inline int opto_owner_claim(struct opto_owner *owner, const char *name, size_t len)
{
	guard(mutex)(&owner->lock);

	if (opto_claim_is_anothers(&owner->claim))
		return opto_claim_has_lapsed(&owner->claim) ? -EAGAIN : -EBUSY;

	if (owner->tidying || owner->capturing || opto_buffer_is_open(owner->indio_dev))
		return -EAGAIN;

	owner->may_start = owner->claim.thread;
	if (!owner->claim.thread)
		owner->ops->save_settings(owner->indio_dev);

	opto_claim_take(&owner->claim, name, len);
	opto_owner_keep_watch(owner);

	return 0;
}

static inline int opto_owner_release(struct opto_owner *owner)
{
	guard(mutex)(&owner->lock);

	if (opto_claim_is_anothers(&owner->claim))
		return -EBUSY;

	owner->claim.released = owner->claim.thread;

	return 0;
}

static inline int opto_owner_store(struct opto_owner *owner, const char *buf)
{
	int len = opto_claim_name_length(buf), ret;

	if (len < 0)
		return len;

	if (!len) {
		ret = opto_owner_release(owner);
		opto_owner_catch_up(owner);
		return ret;
	}

	opto_owner_catch_up(owner);

	/* This waits for a stop that is under way, as when a CCD's supplies are falling. */
	if (iio_device_claim_direct(owner->indio_dev))
		iio_device_release_direct(owner->indio_dev);

	return opto_owner_claim(owner, buf, len);
}

/* Return: the time for a time stamp. That is @board_ns, unless the owner has told its own. */
static inline s64 opto_owner_time_ns(struct opto_owner *owner, s64 board_ns)
{
	s64 boot_ns = atomic64_read(&owner->boot_ns);

	return boot_ns ? boot_ns + ktime_get_boottime_ns() : board_ns;
}

static inline ssize_t opto_owner_time_show(struct opto_owner *owner, char *buf)
{
	s64 boot_ns = atomic64_read(&owner->boot_ns);
	struct timespec64 boot;

	getboottime64(&boot);

	return sysfs_emit(buf, "%lld\n", boot_ns ? boot_ns - timespec64_to_ns(&boot) : 0);
}

static inline int opto_owner_time_store(struct opto_owner *owner, const char *buf)
{
	s64 ns;
	int ret;

	ret = kstrtos64(buf, 10, &ns);
	if (ret)
		return ret;
	if (ns < 0 || ns > TIME_SETTOD_SEC_MAX * NSEC_PER_SEC)
		return -EINVAL;

	guard(mutex)(&owner->lock);

	if (ns && owner->claim.thread != current)
		return -EPERM;
	if (opto_claim_is_anothers(&owner->claim))
		return -EBUSY;

	atomic64_set(&owner->boot_ns, ns ? ns - ktime_get_boottime_ns() : 0);

	return 0;
}

static inline void opto_owner_remove(void *data)
{
	struct opto_owner *owner = data;

	cancel_delayed_work_sync(&owner->watch);
	opto_claim_drop(&owner->claim);
}

/* Call this before @indio_dev is registered. */
static inline int devm_opto_owner_init(struct device *dev, struct opto_owner *owner,
				       struct iio_dev *indio_dev, const struct opto_owner_ops *ops)
{
	owner->indio_dev = indio_dev;
	owner->ops = ops;
	mutex_init(&owner->lock);
	INIT_DELAYED_WORK(&owner->watch, opto_owner_watch);

	return devm_add_action_or_reset(dev, opto_owner_remove, owner);
}

#endif
