// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>

#include "raw.h"

static bool window_plausible(const u32 *set)
{
	u32 rows = set[MLX75024_SET_ROWS], addresses = set[MLX75024_SET_ADDRESSES];

	/* The test rows lie below the array. */
	if (!rows || rows > MLX75024_HEIGHT || set[MLX75024_SET_FIRST_ROW] > MLX75024_HEIGHT)
		return false;
	if (!addresses || addresses % 8 || addresses > MLX75024_ADDRESSES)
		return false;

	return set[MLX75024_SET_FIRST_ADDRESS] <= MLX75024_ADDRESSES - addresses;
}

static bool raw_plausible(const u32 *set)
{
	for (int odd = 0; odd < 2; odd++)
		if (!set[MLX75024_SET_DIVIDER + odd] || !set[MLX75024_SET_INTEGRATION + odd])
			return false;

	if (!window_plausible(set) || !set[MLX75024_SET_FULL_SCALE_MV] || set[MLX75024_SET_IQ] > 1)
		return false;

	return set[OPTO_SET_PAYLOAD_BYTES] == mlx75024_payload_bytes(set);
}

struct frame_reader raw_reader(struct context *ctx)
{
	return (struct frame_reader) {
		.ctx = ctx,
		.sensor = OPTO_SENSOR_MLX75024,
		.plausible = raw_plausible,
		.takes = "this command takes a raw capture, as 'depthcam capture -o FILE.raw' writes it",
	};
}

struct window raw_window(const struct frame *frame)
{
	const u32 *set = frame->set;

	return (struct window) {
		.left = 2 * set[MLX75024_SET_FIRST_ADDRESS],
		.top = set[MLX75024_SET_FIRST_ROW],
		.width = 2 * set[MLX75024_SET_ADDRESSES],
		.height = set[MLX75024_SET_ROWS],
		.flip = !!(set[MLX75024_SET_LATCHES] & MLX75024_LATCH_REVERSE_ROW),
		.mirror = !!(set[MLX75024_SET_LATCHES] & MLX75024_LATCH_REVERSE_COLUMN),
	};
}

double raw_frequency(const struct frame *frame)
{
	int odd = frame->header.sequence % 2;
	u32 step = frame->set[MLX75024_SET_PHASE_STEP + odd];

	/* The driver made the step from whole hertz, which rounding gives back. */
	if (step)
		return max(rint(ldexp(step, -29) * frame->set[OPTO_SET_CLOCK_HZ]), 1.0);

	return 1 / frame_seconds(frame, frame->set[MLX75024_SET_DIVIDER + odd]);
}

double raw_integration(const struct frame *frame)
{
	return frame_seconds(frame,
			     frame->set[MLX75024_SET_INTEGRATION + frame->header.sequence % 2]);
}

static bool alternates(const u32 *set, int pair)
{
	return set[pair] != set[pair + 1];
}

struct exposure raw_exposure(const struct frame *frame)
{
	const u32 *set = frame->set;

	return (struct exposure) {
		.sequence = frame->header.sequence,
		.w = raw_window(frame),
		.hz = raw_frequency(frame),
		.seconds = raw_integration(frame),
		.kelvin = set[MLX75024_SET_MILLIKELVIN] / 1e3,
		.adc_bits = set[OPTO_SET_ADC_BITS],
		.saturation = mlx75024_saturation(set),
		.iq = set[MLX75024_SET_IQ],
		.paired = alternates(set, MLX75024_SET_DIVIDER) ||
			  alternates(set, MLX75024_SET_PHASE_STEP) ||
			  alternates(set, MLX75024_SET_INTEGRATION),
		.light_cut = frame->trailer.status & OPTO_FRAME_LIGHT_CUT,
		.test_pattern = set[MLX75024_SET_LATCHES] & MLX75024_LATCH_TEST_COLUMNS ||
				set[MLX75024_SET_FIRST_ROW] == MLX75024_HEIGHT,
		.is_first = frame->is_first,
	};
}

/* For one phase. An address yields the pixel at @near in its sixteen, and the one at @far. */
static void unpack_taps(const u16 *in, size_t pixels, int near, int far, u16 *a)
{
	u16 *b = a + pixels;

	for (size_t at = 0; at < pixels; at += 16) {
		/* OUT0 and OUT3 are taps A and B, but OUT1 and OUT2 are B and A. */
		for (int i = 0; i < 8; i++, in += 4) {
			a[at + near + i] = in[0];
			b[at + near + i] = in[3];
			b[at + far + i] = in[1];
			a[at + far + i] = in[2];
		}
	}
}

static void unpack_iq(const u16 *in, size_t pixels, int near, int far, u16 *plane)
{
	for (size_t at = 0; at < pixels; at += 16) {
		for (int i = 0; i < 8; i++, in += 2) {
			plane[at + near + i] = in[0];
			plane[at + far + i] = in[1];
		}
	}
}

void raw_unpack_part(const struct frame *frame, size_t first, size_t count, u16 *planes)
{
	struct window w = raw_window(frame);
	size_t pixels = window_pixels(&w);
	const u16 *in = frame_samples(frame);
	/* Backwards, each sixteen pixels have their upper eight first. */
	int near = w.mirror ? 8 : 0, far = 8 - near;

	if (frame->set[MLX75024_SET_IQ]) {
		for (int plane = 0; plane < IQ_PLANES; plane++)
			unpack_iq(in + plane * pixels + first, count, near, far,
				  planes + plane * count);
		return;
	}

	for (int phase = 0; phase < MLX75024_PHASES; phase++)
		unpack_taps(in + 2 * (phase * pixels + first), count, near, far,
			    planes + 2 * phase * count);
}

void raw_unpack(const struct frame *frame, u16 *planes)
{
	struct window w = raw_window(frame);

	raw_unpack_part(frame, 0, window_pixels(&w), planes);
}
