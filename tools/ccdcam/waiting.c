// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "waiting.h"

static char which_frame[64];

void waiting_is_for(u64 number, int count)
{
	if (count == 1)
		which_frame[0] = '\0';
	else if (count)
		sprintf(which_frame, "frame %llu of %d: ", number, count);
	else
		sprintf(which_frame, "frame %llu: ", number);
}

static void show(const struct opto_progress *p)
{
	if (isnan(p->left_s))
		progress_line("%swaiting for the trigger and its exposure", which_frame);
	else if (p->left_s > 0)
		progress_line("%sexposing, %.0f of %g s left", which_frame, ceil(p->left_s),
			      p->exposure_s);
	else
		progress_line("%sreading out, %.0f %%", which_frame, floor(100 * p->read_share));
}

bool await_frame(int (*wait)(struct opto *handle, int timeout_ms))
{
	int ret = wait(device(), WAIT_SLICE_MS);

	while (ret == -EAGAIN) {
		const struct opto_progress *p = opto_progress(device());

		checked(0);
		if (p)
			show(p);

		/* Another snap would start another exposure. */
		ret = (wait == opto_snap ? opto_next : wait)(device(), WAIT_SLICE_MS);
	}

	return checked_wait(ret);
}
