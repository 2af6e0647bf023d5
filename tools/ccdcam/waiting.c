// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "waiting.h"

static char which_frame[64];

static void show_progress(void)
{
	const struct opto_progress *p = opto_progress(device());

	if (!p)
		return;

	if (isnan(p->left_s))
		progress_line("%swaiting for the trigger and its exposure", which_frame);
	else if (p->left_s > 0)
		progress_line("%sexposing, %.0f of %g s left", which_frame, ceil(p->left_s),
			      p->exposure_s);
	else
		progress_line("%sreading out, %.0f %%", which_frame, floor(100 * p->read_share));
}

void waiting_is_for(u64 number, int count)
{
	if (count == 1)
		which_frame[0] = '\0';
	else if (count)
		sprintf(which_frame, "frame %llu of %d: ", number, count);
	else
		sprintf(which_frame, "frame %llu: ", number);

	device_on_wait(show_progress);
}
