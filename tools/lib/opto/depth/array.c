// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>

#include "array.h"
#include "notes.h"
#include "plausible.h"

/* "13.3MHz" still means a third of 40 MHz. */
#define FREQUENCY_TOLERANCE	0.01

static int parse_phases(struct context *ctx, struct depth_array *a, const char *text)
{
	const struct setting delay = { .kind = VALUE_REAL, .min = -720, .max = 720 };
	int count = MLX75024_PHASES;

	a->default_phases = !text;
	if (text)
		count = value_parse_list(ctx, "--phases", &delay, text, a->degrees, count);
	if (count < 0)
		return count;

	if (count != MLX75024_PHASES || !phase_weights(a->degrees, &a->weights))
		return ctx_bad_option(ctx,
				      "--phases takes four delays, of which at least three differ");

	return 0;
}

int depth_array_check_phases(struct context *ctx, const char *text)
{
	struct depth_array unused = { };

	return text ? parse_phases(ctx, &unused, text) : 0;
}

static int parse_frequencies(struct context *ctx, struct depth_array *a, const char *text)
{
	const struct setting hz = { .kind = VALUE_HERTZ, .min = 1e5, .max = 1e10 };
	int count;

	if (!text)
		return 0;

	count = value_parse_list(ctx, "--frequency", &hz, text, a->given_hz, 2);
	if (count < 0)
		return count;

	a->frequency_text = text;
	a->given_frequencies = count;

	return 0;
}

static bool has_shape_of_taps(const struct npy_header *h)
{
	return h->dimensions == 5 && h->shape[1] == MLX75024_PHASES && h->shape[2] == 2;
}

static bool has_shape_of_iq(const struct npy_header *h)
{
	return h->dimensions == 4 && h->shape[1] == IQ_PLANES;
}

static int check_shape_of_differences(struct context *ctx, const struct depth_array *a)
{
	const struct npy_header *h = &a->npy.header;
	bool paired = a->given_frequencies == 2;
	const char *name = a->npy.name;

	if (h->dimensions == 2)
		return ctx_bad_input(ctx, "%s has the wrong shape: it is one picture, and distances take four phases, as (4, H, W)",
				     name);

	if (has_shape_of_iq(h))
		return ctx_bad_input(ctx, "%s has the wrong shape, unless it is I and Q without their notes: then let 'depthcam capture' write it again",
				     name);

	if (h->dimensions != 3 || (h->shape[0] != 4 && h->shape[0] != 8))
		return ctx_bad_input(ctx, "%s has the wrong shape: it must be (4, H, W), (8, H, W), or as capture writes it",
				     name);

	if (a->given_frequencies && h->shape[0] != (paired ? 8 : 4))
		return ctx_bad_input(ctx, "%s has the shape (%zu, H, W), which takes %s", name,
				     h->shape[0], paired ? "one --frequency" : "--frequency F1,F2");

	return 0;
}

static int find_kind(struct context *ctx, struct depth_array *a)
{
	const struct npy_header *h = &a->npy.header;
	bool is_cut = npy_is_cut(&a->npy) || a->npy.layout.notes_are_cut;

	/* Notes that are cut short serve fewer frames than a given frequency does. */
	a->noted = a->npy.notes_version && !(is_cut && a->given_frequencies);

	if (has_shape_of_taps(h)) {
		a->kind = PLANES_TAPS;
	} else if (has_shape_of_iq(h) && (a->noted || is_cut)) {
		if (!a->default_phases)
			return ctx_bad_option(ctx, "--phases cannot change the I and Q of %s",
					      a->npy.name);

		a->kind = PLANES_IQ;
	} else {
		a->kind = PLANES_DIFFERENCES;
		a->noted = false;
		a->exposures = h->shape[0] / MLX75024_PHASES;

		return check_shape_of_differences(ctx, a) ?: npy_require_whole(&a->npy);
	}

	npy_keep_whole_items(&a->npy, "frames");
	a->exposures = h->shape[0];

	return 0;
}

static int make_room(struct context *ctx, struct depth_array *a)
{
	const struct npy_header *h = &a->npy.header;

	a->height = h->shape[h->dimensions - 2];
	a->width = h->shape[h->dimensions - 1];

	if (h->count / a->exposures > NPY_MAX_VALUES)
		return ctx_bad_input(ctx, "%s has over 2^27 values in one frame", a->npy.name);

	free(a->values);

	/* The vector loops read on to the end of their last group. */
	a->values = calloc(depth_array_exposure_values(a) + VECTOR_PIXELS, sizeof(*a->values));
	if (!a->values)
		return ctx_no_memory(ctx);

	return 0;
}

/* Begin the array that a->npy has moved to. */
static int begin_array(struct depth_array *a)
{
	struct context *ctx = a->npy.ctx;
	int ret;

	a->next = 0;
	a->scale = 1;

	ret = find_kind(ctx, a);
	if (ret || !a->exposures)
		return ret;

	if (!a->noted && !a->given_frequencies)
		return ctx_bad_option(ctx,
				      "%s does not tell its modulation: give --frequency, as in 20MHz",
				      a->npy.name);

	ret = make_room(ctx, a);
	if (ret)
		return ret;

	return a->noted ? 0 : survey_bare_array(a);
}

int depth_array_open(struct context *ctx, struct depth_array *a, const struct depth_config *config,
		     const char *name, struct text_reader *in)
{
	int ret;

	*a = (struct depth_array) { .degrees = CORE_DEGREES };

	ret = parse_phases(ctx, a, config->phases);
	if (ret)
		return ret;

	ret = parse_frequencies(ctx, a, config->frequency);
	if (ret)
		return ret;

	if (in)
		ret = npy_take_over(&a->npy, in, strlen(NPY_MAGIC), &npy_depthcam);
	else
		ret = npy_open(ctx, &a->npy, name, &npy_depthcam);
	if (ret)
		return ret;

	return begin_array(a);
}

/* A given frequency stands if it is near enough, since calibrations were made with it. */
static int agree_on_frequency(const struct depth_array *a, struct exposure *e)
{
	if (!a->given_frequencies)
		return 0;

	for (int i = 0; i < a->given_frequencies; i++) {
		if (fabs(a->given_hz[i] / e->hz - 1) <= FREQUENCY_TOLERANCE) {
			e->hz = a->given_hz[i];
			return 0;
		}
	}

	return ctx_bad_input(a->npy.ctx,
			     "%s says that frame %u has %g MHz, which --frequency %s contradicts; leave that out",
			     a->npy.name, e->sequence, e->hz / 1e6, a->frequency_text);
}

static int describe_by_notes(struct depth_array *a, struct exposure *e)
{
	u32 expected = e->sequence + 1;
	int ret;

	ret = notes_read_frame(&a->npy, e);
	if (ret)
		return ret;

	ret = agree_on_frequency(a, e);
	if (ret)
		return ret;

	if (a->next && e->sequence < expected) {
		ctx_caveat(a->npy.ctx, STARTS_ANEW, a->npy.name, expected - 1);
		e->is_first = true;
	}

	if (a->next && e->sequence > expected) {
		ctx_loss(a->npy.ctx, "%s: frames %u to %u are missing", a->npy.name, expected,
			 e->sequence - 1);
		a->missing += e->sequence - expected;
	}

	return 0;
}

static void describe_by_options(const struct depth_array *a, struct exposure *e)
{
	*e = (struct exposure) {
		.sequence = a->next,
		.w = e->w,
		.hz = a->given_hz[a->next % a->given_frequencies],
		.seconds = 1,
		.iq = e->iq,
		.paired = a->given_frequencies == 2,
	};
}

/* Return: 1 if the present array has a further exposure, 0 at the file's end, or an error. */
static int find_exposure(struct depth_array *a, u32 last_sequence)
{
	int ret;

	for (;;) {
		if (a->next < a->exposures) {
			if (!a->noted || !npy_notes_are_over(&a->npy))
				return 1;

			ctx_caveat(a->npy.ctx,
				   "%s is cut short in its notes: its last %zu frames need --frequency",
				   a->npy.name, a->exposures - a->next);
			a->next = a->exposures;
		}

		ret = npy_next_array(&a->npy);
		if (ret <= 0)
			return ret;

		ctx_caveat(a->npy.ctx, STARTS_ANEW, a->npy.name, last_sequence);
		ret = begin_array(a);
		if (ret)
			return ret;
	}
}

int depth_array_next(struct depth_array *a, struct exposure *e)
{
	int ret;

	ret = find_exposure(a, e->sequence);
	if (ret <= 0)
		return ret;

	ret = depth_array_read(a, a->next);
	if (ret)
		return ret;

	e->w = (struct window) { .width = a->width, .height = a->height };
	e->iq = a->kind == PLANES_IQ;

	if (a->noted)
		ret = describe_by_notes(a, e);
	else
		describe_by_options(a, e);
	if (ret)
		return ret;

	e->is_first |= !a->next;
	a->next++;

	return 1;
}

void depth_array_close(struct depth_array *a)
{
	npy_close(&a->npy);

	free(a->values);
	a->values = NULL;
}
