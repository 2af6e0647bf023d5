// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "meter.h"

/* How far the light alone takes the fullest tap from the dark, for an amplitude of 1 */
#define TAP_PER_AMPLITUDE	1.2

int meter_fit(struct meter *m, const struct source *s)
{
	const struct window *w = &s->exposure.w;

	if (m->fill && same_window(&m->w, w))
		return 0;

	meter_free(m);
	m->w = *w;
	m->fill = calloc(vector_round_up(window_pixels(w)) + w->width, sizeof(*m->fill));

	return m->fill ? 0 : ctx_no_memory(s->ctx);
}

void meter_strip(struct meter *m, const struct source *s, int exposures, size_t strip, size_t count,
		 const struct phasor_strip *one, const struct phasor_strip *other)
{
	double full_well = exposure_full_well(&s->exposure);
	const struct meter_job job = {
		.per_count = s->exposure.iq ? 1 : 1 / full_well,
		.per_length = TAP_PER_AMPLITUDE / exposures / full_well,
	};

	s->vector->meter(job, one, other, count, m->fill + strip * STRIP_PIXELS);
}

double meter_read(const struct meter *m, const struct source *s)
{
	return s->vector->fullest(m->fill, m->w.width, vector_round_up(window_pixels(&m->w)));
}

void meter_free(struct meter *m)
{
	free(m->fill);
	m->fill = NULL;
}
