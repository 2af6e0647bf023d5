// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "kai29050-charge.h"

#define HORIZONTAL_WELL	50000.0f

static struct packet *stage(struct vertical *v, int n)
{
	return &v->stage[(v->head + n) % CCD_STAGES];
}

void charge_flood(struct charge *c)
{
	for (int half = 0; half < 2; half++)
		for (int n = 0; n < CCD_STAGES; n++)
			*stage(&c->vertical[half], n) = (struct packet) {
				.row = CCD_ROWS / 2, .stale_row = -1, .seconds = 1, .since = -100,
			};

	for (int output = 0; output < 4; output++)
		for (int n = 0; n < CCD_CELLS; n++)
			c->horizontal[output].cell[n] = HORIZONTAL_WELL;
}

/* Stage 0 is the dummy row. */
void charge_transfer(struct charge *c, int half, float seconds)
{
	for (int n = 1; n < CCD_STAGES; n++) {
		struct packet *p = stage(&c->vertical[half], n);

		p->stale_row = p->row;
		p->stale_seconds = p->seconds;
		p->row = half == BOTTOM ? n - 1 : CCD_ROWS - n;
		p->seconds = seconds;
	}
}

/* The electrons of a row come at random, and so vary by the root of their number. */
static void add_shot_noise(struct charge *c, float *electrons)
{
	u64 random = 0;

	for (int x = 0; c->noisy && x < CCD_COLUMNS; x++, random >>= 12) {
		if (x % 4 == 0)
			random = model_random(c->noisy);
		electrons[x] += gaussians[random % 4096] * sqrtf(electrons[x]);
	}
}

/* A full photodiode drains the rest away, and its noise with it. */
static void add_photodiodes(struct charge *c, int row, float seconds, float *line)
{
	float electrons[CCD_COLUMNS];

	if (row < 0)
		return;

	ccd_scene_row(&c->scene, row, electrons);
	for (int x = 0; x < CCD_COLUMNS; x++) {
		float fill = electrons[x] * seconds / PHOTODIODE_WELL;

		electrons[x] *= seconds * (1 - c->nonlinearity * min(fill, 1.0f));
	}

	add_shot_noise(c, electrons);
	for (int x = 0; x < CCD_COLUMNS; x++)
		line[x] += min(electrons[x], PHOTODIODE_WELL);
}

static void deliver(struct charge *c, int half, const struct packet *p, double now)
{
	float line[CCD_COLUMNS];

	for (int x = 0; x < CCD_COLUMNS; x++)
		line[x] = c->register_dark * (now - p->since);
	add_shot_noise(c, line);
	add_photodiodes(c, p->row, p->seconds, line);
	add_photodiodes(c, p->stale_row, p->stale_seconds, line);

	for (int side = 0; side < 2; side++) {
		struct horizontal *h = &c->horizontal[2 * half + side];
		int at = (h->head + CCD_DUMMIES) % CCD_CELLS;

		for (int n = 0; n < CCD_COLUMNS / 2; n++) {
			float sum = h->cell[at] + line[side ? CCD_COLUMNS - 1 - n : n];

			h->cell[at] = min(sum, HORIZONTAL_WELL);
			at = at == CCD_CELLS - 1 ? 0 : at + 1;
		}
	}
}

void charge_shift_rows(struct charge *c, const int *moves, bool dump, double now)
{
	const struct packet empty = { .row = -1, .stale_row = -1, .since = now };
	struct packet crossing = empty;

	for (int half = 0; half < 2; half++) {
		struct vertical *v = &c->vertical[half];

		if (moves[half] >= 0)
			continue;
		v->head = (v->head ?: CCD_STAGES) - 1;
		crossing = *stage(v, 0);
		*stage(v, 0) = empty;
	}

	for (int half = 0; half < 2; half++) {
		struct vertical *v = &c->vertical[half];

		if (moves[half] <= 0)
			continue;
		if (!dump)
			deliver(c, half, stage(v, 0), now);
		*stage(v, 0) = crossing;
		v->head = (v->head + 1) % CCD_STAGES;
	}
}
