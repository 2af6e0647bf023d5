// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: the frames' time
 *
 * A frame's time is the epoch in its header, plus the ticks that the core has counted since.
 * The core's crystal drifts against the host's clock, and that clock can be set. So the epoch
 * moves during a capture, to keep the sum right.
 */

#include <linux/cleanup.h>
#include <linux/devm-helpers.h>
#include <linux/math64.h>
#include <linux/timekeeping.h>

#include "capture.h"

#define OPTO_TIME_INTERVAL	(HZ / 4)
/* A smaller error is left alone, since each new epoch takes some commands. */
#define OPTO_TIME_TOLERANCE_NS	(4 * OPTO_EPOCH_STEP_NS)

static void opto_set_epoch(u32 *settings, u64 epoch)
{
	settings[OPTO_SET_EPOCH_LO] = lower_32_bits(epoch);
	settings[OPTO_SET_EPOCH_HI] = upper_32_bits(epoch);
}

static s64 opto_now(struct opto_capture *cap)
{
	return opto_owner_time_ns(&cap->owner, ktime_get_real_ns());
}

/*
 * Bring @cap's ticks up to date. The register has only their lowest 32 bits, and the host's own
 * crystal tells the rest.
 */
static int opto_count_ticks(struct opto_capture *cap)
{
	u64 raw_ns = ktime_get_raw_ns();
	u64 ticks = cap->ticks + opto_ns_to_ticks(cap->settings, raw_ns - cap->ticks_raw_ns);
	u32 lowest;
	int ret;

	ret = regmap_read(cap->bus.regmap, OPTO_REG_TICKS, &lowest);
	if (ret)
		return ret;

	ticks += (s32)(lowest - lower_32_bits(ticks));
	cap->ticks_raw_ns = raw_ns;

	/* A core that stands still could not take a new epoch. */
	if ((s64)(ticks - cap->ticks) <= 0)
		return -EIO;

	cap->ticks = ticks;

	return 0;
}

static void opto_correct_epoch(struct opto_capture *cap)
{
	u64 epoch = opto_epoch(cap->settings);
	u32 settings[OPTO_NUM_SETTINGS];
	s64 before, after, stamp, error;

	before = opto_now(cap);
	if (opto_count_ticks(cap))
		return;
	after = opto_now(cap);

	/* The core was read at some time between the two, however slow its bus is. */
	stamp = epoch + opto_ticks_to_ns(cap->settings, cap->ticks);
	error = clamp(stamp, min(before, after), after) - stamp;
	if (abs(error) < OPTO_TIME_TOLERANCE_NS)
		return;

	memcpy(settings, cap->settings, sizeof(settings));
	opto_set_epoch(settings, epoch + round_down(error, OPTO_EPOCH_STEP_NS));
	opto_change_settings(cap, settings);
}

static void opto_follow_time(struct work_struct *work)
{
	struct opto_capture *cap = container_of(work, struct opto_capture, follow_time.work);

	guard(mutex)(&cap->lock);

	if (!cap->running)
		return;

	opto_correct_epoch(cap);
	queue_delayed_work(system_freezable_wq, &cap->follow_time, OPTO_TIME_INTERVAL);
}

/* Call this just before the core gets its settings and starts. */
void opto_begin_epoch(struct opto_capture *cap)
{
	lockdep_assert_held(&cap->lock);

	opto_set_epoch(cap->settings, opto_now(cap));
	cap->ticks = 0;
	cap->ticks_raw_ns = ktime_get_raw_ns();

	mod_delayed_work(system_freezable_wq, &cap->follow_time, OPTO_TIME_INTERVAL);
}

int opto_setup_time(struct opto_capture *cap)
{
	return devm_delayed_work_autocancel(cap->dev, &cap->follow_time, opto_follow_time);
}
