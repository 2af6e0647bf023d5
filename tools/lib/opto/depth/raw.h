/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * An MLX75024 frame's samples, in image order.
 */
#ifndef LIBOPTO_DEPTH_RAW_H
#define LIBOPTO_DEPTH_RAW_H

#include <lib/opto/formats/frames.h>
#include <opto/mlx75024.h>

/* Tap A, then tap B, of each phase */
#define RAW_PLANES	(2 * MLX75024_PHASES)
/* I, then Q. They are signed, or MLX75024_IQ_SATURATED. */
#define IQ_PLANES	2
/* A dark tap at gain 1, from table 13 */
#define DARK_MV		1700
#define RAW_MAX_PIXELS	(MLX75024_WIDTH * MLX75024_HEIGHT)

#define FRAME_UNLIT	"%s: frame %u is lost, since the core cut its light"

/* In the sensor's coordinates; flip and mirror turn the image within it. */
struct window {
	int left, top, width, height, flip, mirror;
};

/* What is known of four phases, besides their samples */
struct exposure {
	u32 sequence;
	struct window w;
	/* @kelvin is 0 if unknown. */
	double hz, seconds, kelvin;
	/* A sample at or below @saturation is saturated. */
	int adc_bits, saturation;
	/* The core has sent I and Q in place of the taps. */
	bool iq;
	/* Even and odd frames have different settings, and two make a picture. */
	bool paired;
	bool light_cut, test_pattern;
	/* It is the first of a capture, or the first with its settings but for the integration. */
	bool is_first;
	/* It is the first with its integration. */
	bool is_retimed;
};

/* Return: a reader of this sensor's frames, for the caller to open. */
struct frame_reader raw_reader(struct context *ctx);

struct window raw_window(const struct frame *frame);
double raw_frequency(const struct frame *frame);
double raw_integration(const struct frame *frame);
struct exposure raw_exposure(const struct frame *frame);
/* @planes has room for RAW_PLANES of the window, one after another; I and Q fill two. */
void raw_unpack(const struct frame *frame, u16 *planes);
/* The same for a part of the window: @count pixels from @first on, both in sixteens */
void raw_unpack_part(const struct frame *frame, size_t first, size_t count, u16 *planes);

static inline bool same_window(const struct window *a, const struct window *b)
{
	return !memcmp(a, b, sizeof(*a));
}

static inline size_t window_pixels(const struct window *w)
{
	return (size_t)w->width * w->height;
}

static inline size_t exposure_planes(const struct exposure *e)
{
	return e->iq ? IQ_PLANES : RAW_PLANES;
}

/* Return: the counts from a dark tap to a saturated one. */
static inline double exposure_full_well(const struct exposure *e)
{
	return e->saturation * ((double)DARK_MV / MLX75024_SATURATION_MV - 1);
}

static inline int window_x(const struct window *w, int x)
{
	return w->left + (w->mirror ? w->width - 1 - x : x);
}

static inline int window_y(const struct window *w, int y)
{
	return w->top + (w->flip ? w->height - 1 - y : y);
}

#endif
