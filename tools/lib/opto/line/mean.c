// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/base/median.h>

#include "mean.h"

int mean_add(struct context *ctx, struct mean_line *m, const struct scan *scan)
{
	double us = scan->integration_us;
	float light = 0;

	if (integrations_differ(m->integration_us, us, INTEGRATION_TOLERANCE))
		return ctx_bad_input(ctx,
				     "%s has integrations of %g and %g us; record it at one time",
				     m->name, m->integration_us, us);

	m->lines++;
	m->top = max(m->top, scan_top_level(scan, m->first, m->last));
	if (us)
		m->integration_us += (us - m->integration_us) / (m->integration_us ? m->lines : 1);

	for (int i = m->first; i <= m->last; i++)
		light += scan->level[i];

	for (int i = m->first; i <= m->last; i++) {
		float share = scan->level[i] / max(light, 1.0f);

		m->level[i] += (scan->level[i] - m->level[i]) / m->lines;
		m->highest[i] = max(m->highest[i], scan->level[i]);
		m->least_share[i] = m->lines == 1 ? share : min(m->least_share[i], share);
		m->most_share[i] = max(m->most_share[i], share);
	}

	return 0;
}

static int add_recording(struct recording *r, struct mean_line *m)
{
	struct scan scan;
	int ret;

	/* Captures that have been joined must all have the pixels of the first. */
	r->window_given = true;
	r->must_be_raw = true;
	m->first = r->first;
	m->last = r->last;

	while ((ret = recording_next(r, &scan)) > 0) {
		m->is_corrected |= recording_is_corrected(r, &scan);

		ret = mean_add(r->ctx, m, &scan);
		if (ret)
			return ret;
	}

	return ret;
}

int mean_read(struct context *ctx, struct mean_line *m, const char *name, int first, int last)
{
	struct recording recording;
	int ret;

	*m = (struct mean_line) { .name = name };

	ret = recording_open(ctx, &recording, name, first, last) ?: add_recording(&recording, m);
	recording_close(&recording);

	return ret;
}

float mean_median_level(const struct mean_line *m)
{
	float levels[MLX75306_NUM_PIXELS];

	for (int i = m->first; i <= m->last; i++)
		levels[i - m->first] = m->level[i];

	return median(levels, m->last - m->first + 1);
}
