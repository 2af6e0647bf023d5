// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "dark.h"

int dark_add(struct context *ctx, struct dark *d, const struct mean_line *capture)
{
	double us = capture->integration_us, ahead = us - d->us;

	if (d->captures && (!us || !d->us))
		return ctx_bad_input(ctx,
				     "%s does not tell its integration, so it cannot be one of several dark files",
				     us ? d->name : capture->name);

	d->name = d->name ?: capture->name;
	d->first = max(d->first, capture->first);
	d->last = min(d->last ?: capture->last, capture->last);
	d->shortest_us = min(d->shortest_us ?: us, us);
	d->longest_us = max(d->longest_us, us);

	d->captures++;
	d->us += ahead / d->captures;
	d->time_spread += ahead * (us - d->us);

	for (int i = d->first; i <= d->last; i++) {
		d->level[i] += (capture->level[i] - d->level[i]) / d->captures;
		d->joint_spread[i] += ahead * (capture->level[i] - d->level[i]);
		if (dark_has_slope(d))
			d->per_us[i] = d->joint_spread[i] / d->time_spread;
	}

	return 0;
}

int dark_check_integration(struct context *ctx, const struct dark *d, const char *what, double us,
			   double tolerance)
{
	if (!integrations_differ(clamp(us, d->shortest_us, d->longest_us), us, tolerance))
		return 0;

	if (dark_has_slope(d))
		return ctx_bad_input(ctx,
				     "the dark files have integrations from %g to %g us, and %s one of %g us; record a dark file at that time",
				     d->shortest_us, d->longest_us, what, us);

	return ctx_bad_input(ctx,
			     "%s has an integration of %g us, and %s one of %g us; record the dark file at that time",
			     d->name, d->us, what, us);
}
