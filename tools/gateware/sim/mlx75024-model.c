// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MLX75024, with four ADCs of 12 bits over 2 V.
 *
 * The timing figures are not public. This takes delta 1 to follow the substrate
 * flush, delta 2 to lie on both sides of the modulation, and delta 3 to precede
 * the read-out. Knobs choose between the other readings: a row of latency, CS
 * gating the latches, and the temperature in a test row.
 */

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "mlx75024-correlation.h"
#include "mlx75024-scene.h"
#include "model.h"

#define WIDTH		320
#define HEIGHT		240
#define LIGHT_M_PER_NS	0.299792458
/* From a white surface a metre away */
#define ELECTRONS_PER_NS 0.8
#define CONTRAST	0.87
#define FIRST_TEST_ROW	240
#define REVERSE_ROW	0x20
#define REVERSE_COLUMN	0x80

enum {
	WALL, NOISE, AMBIENT, OFFSET, PIXEL_OFFSET, HARMONIC, KELVIN, LOAD,
	STUCK_ROW, STUCK_COLUMN, STUCK_ADC, LIT_US, POWERED_DOWN, LATCHES,
	ROW_LATENCY, CS_GATES_LATCHES, TEMPERATURE_ROW, TRIGGER, BLUR,
	WALL_PERCENT, CARD, CARD_SIDE, CARD_SPEED, CARD_SWING,
};

static const struct knob knobs[] = {
	{ "wall_mm", 0 }, { "noise", 1 }, { "ambient_e_per_ms", 20000 }, { "offset_mm", 60 },
	{ "pixel_offset_mm", 35 }, { "harmonic_percent", 40 }, { "temperature_k", 300 },
	{ "load_pf", 20 }, { "stuck_row", 0 }, { "stuck_column", 0 }, { "stuck_adc", 0 },
	{ "lit_us", 0 }, { "powered_down", 0 }, { "latches", 0 }, { "row_latency", 0 },
	{ "cs_gates_latches", 0 }, { "temperature_row", 0 }, { "trigger", 0 },
	/* Table 12's contrast falls from 87 % at 20 MHz to 85 % at 40, as this blur makes it. */
	{ "blur_ps", 1000 },
	{ "wall_percent", 80 }, { "card_mm", 0 }, { "card_side_mm", 40 }, { "card_mm_per_s", 0 },
	{ "card_swing_mm", 200 },
};

static const struct { float uv_per_e, dark_v, noise_e; } gains[4] = {
	{ 3.2, 1.7, 156 }, { 5.9, 1.65, 135 }, { 10.3, 1.55, 128 }, { 3.47, 1.75, 130 },
};

/* How far the reset and the integration have got */
enum step { IDLE, SUBSTRATE, GAP, FLUSH, RESET, ARMED, MODULATING, MODULATED, HOLDING };

struct tof {
	struct model model;
	struct mlx75024_pins was;
	bool was_powered, down, initialised, closed_early;
	u64 powered_at, step_at, row_at;
	u8 row_latch, column_latch;
	unsigned int init_rows, toggles, lit_ticks;
	enum step step;

	/* The addresses have been moving since @sweep_at, with no latch pulse or reset. */
	bool sweeping;
	u64 sweep_at;
	/* The row that was addressed before this one in this sweep, or -1 */
	int row_before;
	/* What is wrong with the present address, unless it turns out to be for the latches */
	char doubt[MODEL_MESSAGE_SIZE];

	struct waveforms waveforms;
	struct curve curve;

	struct backdrop backdrop;
	float nearest, farthest;
	struct view scene[HEIGHT][WIDTH];
	float electrons[HEIGHT][WIDTH][2];
};

#define KNOB(t, n)	((t)->model.knobs[n].value)

static struct backdrop backdrop_of(const struct tof *t)
{
	return (struct backdrop) { KNOB(t, WALL) / 1e3, KNOB(t, WALL_PERCENT) / 100.0 };
}

static void look(struct tof *t)
{
	t->backdrop = backdrop_of(t);
	t->nearest = INFINITY;
	t->farthest = 0;

	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++) {
			struct view v = tof_view(x, y, t->backdrop);

			t->scene[y][x] = v;
			t->nearest = min(t->nearest, v.near.distance ?: v.far.distance);
			t->farthest = max(t->farthest, v.far.distance ?: v.near.distance);
		}
	}
}

/* It goes to and fro at an even speed, and so also moves between the phases of one frame. */
static struct card card_now(const struct tof *t)
{
	double way = KNOB(t, CARD_SPEED) / 1e3 * ns_since(&t->model, 0) / 1e9;
	double swing = KNOB(t, CARD_SWING) / 1e3;

	return (struct card) {
		.metres = KNOB(t, CARD) / 1e3,
		.side = KNOB(t, CARD_SIDE) / 1e3,
		.right = swing ? fabs(remainder(way + swing, 4 * swing)) - swing : 0,
	};
}

/* The light of one integration, on its way to one pixel */
struct flash {
	const struct curve *curve;
	double slots_a_metre, lit_ns, offset;
};

/* Add what a @share of the surface @s returns to the @taps. */
static void gather(const struct flash *flash, struct surface s, float share, float *taps)
{
	float match, signal;

	if (!s.reflectivity)
		return;

	match = curve_at(flash->curve, (s.distance + flash->offset) * flash->slots_a_metre);
	signal = ELECTRONS_PER_NS * flash->lit_ns * share * s.reflectivity /
		 (s.distance * s.distance);

	taps[0] += signal * (1 + CONTRAST * match) / 2;
	taps[1] += signal * (1 - CONTRAST * match) / 2;
}

static void integrate(struct tof *t)
{
	const struct waveforms *w = &t->waveforms;
	double slot_ns = t->model.tick_ns / 8;
	double slots_a_metre = 2 / LIGHT_M_PER_NS / slot_ns;
	double offset = (KNOB(t, OFFSET) + 2 * (KNOB(t, KELVIN) - 300.0)) / 1e3;
	double pixel_offset = KNOB(t, PIXEL_OFFSET) / 1e3;
	double ambient = KNOB(t, AMBIENT) / 1e6 * w->ticks * t->model.tick_ns;
	struct flash flash = { &t->curve, slots_a_metre, .lit_ns = 2 * w->lit_slots * slot_ns };
	struct backdrop backdrop = backdrop_of(t);
	struct card card = card_now(t);
	double nearest;
	struct edge_shape softness = { KNOB(t, HARMONIC) / 100.0, KNOB(t, BLUR) / 1e3 / slot_ns };

	if (w->shortest_period && w->shortest_period * slot_ns < 24.99)
		violation(&t->model, "DMIX is faster than 40 MHz");
	if (memcmp(&backdrop, &t->backdrop, sizeof(backdrop)))
		look(t);

	nearest = min(card.metres ?: INFINITY, (double)t->nearest);
	correlate(w, softness, (nearest + offset - 2 * pixel_offset) * slots_a_metre,
		  (t->farthest + offset + 2 * pixel_offset) * slots_a_metre, &t->curve);

	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++) {
			float *taps = t->electrons[y][x];
			struct surface front = { };
			float covered = card.metres ? tof_card(x, y, card, &front) : 0;
			/* DMIX reaches the far columns later, and each pixel differs. */
			double skew = pixel_offset *
				      (x / 160.0 - 1 + gaussians[pixel_hash(x, y) % 4096] / 9);

			flash.offset = offset + skew;
			taps[0] = ambient / 2;
			taps[1] = ambient / 2;
			gather(&flash, front, 1, taps);
			gather(&flash, t->scene[y][x].near, 1 - covered, taps);
			gather(&flash, t->scene[y][x].far, 1 - covered, taps);
		}
	}
}

static void next_step(struct tof *t, enum step next, double ns, const char *what)
{
	require_ns(&t->model, t->step_at, ns, what);
	t->step = next;
	t->step_at = t->model.now;
}

static void follow_sequence(struct tof *t, const struct mlx75024_pins *p)
{
	bool both = (p->dmix0 & p->dmix1) == 0xff, quiet = !(p->dmix0 | p->dmix1);
	bool modulating = (p->dmix0 ^ p->dmix1) == 0xff;
	struct model *m = &t->model;

	if (!both && !quiet && !modulating)
		violation(m, "DMIX[0] and DMIX[1] are not in opposition");
	/* DMIX may leave its modulator a clock after the shutter has closed. */
	if (!p->shutter && !t->was.shutter && !quiet)
		violation(m, "DMIX is active with the shutter closed");

	/* Closing the shutter early abandons a phase, which is no violation unless it is read. */
	if (!p->shutter) {
		if (t->step == MODULATED) {
			t->closed_early = (m->now - t->step_at) * m->tick_ns < 99.99;
			next_step(t, HOLDING, 0, "");
			integrate(t);
		} else if (t->step != HOLDING) {
			t->step = IDLE;
		}
		return;
	}

	if (t->step == IDLE || t->step == HOLDING) {
		t->step = IDLE;
		if (both)
			next_step(t, SUBSTRATE, 0, "");
	} else if (t->step == SUBSTRATE && quiet) {
		next_step(t, GAP, 100, "the substrate flush");
	} else if (t->step == GAP && !p->pixelflush && p->core_reset) {
		next_step(t, FLUSH, 100, "delta 1");
	} else if (t->step == FLUSH && p->pixelflush && p->core_reset) {
		next_step(t, RESET, 5000, "the pixel flush");
	} else if (t->step == RESET && !p->core_reset) {
		next_step(t, ARMED, 5000, "the reset");
	} else if (t->step == ARMED && modulating) {
		next_step(t, MODULATING, 100, "delta 2");
		waveforms_clear(&t->waveforms);
	} else if (t->step == MODULATING && quiet) {
		next_step(t, MODULATED, 0, "");
	}

	if (t->step == MODULATING)
		waveforms_add(&t->waveforms, p->dmix0, p->light);
	else if (!quiet && t->step != SUBSTRATE)
		violation(m, "DMIX is active out of turn: the reset takes three steps");
}

static void take_latches(struct tof *t, u8 row, u8 column)
{
	struct model *m = &t->model;

	require_ns(m, t->powered_at, 5e6, "power-up");
	if (row & 0x40 || column & 0x1f)
		violation(m, "reserved latches are set: %02x %02x", row, column);
	if (!(row & 0x01) != !(row & 0x80))
		violation(m, "only one power-down latch is set");
	if (column & 0x40 && (row || column != 0x40))
		violation(m, "INIT with other latches: %02x %02x", row, column);

	t->row_latch = row;
	t->column_latch = column;
	t->down = row & 0x81;
	KNOB(t, POWERED_DOWN) = t->down;
	if (column & 0x40 || t->down) {
		t->initialised = false;
		t->init_rows = t->down ? 0 : 256;
	} else {
		KNOB(t, LATCHES) = column << 8 | row;
	}
}

/* While CS stays high, only a latch pulse tells that an address was no address. */
static __printf(2, 3) void doubt(struct tof *t, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(t->doubt, sizeof(t->doubt), fmt, args);
	va_end(args);
}

/* A time that is too short leaves its message as the doubt. */
static void doubt_time(struct tof *t, u64 since, double least_ns, const char *what)
{
	is_too_short(ns_since(&t->model, since), least_ns, what, t->doubt);
}

static bool is_reading(const struct tof *t)
{
	return t->step == HOLDING && t->initialised;
}

static bool has_gain(const struct tof *t)
{
	return (t->row_latch >> 2 & 3) != 3;
}

static void begin_sweep(struct tof *t)
{
	t->sweeping = true;
	t->sweep_at = t->model.now;
	t->row_at = t->model.now;
	t->row_before = -1;
	t->toggles = 0;

	if (is_reading(t)) {
		doubt_time(t, t->step_at, 1000, "delta 3");
		if (t->closed_early)
			doubt(t, "the shutter closed within delta 2 of the modulation");
	} else if (t->initialised) {
		doubt(t, "read-out without an integration");
	} else if (!t->init_rows) {
		doubt(t, "read-out before the initialisation's 256 rows");
	}
}

/* The row that was addressed until now is over. */
static void count_row(struct tof *t)
{
	bool long_enough = (t->model.now - t->row_at + 1) * t->model.tick_ns >= 2000;

	if (t->init_rows && long_enough && !--t->init_rows)
		t->initialised = true;
}

static void change_row(struct tof *t, u8 row)
{
	bool backwards = (u8)(row - t->was.row) >= 128;

	if (is_reading(t)) {
		doubt_time(t, t->row_at, 2000, "a row");
		if (t->toggles < 79 && has_gain(t))
			doubt(t, "fewer than 80 columns in a row, with gain");
		if (backwards != !!(t->column_latch & REVERSE_ROW))
			doubt(t, "the rows run against REVERSE_ROW");
	}
	count_row(t);

	t->row_before = t->was.row;
	t->row_at = t->model.now;
	t->toggles = 0;
}

static void check_columns(struct tof *t, const struct mlx75024_pins *p)
{
	bool fast = t->row_latch & 0x20, strong = t->row_latch & 0x10 && !fast;
	int wrong_way = t->column_latch & REVERSE_COLUMN ? 1 : -1;

	if (p->column > 159)
		doubt(t, "column address %u", p->column);
	if (t->model.tick_ns < (fast ? 24.99 : 39.99))
		doubt(t, "the columns are too fast for the slew rate");
	if (KNOB(t, LOAD) > (strong ? 40 : 20))
		doubt(t, "the outputs' load is too high for their drive");
	if (p->row == t->was.row && p->column == t->was.column + wrong_way)
		doubt(t, "the columns run against REVERSE_COLUMN");
}

static void follow_addresses(struct tof *t, const struct mlx75024_pins *p)
{
	if (t->sweeping && !p->cs)
		count_row(t);

	if (!p->cs || p->latch_enable || t->down) {
		t->sweeping = false;
		t->doubt[0] = '\0';
		return;
	}
	if (p->row == t->was.row && p->column == t->was.column)
		return;

	if (t->doubt[0])
		violation(&t->model, "%s", t->doubt);
	t->doubt[0] = '\0';

	if (!t->sweeping) {
		begin_sweep(t);
		return;
	}

	if (p->row != t->was.row)
		change_row(t, p->row);
	else
		t->toggles++;

	if (p->column != t->was.column && is_reading(t))
		check_columns(t, p);
}

/* Return: the test pattern's bit for this tap, or -1 for a real pixel. */
static int test_bit(struct tof *t, int x, int y, int tap)
{
	if (y == 244 && !(t->column_latch & REVERSE_ROW))
		return 0;
	if (y == FIRST_TEST_ROW)
		return tap ? x >> 8 : !(x & 1);
	if (y > FIRST_TEST_ROW)
		return y < 245 && x >> (2 * (y - 241) + !tap) & 1;
	if (t->row_latch & 0x02 && (x < 4 || x >= 316))
		return y >> (2 * (x % 4) + !tap) & 1;

	return -1;
}

/* Table 11's voltage, between the taps. Section 9.3 hints that a flip hides it. */
static float temperature_volts(struct tof *t, int y, int tap)
{
	if (y < FIRST_TEST_ROW || y != (int)KNOB(t, TEMPERATURE_ROW) || !tap ||
	    t->column_latch & REVERSE_ROW)
		return 0;

	return 0.5635f + 0.00179f * (KNOB(t, KELVIN) - 308.15f);
}

static u64 convert(struct tof *t, int x, int y, int tap, u64 random)
{
	const typeof(gains[0]) *gain = &gains[t->row_latch >> 2 & 3];
	int bit = test_bit(t, x, y, tap);
	float e = bit < 0 ? t->electrons[y][x][tap] : bit * 1.3e6f / gain->uv_per_e, volts;

	if (KNOB(t, NOISE))
		e += gaussians[random % 4096] * sqrtf(e + gain->noise_e * gain->noise_e);
	volts = gain->dark_v + gaussians[pixel_hash(2 * x + tap, y) % 4096] * 0.005f -
		e * gain->uv_per_e / 1e6f - temperature_volts(t, y, tap);

	return lrintf(max(volts, 0.2f) * 2048);
}

static u64 read_out(struct tof *t, const struct mlx75024_pins *p)
{
	int row = KNOB(t, ROW_LATENCY) ? t->row_before : p->row;
	u8 column = p->column & ~KNOB(t, STUCK_COLUMN), y = row & ~KNOB(t, STUCK_ROW);
	int x = min(column % 8 + 16 * (column / 8), WIDTH - 9);
	u64 swept = t->model.now - t->sweep_at;
	u32 stuck = KNOB(t, STUCK_ADC);
	u64 random = model_random(&t->model), adc;

	/* There is no row yet, or the outputs have not settled, or the gain stage has not. */
	if (row < 0 || swept * t->model.tick_ns < 60 || (has_gain(t) && swept < 79))
		return random & 0x0fff0fff0fff0fff;

	adc = convert(t, x, y, 0, random) | convert(t, x + 8, y, 1, random >> 12) << 16 |
	      convert(t, x + 8, y, 0, random >> 24) << 32 | convert(t, x, y, 1, random >> 36) << 48;

	/* Sixteen bits of mask, then the ADC's number */
	return adc & ~((u64)(stuck & 0xffff) << 16 * (stuck >> 16 & 3));
}

static u64 tof_tick(struct model *m, struct pins *pins)
{
	static const struct mlx75024_pins all_low;
	struct tof *t = container_of(m, struct tof, model);
	const struct mlx75024_pins *p = &pins->tof;
	u64 adc = 0;

	pins->trigger = KNOB(t, TRIGGER) & 1;

	if (m->powered && !t->was_powered) {
		t->powered_at = m->now;
		t->down = false;
		t->initialised = false;
		t->init_rows = 0;
	}
	t->was_powered = m->powered;
	if (!m->powered && memcmp(p, &all_low, sizeof(*p)) && memcmp(p, &t->was, sizeof(*p)))
		violation(m, "pins are driven while its supplies are off");

	if (p->light && ++t->lit_ticks * m->tick_ns >= 1000) {
		t->lit_ticks = 0;
		KNOB(t, LIT_US)++;
	}
	if (p->light && !(p->dmix0 ^ p->dmix1))
		violation(m, "the light is on outside an integration");

	if (t->step >= ARMED && (p->shutter || (p->cs && t->sweeping)) &&
	    (!p->pixelflush || p->core_reset))
		violation(m, "PIXELFLUSH or CORE_RESET erases the image");

	if (t->was.latch_enable && !p->latch_enable && (p->cs || !KNOB(t, CS_GATES_LATCHES)))
		take_latches(t, p->row, p->column);
	if (p->shutter || t->was.shutter || p->dmix0 || p->dmix1)
		follow_sequence(t, p);

	follow_addresses(t, p);
	if (t->sweeping && is_reading(t) && rises_once(pins->adc_clock))
		adc = read_out(t, p);

	t->was = *p;

	return adc;
}

static void tof_release(struct model *m)
{
	waveforms_free(&container_of(m, struct tof, model)->waveforms);
}

struct model *mlx75024_model_create(void)
{
	struct tof *t = calloc(1, sizeof(*t));

	model_init(&t->model, knobs, sizeof(knobs));
	t->model.tick = tof_tick;
	t->model.release = tof_release;
	look(t);

	return &t->model;
}
