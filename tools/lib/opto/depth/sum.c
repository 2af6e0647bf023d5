// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "sum.h"

bool sum_takes(const struct exposure_sum *sum, const struct exposure *e)
{
	return !sum->count ||
	       (same_window(&sum->w, &e->w) && sum->hz == e->hz && sum->seconds == e->seconds);
}

int sum_foresee(const struct exposure_sum *sum, const struct source *s, struct exposure_sum *next)
{
	const struct exposure *e = &s->exposure;
	struct noise noise;

	if (!sum_takes(sum, e))
		return ctx_bad_input(s->ctx,
				     "%s: the settings change at frame %u, among frames to be averaged",
				     s->name, e->sequence);

	noise = noise_survey(s);
	*next = *sum;
	next->count++;
	next->sequence = e->sequence;

	if (!sum->count) {
		next->w = e->w;
		next->hz = e->hz;
		next->seconds = e->seconds;
		next->kelvin = e->kelvin;
		next->noise = noise;
		return 0;
	}

	next->kelvin += (e->kelvin - sum->kelvin) / next->count;
	noise_add(&next->noise, &noise);

	return 0;
}

size_t sum_take_strip(const struct exposure_sum *sum, struct source *s, size_t strip,
		      struct phasor_strip *out)
{
	size_t count = source_take_strip(s, strip, out);

	if (sum->count)
		s->vector->add(out, &sum->strips[strip], count);

	return count;
}

/* Only an empty sum can need more room, since the window of any other stays the same. */
static int make_room(struct context *ctx, struct exposure_sum *sum, size_t strips)
{
	size_t bytes = strips * sizeof(struct phasor_strip);

	if (strips <= sum->room)
		return 0;

	sum_free(sum);
	sum->strips = aligned_alloc(__alignof__(struct phasor_strip), bytes);
	sum->spare = aligned_alloc(__alignof__(struct phasor_strip), bytes);
	if (!sum->strips || !sum->spare)
		return ctx_no_memory(ctx);

	sum->room = strips;

	return 0;
}

int sum_add(struct exposure_sum *sum, struct source *s)
{
	size_t strips = window_strips(&s->exposure.w);
	struct exposure_sum next;
	int ret;

	if (!sum->count) {
		ret = make_room(s->ctx, sum, strips);
		if (ret)
			return ret;
	}

	ret = sum_foresee(sum, s, &next);
	if (ret)
		return ret;

	/* An empty sum has nothing to spoil, and one set of strips is kinder to the cache. */
	if (sum->count) {
		next.strips = sum->spare;
		next.spare = sum->strips;
	}

	for (size_t strip = 0; strip < strips; strip++)
		sum_take_strip(sum, s, strip, &next.strips[strip]);

	if (source_confirm(s))
		*sum = next;

	return 0;
}

void sum_free(struct exposure_sum *sum)
{
	free(sum->strips);
	free(sum->spare);
	*sum = (struct exposure_sum) { };
}
