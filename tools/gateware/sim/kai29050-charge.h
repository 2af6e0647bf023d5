/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The KAI-29050 model's registers, and the charge in them.
 */
#ifndef SIM_KAI29050_CHARGE_H
#define SIM_KAI29050_CHARGE_H

#include "kai29050-scene.h"
#include "model.h"

#define CCD_STAGES	(CCD_ROWS / 2 + 1)
#define CCD_DUMMIES	11
#define PHOTODIODE_WELL	20000.0f
#define CCD_CELLS	(CCD_DUMMIES + CCD_COLUMNS / 2)

enum { BOTTOM, TOP };

/* A row in the vertical register is drawn only when it is read. */
struct packet {
	/* The photodiodes that filled it, or -1; and those before, if it was not flushed */
	int row, stale_row;
	float seconds, stale_seconds;
	/* When it began to gather the register's dark current */
	double since;
};

/* Both kinds count from their output end, and go round. */
struct vertical {
	struct packet stage[CCD_STAGES];
	int head;
};

struct horizontal {
	float cell[CCD_CELLS];
	int head;
};

struct charge {
	struct ccd_scene scene;
	/* In electrons a second */
	float register_dark;
	/* By what share a full photodiode has gathered less than its light would give */
	float nonlinearity;
	/* Its numbers give the shot noise; NULL for none. */
	struct model *noisy;
	struct vertical vertical[2];
	/* By output */
	struct horizontal horizontal[4];
};

/* As after power-on: every register is full. */
void charge_flood(struct charge *c);
void charge_transfer(struct charge *c, int half, float seconds);
/* Each half moves a row: 1 towards its own register, -1 away, or 0. */
void charge_shift_rows(struct charge *c, const int *moves, bool dump, double now);

static inline float charge_shift_cell(struct horizontal *h, float in)
{
	float out = h->cell[h->head];

	h->cell[h->head] = in;
	h->head = h->head == CCD_CELLS - 1 ? 0 : h->head + 1;

	return out;
}

/* Return: what leaves at the middle of the array. */
static inline float charge_shift_back(struct horizontal *h)
{
	float out;

	h->head = (h->head ?: CCD_CELLS) - 1;
	out = h->cell[h->head];
	h->cell[h->head] = 0;

	return out;
}

#endif
