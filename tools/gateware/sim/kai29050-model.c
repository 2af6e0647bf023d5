// SPDX-License-Identifier: GPL-2.0-only
/*
 * The KAI-29050's pins, with a front end of 14 bits at 0.05 mV a count.
 *
 * The clock figures are not public. Charge moves towards a half's own register
 * when its phases go high in the order 1, 2, 3, 4, or in the opposite order if
 * the knob "reversed" is set.
 */

#include <math.h>
#include <stdlib.h>

#include "kai29050-charge.h"
#include "kai29050-timing.h"

#define COUNTS_PER_ELECTRON	(0.034f / 0.05f)
#define READ_NOISE		12
#define DARK_PIXELS		22
#define LEAST_CLAMP_PIXELS	20

/* The data sheet's dark currents in electrons a second at 40 C, and the kelvins that double them */
#define DARK_KELVIN		313.15f
#define PHOTODIODE_DARK		7
#define PHOTODIODE_DOUBLING	7
#define REGISTER_DARK		140
#define REGISTER_DOUBLING	9
/* That of a hot pixel, at 300 K */
#define HOT_DARK		12000
/*
 * With output b's own share, the response bends by the data sheet's 2 % from 10 to 90 % of the
 * well. The outputs differ by up to its 1 %.
 */
#define PHOTODIODE_NONLINEARITY	0.02f
#define OUTPUT_NONLINEARITIES	{ 0, 0.005f, -0.005f, 0.002f }

enum {
	SCENE, FILTER, NOISE, MISMATCH, DEFECTS, DEVID, TRIGGER, EXPOSED_US, STROBE_US, KELVIN,
	REVERSED, RISE_NS, FALL_NS, RESET_DELAY, LIGHT, NONLINEARITY, DRIFT,
};

static const struct knob knobs[] = {
	{ "scene", CCD_CHART }, { "filter", CCD_MONO }, { "noise", 1 }, { "output_mismatch", 1 },
	{ "defects", 1 }, { "devid_ohms", 300000 }, { "trigger", 0 }, { "exposed_us", 0 },
	{ "strobe_us", 0 }, { "temperature_k", 300 }, { "reversed", 0 }, { "rise_ns", 800 },
	{ "fall_ns", 800 }, { "reset_delay", 0 }, { "light_permille", 1000 },
	{ "nonlinearity", 1 }, { "drift_millipixels_min", 500 }, { "skip_idle", 1 },
};

struct ccd {
	struct model model;
	struct kai29050_pins was;
	struct timing timing;
	u64 shifted_at, emptied_at, line_at, strobe_at;
	/* What the horizontal pins do now: 1 towards the output, -1 away, or 0 */
	int shift[4];
	unsigned int line_clocks, line_length, clamped_pixels;
	bool shifting, resetting[4], strobed, unpowered;
	/* The front end has seen no line since the last photodiode transfer. */
	bool awaits_frame_sync;
	struct charge charge;
};

#define KNOB(c, n)	((c)->model.knobs[n].value)

/* The middle of the well, in eighths of a row; -1 if there is not exactly one */
static int well(u8 levels)
{
	static const s16 middle[16] = { -1, 0, 2, 1, 4, -1, 3, 2, 6, 7, -1, 0, 5, 6, 4, -1 };

	return middle[levels & 15];
}

/* Return: what has become of a dark current at the sensor's temperature. */
static float at_temperature(const struct ccd *c, float current, float doubling)
{
	return current * exp2f((KNOB(c, KELVIN) - DARK_KELVIN) / doubling);
}

/* An exposure has just ended. Its stars stand where they were in its middle, and leave no trail. */
static void look_at_scene(struct ccd *c)
{
	struct model *m = &c->model;
	double minutes = (m->now + c->emptied_at) / 2.0 * m->tick_ns / 60e9;
	bool noisy = KNOB(c, NOISE);

	c->charge.scene = (struct ccd_scene) {
		.kind = KNOB(c, SCENE),
		.filter = KNOB(c, FILTER),
		.defects = KNOB(c, DEFECTS),
		.light = KNOB(c, LIGHT) / 1e3,
		.dark_current = noisy * at_temperature(c, PHOTODIODE_DARK, PHOTODIODE_DOUBLING),
		.hot_current = HOT_DARK * exp2f((KNOB(c, KELVIN) - 300.0f) / PHOTODIODE_DOUBLING),
		.drift = KNOB(c, DRIFT) / 1e3 * minutes,
	};
	c->charge.register_dark = noisy * at_temperature(c, REGISTER_DARK, REGISTER_DOUBLING);
	c->charge.nonlinearity = KNOB(c, NONLINEARITY) ? PHOTODIODE_NONLINEARITY : 0;
	c->charge.noisy = noisy ? m : NULL;
}

/* Return: the direction in which a row leaves this half, or 0. */
static int clock_half(struct ccd *c, int half, u8 was, u8 is)
{
	struct model *m = &c->model;
	int moved = (well(is) - well(was) + 12) % 8 - 4;

	if (was == is || !was || !is)
		return 0;

	if (KNOB(c, REVERSED))
		moved = -moved;

	timing_vertical(&c->timing, half, was, is);
	if (c->shifting || c->was.v.sub)
		violation(m, "vertical clocks move during a line or a shutter pulse");
	if (well(is) < 0 || !(was & is & 15)) {
		violation(m, "vertical levels %x after %x spill the charge", is, was);
		charge_flood(&c->charge);
	}

	if (was & ~is & THIRD_LEVEL) {
		look_at_scene(c);
		KNOB(c, EXPOSED_US) = lround((m->now - c->emptied_at) * m->tick_ns / 1e3);
		charge_transfer(&c->charge, half, (m->now - c->emptied_at) * m->tick_ns / 1e9);
	}

	return was & ~is & 1 ? (moved > 0) - (moved < 0) : 0;
}

static void clock_vertical(struct ccd *c, const struct kai29050_pins *p)
{
	const typeof(p->v) *was = &c->was.v, *is = &p->v;
	struct model *m = &c->model;
	int moves[2];

	/* A stop may cut a line short, and takes the vertical clocks low. */
	if (is->bottom && was->bottom && c->line_clocks && c->line_clocks < c->line_length)
		violation(m, "a line of %u clocks leaves charge behind", c->line_clocks);
	c->line_clocks = 0;

	if (!was->bottom && is->bottom)
		charge_flood(&c->charge);

	c->timing.rise_ns = KNOB(c, RISE_NS);
	c->timing.fall_ns = KNOB(c, FALL_NS);

	if (is->fdg != was->fdg && is->bottom)
		timing_fdg(&c->timing, is->fdg);
	if (is->sub != was->sub) {
		timing_sub(&c->timing, is->sub, c->shifted_at);
		c->emptied_at = m->now;
	}

	moves[BOTTOM] = clock_half(c, BOTTOM, was->bottom, is->bottom);
	moves[TOP] = clock_half(c, TOP, was->top, is->top);
	if (was->bottom & ~is->bottom & THIRD_LEVEL) {
		c->emptied_at = m->now;
		c->awaits_frame_sync = true;
	}

	if (moves[BOTTOM] || moves[TOP])
		charge_shift_rows(&c->charge, moves, is->fdg, m->now * m->tick_ns / 1e9);
}

/* The board's driver may bring the reset pulse to the sensor some slots late. */
static u8 reset_at_sensor(struct ccd *c, u8 pattern)
{
	unsigned int delay = KNOB(c, RESET_DELAY) % 8;

	return pattern << delay | pattern >> (8 - delay);
}

/* The reset level lies between the reset pulse and H2SL's fall; the signal after that. */
static bool is_strobed(struct ccd *c, const struct kai29050_pins *p)
{
	u8 reset = reset_at_sensor(c, p->h.reset_gate), h2sl = p->h.h2sl;

	if (!p->shp || !p->shd || p->shp & ~h2sl || p->shd & h2sl)
		return false;

	/* Every slot of the reset must come before the first of SHP. */
	return reset < (p->shp & -p->shp);
}

static void read_horizontal_pins(struct ccd *c, const struct kai29050_pins *p)
{
	struct model *m = &c->model;

	c->shifting = false;
	for (int n = 0; n < 4; n++) {
		u8 h1s = p->h.h1s >> 8 * n, h1b = p->h.h1b >> 8 * n, h2s = p->h.h2s >> 8 * n;
		u8 h2b = p->h.h2b >> 8 * n, reset = p->h.reset_gate >> 8 * n;
		bool toggles = h1s && h1s != 0xff;

		if (toggles && ((h1s ^ h2s) != 0xff || (h1b ^ h2b) != 0xff ||
				(u8)(p->h.h2sl >> 8 * n) != h2s))
			violation(m, "output %c's horizontal clocks do not match", 'a' + n);
		if (reset && __builtin_popcount(reset) * m->tick_ns / 8 < 2.5)
			violation(m, "t_r is under 2.5 ns");

		c->shift[n] = !toggles ? 0 : h1b == h1s ? 1 : -1;
		c->resetting[n] = reset;
		c->shifting |= toggles;
	}

	if (c->shifting) {
		/* A frame's minimum is that of its lines. */
		require_ns(m, c->line_at, c->shift[1] < 0 ? 179400 : 96300, "t_line");
		c->line_at = m->now;
		c->line_length = c->shift[1] < 0 ? 6666 : 3333;
		timing_line_start(&c->timing);
		if (m->tick_ns < 24.99)
			violation(m, "t_e is under 25 ns");
	}

	c->strobed = is_strobed(c, p);
}

/* A front end such as the AD9979 needs syncs as a line starts, and a clamp on dark pixels. */
static void check_front_end(struct ccd *c, const struct kai29050_pins *p)
{
	unsigned int pixel = c->line_clocks;
	struct model *m = &c->model;

	if (!pixel && !p->blank) {
		if (!p->line_sync || p->frame_sync != c->awaits_frame_sync)
			violation(m, "a line starts with the wrong sync pulses");
		c->awaits_frame_sync = false;
		c->clamped_pixels = 0;
	}

	if (p->clamp && (p->blank || pixel < CCD_DUMMIES || pixel >= CCD_DUMMIES + DARK_PIXELS))
		violation(m, "the clamp is on outside the dark pixels");
	c->clamped_pixels += p->clamp;

	if (pixel == CCD_DUMMIES + DARK_PIXELS && !p->blank &&
	    c->clamped_pixels < LEAST_CLAMP_PIXELS)
		violation(m, "the clamp lasts only %u pixels", c->clamped_pixels);
}

static void follow_strobe(struct ccd *c, bool exposing)
{
	struct model *m = &c->model;

	if (exposing)
		c->strobe_at = m->now;
	else
		KNOB(c, STROBE_US) = lround(ns_since(m, c->strobe_at) / 1e3);

	c->was.exposing = exposing;
}

static u64 shift_out(struct ccd *c, bool blanked)
{
	static const float offsets[4] = { 500, 430, 565, 610 }, gains[4] = { 1, 1.06, 0.96, 1.03 };
	static const float nonlinearities[4] = OUTPUT_NONLINEARITIES;
	u64 random = model_random(&c->model), adc = 0;
	struct horizontal *h = c->charge.horizontal;
	float e[4] = { };

	for (int left = 0; left < 4; left += 2) {
		float across = c->shift[left + 1] < 0 ? charge_shift_back(&h[left + 1]) : 0;

		if (c->shift[left + 1] > 0)
			e[left + 1] = charge_shift_cell(&h[left + 1], 0);
		if (c->shift[left] > 0)
			e[left] = charge_shift_cell(&h[left], across);
	}

	for (int n = 0; n < 4; n++, random >>= 12) {
		int which = KNOB(c, MISMATCH) ? n : 0;
		float signal = c->resetting[n] && c->strobed && !blanked ? e[n] : 0;

		if (KNOB(c, NONLINEARITY))
			signal *= 1 - nonlinearities[which] * signal / PHOTODIODE_WELL;
		if (KNOB(c, NOISE))
			signal += gaussians[random % 4096] * READ_NOISE;
		signal = offsets[which] + signal * gains[which] * COUNTS_PER_ELECTRON + 0.5f;
		adc |= (u64)(int)min(signal, 16383.0f) << 16 * n;
	}
	c->shifted_at = c->model.now;
	c->line_clocks++;

	return adc;
}

static u64 ccd_tick(struct model *m, struct pins *pins)
{
	struct ccd *c = container_of(m, struct ccd, model);
	const struct kai29050_pins *p = &pins->ccd;
	bool unpowered;
	u64 adc;

	pins->trigger = KNOB(c, TRIGGER) & 1;

	if (memcmp(&p->h, &c->was.h, sizeof(p->h))) {
		read_horizontal_pins(c, p);
		c->was.h = p->h;
	}
	if (memcmp(&p->v, &c->was.v, sizeof(p->v))) {
		clock_vertical(c, p);
		c->was.v = p->v;
	}

	unpowered = !m->powered &&
		    (c->shifting || p->v.bottom || p->v.top || p->v.sub || p->v.fdg);
	if (unpowered && !c->unpowered)
		violation(m, "it is clocked while a supply is off");
	c->unpowered = unpowered;

	if (p->exposing != c->was.exposing)
		follow_strobe(c, p->exposing);

	if (!c->shifting) {
		if (p->h.h1s && !p->blank)
			violation(m, "the front end is not blanked between lines");
		return 0;
	}

	check_front_end(c, p);
	adc = shift_out(c, p->blank);

	return rises_once(pins->adc_clock) ? adc : 0;
}

struct model *kai29050_model_create(void)
{
	struct ccd *c = calloc(1, sizeof(*c));

	model_init(&c->model, knobs, sizeof(knobs));
	c->model.tick = ccd_tick;
	c->timing.model = &c->model;
	/* No edge has been seen for a long time. */
	c->model.now = 1000000;
	look_at_scene(c);

	return &c->model;
}
