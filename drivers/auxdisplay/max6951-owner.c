// SPDX-License-Identifier: GPL-2.0-only
/*
 * Maxim MAX6950/MAX6951: the program that keeps the digits up to date
 *
 * A reading that such a program leaves behind when it dies would pass for a present one.
 * So the digits turn to dashes if a claim lapses without having been released.
 */

#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/string.h>

#include "max6951.h"

#define MAX6951_DASH	BIT(BIT_SEG7_G)

/* The caller holds the lock. Call this before new digits are set, or they would be dashed. */
void max6951_check_owner(struct max6951_state *st)
{
	if (!opto_claim_has_lapsed(&st->claim))
		return;

	opto_claim_drop(&st->claim);

	memset(st->picture.segments, MAX6951_DASH, st->layout.num_digits);
	st->picture.decoded = 0;
	st->text.active = false;
	max6951_update(st);
}

static void max6951_keep_watch(struct max6951_state *st)
{
	if (st->claim.thread)
		queue_delayed_work(system_freezable_wq, &st->watch,
				   msecs_to_jiffies(OPTO_CLAIM_WATCH_MS));
}

static void max6951_watch(struct work_struct *work)
{
	struct max6951_state *st = container_of(work, struct max6951_state, watch.work);

	guard(mutex)(&st->lock);

	max6951_check_owner(st);
	max6951_keep_watch(st);
}

/* Claim the display under the name in @buf, or release it if that is empty. */
int max6951_set_owner(struct max6951_state *st, const char *buf)
{
	int len = opto_claim_name_length(buf);

	if (len < 0)
		return len;

	guard(mutex)(&st->lock);

	max6951_check_owner(st);
	if (opto_claim_is_anothers(&st->claim))
		return -EBUSY;

	if (len)
		opto_claim_take(&st->claim, buf, len);
	else
		opto_claim_drop(&st->claim);
	max6951_keep_watch(st);

	return 0;
}

static void max6951_remove_owner(void *data)
{
	struct max6951_state *st = data;

	cancel_delayed_work_sync(&st->watch);
	opto_claim_drop(&st->claim);
}

int max6951_setup_owner(struct max6951_state *st)
{
	INIT_DELAYED_WORK(&st->watch, max6951_watch);

	return devm_add_action_or_reset(st->dev, max6951_remove_owner, st);
}
