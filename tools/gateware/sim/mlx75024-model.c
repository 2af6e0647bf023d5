// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MLX75024, with four ADCs of 12 bits over 2 V.
 *
 * The timing figures are not public. This takes delta 1 to follow the substrate
 * flush, delta 2 to lie on both sides of the modulation, and delta 3 to precede
 * the read-out.
 */

#include <math.h>
#include <stdlib.h>

#include "mlx75024-scene.h"
#include "model.h"

#define WIDTH		320
#define HEIGHT		240
#define LIGHT_M_PER_NS	0.299792458
/* From a white surface a metre away */
#define ELECTRONS_PER_NS 0.8
#define CONTRAST	0.87

enum {
	WALL, NOISE, AMBIENT, OFFSET, PIXEL_OFFSET, HARMONIC, KELVIN, LOAD,
	STUCK_ROW, STUCK_COLUMN, STUCK_ADC, LIT_US, POWERED_DOWN, LATCHES,
};

static const struct knob knobs[] = {
	{ "wall_mm", 0 }, { "noise", 1 }, { "ambient_e_per_ms", 20000 }, { "offset_mm", 60 },
	{ "pixel_offset_mm", 35 }, { "harmonic_percent", 40 }, { "temperature_k", 300 },
	{ "load_pf", 20 }, { "stuck_row", 0 }, { "stuck_column", 0 }, { "stuck_adc", 0 },
	{ "lit_us", 0 }, { "powered_down", 0 }, { "latches", 0 },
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
	u64 powered_at, step_at, row_at, cs_at;
	u8 row_latch, column_latch;
	unsigned int init_rows, toggles, lit_ticks;
	enum step step;

	/* In eighths of a clock from the start of the modulation */
	u32 slots, lit_slots, mix_rises, first_mix_rise, last_mix_rise, last_light_rise;

	u32 scene_wall;
	struct surface scene[HEIGHT][WIDTH];
	float electrons[HEIGHT][WIDTH][2];
};

#define KNOB(t, n)	((t)->model.knobs[n].value)

static void look(struct tof *t)
{
	t->scene_wall = KNOB(t, WALL);
	for (int y = 0; y < HEIGHT; y++)
		for (int x = 0; x < WIDTH; x++)
			t->scene[y][x] = tof_scene(x, y, t->scene_wall / 1e3);
}

static void integrate(struct tof *t)
{
	double slot_ns = t->model.tick_ns / 8, harmonic = KNOB(t, HARMONIC) / 100.0;
	double period = (t->last_mix_rise - t->first_mix_rise) / max(t->mix_rises - 1.0, 1.0) ?: 8;
	double lag = (t->last_mix_rise - (double)t->last_light_rise) / period;
	double offset = (KNOB(t, OFFSET) + 2 * (KNOB(t, KELVIN) - 300.0)) / 1e3;
	double ambient = KNOB(t, AMBIENT) / 1e6 * t->slots * slot_ns;
	double lit_ns = 2 * t->lit_slots * slot_ns;

	if (t->mix_rises > 1 && period * slot_ns < 24.99)
		violation(&t->model, "DMIX is faster than 40 MHz");
	if (t->scene_wall != KNOB(t, WALL))
		look(t);

	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++) {
			const struct surface *s = &t->scene[y][x];
			/* DMIX reaches the far columns later, and each pixel differs. */
			double skew = KNOB(t, PIXEL_OFFSET) / 1e3 *
				      (x / 160.0 - 1 + gaussians[pixel_hash(x, y) % 4096] / 9);
			double turns = 2 * (s->distance + offset + skew) / LIGHT_M_PER_NS /
				       (period * slot_ns) - lag;
			float off = fabs(turns - rint(turns));
			/* Square waves correlate as a triangle; slow edges round it off. */
			float match =
				(1 - harmonic) * cosf(2 * M_PI * off) + harmonic * (1 - 4 * off);
			float signal = ELECTRONS_PER_NS * lit_ns * s->reflectivity /
				       (s->distance * s->distance);

			t->electrons[y][x][0] = (ambient + signal * (1 + CONTRAST * match)) / 2;
			t->electrons[y][x][1] = (ambient + signal * (1 - CONTRAST * match)) / 2;
		}
	}
}

static void count_slots(struct tof *t, const struct mlx75024_pins *p)
{
	u8 before = t->slots ? t->was.dmix0 >> 7 : 0;
	u8 mix = p->dmix0 & ~(p->dmix0 << 1 | before);
	u8 light = p->light & ~(p->light << 1 | (t->slots ? t->was.light >> 7 : 1));

	if (mix) {
		t->last_mix_rise = t->slots + __builtin_ctz(mix);
		if (!t->mix_rises++)
			t->first_mix_rise = t->last_mix_rise;
	}
	if (light)
		t->last_light_rise = t->slots + __builtin_ctz(light);

	t->lit_slots += __builtin_popcount(p->light);
	t->slots += 8;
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
		t->slots = 0;
		t->lit_slots = 0;
		t->mix_rises = 0;
	} else if (t->step == MODULATING && quiet) {
		next_step(t, MODULATED, 0, "");
	}

	if (t->step == MODULATING)
		count_slots(t, p);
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

/* The row that was addressed until now is over. */
static void end_row(struct tof *t, const struct mlx75024_pins *p, bool reading)
{
	bool backwards = p->row < t->was.row;

	if (p->cs)
		require_ns(&t->model, t->row_at, 2000, "a row");
	if (t->init_rows && t->model.now - t->row_at >= 2000 / t->model.tick_ns && !--t->init_rows)
		t->initialised = true;

	if (reading && p->cs && t->toggles < 79 && (t->row_latch >> 2 & 3) != 3)
		violation(&t->model, "fewer than 80 columns in a row, with gain");
	if (reading && p->cs && backwards != !!(t->column_latch & 0x20))
		violation(&t->model, "the rows run against REVERSE_ROW");
}

static void check_columns(struct tof *t, const struct mlx75024_pins *p)
{
	bool fast = t->row_latch & 0x20, strong = t->row_latch & 0x10 && !fast;
	struct model *m = &t->model;

	if (p->column > 159)
		violation(m, "column address %u", p->column);
	if (m->tick_ns < (fast ? 24.99 : 39.99))
		violation(m, "the columns are too fast for the slew rate");
	if (KNOB(t, LOAD) > (strong ? 40 : 20))
		violation(m, "the outputs' load is too high for their drive");
	if (p->row == t->was.row && p->column == t->was.column + (t->column_latch & 0x80 ? 1 : -1))
		violation(m, "the columns run against REVERSE_COLUMN");
}

/* Return: the test pattern's bit for this tap, or -1 for a real pixel. */
static int test_bit(struct tof *t, int x, int y, int tap)
{
	if (y == 244 && !(t->column_latch & 0x20))
		return 0;
	if (y == 240)
		return tap ? x >> 8 : !(x & 1);
	if (y > 240)
		return y < 245 && x >> (2 * (y - 241) + !tap) & 1;
	if (t->row_latch & 0x02 && (x < 4 || x >= 316))
		return y >> (2 * (x % 4) + !tap) & 1;

	return -1;
}

static u64 convert(struct tof *t, int x, int y, int tap, u64 random)
{
	const typeof(gains[0]) *gain = &gains[t->row_latch >> 2 & 3];
	int bit = test_bit(t, x, y, tap);
	float e = bit < 0 ? t->electrons[y][x][tap] : bit * 1.3e6f / gain->uv_per_e, volts;

	if (KNOB(t, NOISE))
		e += gaussians[random % 4096] * sqrtf(e + gain->noise_e * gain->noise_e);
	volts = gain->dark_v + gaussians[pixel_hash(2 * x + tap, y) % 4096] * 0.005f -
		e * gain->uv_per_e / 1e6f;

	return lrintf(max(volts, 0.2f) * 2048);
}

static u64 read_out(struct tof *t, const struct mlx75024_pins *p)
{
	u8 column = p->column & ~KNOB(t, STUCK_COLUMN), y = p->row & ~KNOB(t, STUCK_ROW);
	int x = min(column % 8 + 16 * (column / 8), WIDTH - 9);
	u32 stuck = KNOB(t, STUCK_ADC);
	u64 random = model_random(&t->model), adc;

	if (!t->was.cs) {
		require_ns(&t->model, t->step_at, 1000, "delta 3");
		if (t->closed_early)
			violation(&t->model, "the shutter closed within delta 2 of the modulation");
		t->cs_at = t->model.now;
	}
	if (t->was.cs && p->column != t->was.column) {
		t->toggles++;
		check_columns(t, p);
	}

	/* The outputs have not settled, or the gain stage has not seen columns toggle. */
	if ((t->model.now - t->cs_at) * t->model.tick_ns < 60 ||
	    ((t->row_latch >> 2 & 3) != 3 && t->model.now - t->cs_at < 79))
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
	bool reading = t->step == HOLDING && t->initialised;
	u64 adc = 0;

	if (m->powered && !t->was_powered) {
		t->powered_at = m->now;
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

	if (t->step >= ARMED && (p->shutter || p->cs) && (!p->pixelflush || p->core_reset))
		violation(m, "PIXELFLUSH or CORE_RESET erases the image");

	if (t->was.latch_enable && !p->latch_enable)
		take_latches(t, p->row, p->column);
	if (p->shutter || t->was.shutter || p->dmix0 || p->dmix1)
		follow_sequence(t, p);

	if (t->was.cs && (!p->cs || p->row != t->was.row))
		end_row(t, p, reading);
	if (p->cs && (!t->was.cs || p->row != t->was.row)) {
		t->row_at = m->now;
		t->toggles = 0;
	}

	if (p->cs && reading)
		adc = read_out(t, p);
	else if (p->cs && !t->was.cs && !t->init_rows)
		violation(m, t->initialised ? "read-out without an integration" :
			  "read-out before the initialisation's 256 rows");

	t->was = *p;

	return adc;
}

struct model *mlx75024_model_create(void)
{
	struct tof *t = calloc(1, sizeof(*t));

	model_init(&t->model, knobs, sizeof(knobs));
	t->model.tick = tof_tick;
	look(t);

	return &t->model;
}
