// SPDX-License-Identifier: GPL-2.0-only
/*
 * The board's time of day leaps whenever the host skips a camera's idle time. The driver would
 * otherwise take the skipped time out of the frames' stamps again.
 */

#include <linux/ktime.h>
#include <linux/workqueue.h>

#include "mailbox.h"
#include "simboard.h"

#define SIM_CLOCK_POLL_MS	10

static void sim_clock_catch_up(struct work_struct *work);

static DECLARE_DELAYED_WORK(sim_clock_work, sim_clock_catch_up);
static struct sim_mailbox *sim_clock_box;

static void sim_clock_catch_up(struct work_struct *work)
{
	static u32 followed_us;
	struct sim_mailbox *box = READ_ONCE(sim_clock_box);
	u32 leap_us = READ_ONCE(box->skipped_us) - followed_us;

	if (leap_us) {
		ktime_t later = ktime_add_us(ktime_get_real(), leap_us);
		struct timespec64 time = ktime_to_timespec64(later);

		do_settimeofday64(&time);
		followed_us += leap_us;
	}

	if (READ_ONCE(box->powered))
		sim_clock_follow(box);
}

/* Follow the camera of @box for as long as it is powered. */
void sim_clock_follow(struct sim_mailbox *box)
{
	WRITE_ONCE(sim_clock_box, box);
	queue_delayed_work(system_freezable_wq, &sim_clock_work,
			   msecs_to_jiffies(SIM_CLOCK_POLL_MS));
}
