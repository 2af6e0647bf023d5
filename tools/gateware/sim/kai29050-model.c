// SPDX-License-Identifier: GPL-2.0-only
/*
 * The KAI-29050's pins, with a front end of 14 bits at 0.05 mV a count.
 *
 * The clock figures are not public. This takes charge to move towards a half's
 * own register when its phases go high in the order 1, 2, 3, 4, and t_d to be
 * the time between one group of vertical edges and the next.
 */

#include <math.h>
#include <stdlib.h>

#include "kai29050-charge.h"

#define COUNTS_PER_ELECTRON	(0.034f / 0.05f)
#define READ_NOISE		12
#define THIRD_LEVEL		0x10
#define GROUP_NS		500

enum { SCENE, FILTER, NOISE, MISMATCH, DEFECTS, DEVID, TRIGGER, EXPOSED_US };

static const struct knob knobs[] = {
	{ "scene", CCD_CHART }, { "filter", CCD_MONO }, { "noise", 1 }, { "output_mismatch", 1 },
	{ "defects", 1 }, { "devid_ohms", 300000 }, { "trigger", 0 }, { "exposed_us", 0 },
};

struct half {
	/* When each phase, and V1's third level, last changed; when any did */
	u64 changed[5], edge;
	bool fell;
};

struct ccd {
	struct model model;
	struct kai29050_pins was;
	struct half half[2];
	u64 fdg_at, sub_at, v1_fell_at, shifted_at, emptied_at, line_at;
	/* What the horizontal pins do now: 1 towards the output, -1 away, or 0 */
	int shift[4];
	unsigned int line_clocks, line_length;
	bool shifting, resetting[4], strobed, unpowered;
	struct charge charge;
};

#define KNOB(c, n)	((c)->model.knobs[n].value)

/* The middle of the well, in eighths of a row; -1 if there is not exactly one */
static int well(u8 levels)
{
	static const s16 middle[16] = { -1, 0, 2, 1, 4, -1, 3, 2, 6, 7, -1, 0, 5, 6, 4, -1 };

	return middle[levels & 15];
}

/* It rises now, or has led by no more than the edges of one group may */
static bool rises(const struct model *m, const struct half *h, u8 was, u8 is, int phase)
{
	return is & BIT(phase) &&
	       (~was & BIT(phase) || (m->now - h->changed[phase]) * m->tick_ns <= GROUP_NS);
}

static void check_pulses(struct ccd *c, struct half *h, u8 was, u8 is)
{
	struct model *m = &c->model;
	bool transferred = was & ~is & THIRD_LEVEL;
	u8 flips = was ^ is;

	if ((m->now - h->edge) * m->tick_ns > GROUP_NS)
		require_ns(m, h->edge, 4000, "t_d");
	else if (h->fell && flips & is)
		violation(m, "a vertical clock rises just after another has fallen");
	h->fell = flips & was;
	/* A top half that runs downwards has V4's pattern on V2. */
	if (transferred && !rises(m, h, was, is, 3) &&
	    !(h == &c->half[TOP] && rises(m, h, was, is, 1)))
		violation(m, "V4 does not rise as V1 leaves its third level");
	require_ns(m, c->fdg_at, 2000, "t_fdg");
	require_ns(m, c->sub_at, 1000, "t_hd");

	if (flips & is & THIRD_LEVEL)
		require_ns(m, h->changed[0], 16000, "t_3p");
	if (transferred)
		require_ns(m, h->changed[4], 6000, "t_pd");
	if (flips & THIRD_LEVEL)
		h->changed[4] = m->now;
	if (flips & was & 1)
		require_ns(m, h->changed[4], 16000, "t_3d");

	for (int phase = 0; phase < 4; phase++) {
		if (!(flips & BIT(phase)))
			continue;
		/* The pulse that ends with the transfer has only t_pd to meet. */
		if (!transferred)
			require_ns(m, h->changed[phase], 8000, "t_v");
		h->changed[phase] = m->now;
	}
	h->edge = m->now;
}

/* Return: the direction in which a row leaves this half, or 0. */
static int clock_half(struct ccd *c, int half, u8 was, u8 is)
{
	struct model *m = &c->model;
	int moved = (well(is) - well(was) + 12) % 8 - 4;

	if (was == is || !was || !is)
		return 0;

	check_pulses(c, &c->half[half], was, is);
	if (c->shifting || c->was.v.sub)
		violation(m, "vertical clocks move during a line or a shutter pulse");
	if (well(is) < 0 || !(was & is & 15)) {
		violation(m, "vertical levels %x after %x spill the charge", is, was);
		charge_flood(&c->charge);
	}

	if (was & ~is & THIRD_LEVEL) {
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

	c->charge.scene = (struct ccd_scene) { KNOB(c, SCENE), KNOB(c, FILTER), KNOB(c, DEFECTS) };
	c->charge.photodiode_dark = KNOB(c, NOISE) ? 7 : 0;
	c->charge.register_dark = KNOB(c, NOISE) ? 140 : 0;

	if (is->fdg != was->fdg && is->bottom) {
		require_ns(m, c->half[BOTTOM].edge, 2000, "t_fdg");
		c->fdg_at = m->now;
	}
	if (is->sub != was->sub) {
		require_ns(m, is->sub ? max(c->half[BOTTOM].edge, c->shifted_at) : c->sub_at, 1000,
			   is->sub ? "t_hd" : "t_sub");
		c->sub_at = m->now;
		c->emptied_at = m->now;
	}

	moves[BOTTOM] = clock_half(c, BOTTOM, was->bottom, is->bottom);
	moves[TOP] = clock_half(c, TOP, was->top, is->top);
	if (was->bottom & ~is->bottom & THIRD_LEVEL)
		c->emptied_at = m->now;

	if (moves[BOTTOM] || moves[TOP]) {
		charge_shift_rows(&c->charge, moves, is->fdg, m->now * m->tick_ns / 1e9);
		c->v1_fell_at = m->now;
	}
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
		require_ns(m, c->v1_fell_at, 1000, "t_hs");
		require_ns(m, c->sub_at, 1000, "t_hd");
		if (m->tick_ns < 24.99)
			violation(m, "t_e is under 25 ns");
	}

	/* The reset level lies between the reset pulse and H2SL's fall; the signal after it. */
	c->strobed = p->shp && !(p->shp & (~p->h.h2sl | p->h.reset_gate)) &&
		     p->shd && !(p->shd & p->h.h2sl);
}

static u64 shift_out(struct ccd *c)
{
	static const float offsets[4] = { 500, 430, 565, 610 }, gains[4] = { 1, 1.06, 0.96, 1.03 };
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
		float signal = c->resetting[n] && c->strobed ? e[n] : 0;

		if (KNOB(c, NOISE))
			signal +=
				gaussians[random % 4096] * sqrtf(signal + READ_NOISE * READ_NOISE);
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

	return c->shifting ? shift_out(c) : 0;
}

struct model *kai29050_model_create(void)
{
	struct ccd *c = calloc(1, sizeof(*c));

	model_init(&c->model, knobs, sizeof(knobs));
	c->model.tick = ccd_tick;
	/* No edge has been seen for a long time. */
	c->model.now = 1000000;

	return &c->model;
}
