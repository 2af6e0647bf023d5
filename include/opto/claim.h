/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A program's claim on a device, as the attribute "owner" holds it.
 *
 * A claim belongs to the thread that wrote it, and lapses when that thread ends. So it cannot
 * outlive a killed program. That holds over the network too, since iiod serves each connection
 * with one thread. The caller's lock guards every function here.
 */
#ifndef OPTO_CLAIM_H
#define OPTO_CLAIM_H

#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/sched.h>
#include <linux/sched/task.h>
#include <linux/string.h>

#define OPTO_CLAIM_NAME_SIZE	128
/* How often a driver looks whether a device's user is still there */
#define OPTO_CLAIM_WATCH_MS	200

/**
 * struct opto_claim - who has a device
 * @thread: the writer, or NULL if there is no claim
 * @released: the writer has given the claim up, and the driver has yet to drop it
 * @name: what the writer calls itself
 */
struct opto_claim {
	struct task_struct *thread;
	bool released;
	char name[OPTO_CLAIM_NAME_SIZE];
};

/* Return: the length of the name in @buf, which is 0 for a release; or -EINVAL. */
static inline int opto_claim_name_length(const char *buf)
{
	size_t len = 0;

	while (isascii(buf[len]) && isprint(buf[len]))
		len++;

	if (len >= OPTO_CLAIM_NAME_SIZE || !sysfs_streq(buf + len, ""))
		return -EINVAL;

	return len;
}

static inline bool opto_claim_has_lapsed(const struct opto_claim *claim)
{
	return claim->thread && (claim->released || READ_ONCE(claim->thread->flags) & PF_EXITING);
}

static inline bool opto_claim_is_anothers(const struct opto_claim *claim)
{
	return claim->thread && claim->thread != current;
}

/* Give the calling thread the claim, which must not be another's. */
static inline void opto_claim_take(struct opto_claim *claim, const char *name, size_t len)
{
	if (!claim->thread)
		claim->thread = get_task_struct(current);

	strscpy(claim->name, name, len + 1);
}

static inline void opto_claim_drop(struct opto_claim *claim)
{
	if (claim->thread)
		put_task_struct(claim->thread);

	*claim = (struct opto_claim) { };
}

#endif
