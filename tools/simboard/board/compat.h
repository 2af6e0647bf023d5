/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The newest kernel's interface on the older ones, for the board. It cannot use
 * the drivers' header of this name, since it shares no code with them.
 */
#ifndef SIMBOARD_COMPAT_H
#define SIMBOARD_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 4, 0)
#include <linux/kernel.h>
#else
#include <linux/hex.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *timer),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#endif
