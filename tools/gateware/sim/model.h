/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A sensor as its pins show it, with its ADCs. The models are a second reading
 * of the data sheets, and take nothing but types from include/opto/.
 */
#ifndef SIM_MODEL_H
#define SIM_MODEL_H

#include <opto/types.h>

#include "core.h"

#define MODEL_MAX_KNOBS		32
#define MODEL_MESSAGE_SIZE	128
/* A time may miss its limit by the error of floating point. */
#define ROUNDING_NS		0.01

struct knob {
	char name[28];
	u32 value;
};

struct model {
	/* Settings of the scene and the board; they end with an empty name. */
	struct knob *knobs;
	double tick_ns;
	/* Every supply is on. */
	bool powered;
	u64 now;

	u32 violations;
	char last_violation[MODEL_MESSAGE_SIZE];

	/* Look at the pins for one clock. Return: the four ADCs' readings. */
	u64 (*tick)(struct model *model, struct pins *pins);
	/* Frees what the model has allocated beside itself; may be NULL */
	void (*release)(struct model *model);
	u64 random;
};

struct model *mlx75024_model_create(void);
struct model *kai29050_model_create(void);

/* Also copies @knobs. */
void model_init(struct model *model, const struct knob *knobs, size_t size);
void model_destroy(struct model *model);
u32 *model_knob(struct model *model, const char *name);
__printf(2, 3) void violation(struct model *model, const char *fmt, ...);
/* Return: whether the time @what is under @least_ns. Only then is @message written. */
bool is_too_short(double ns, double least_ns, const char *what, char *message);
/* Count a violation if the time @what is under @least_ns. */
void require_time(struct model *model, double ns, double least_ns, const char *what);
/* Count a violation unless @since was at least @ns ago. */
void require_ns(struct model *model, u64 since, double ns, const char *what);

static inline double ns_since(const struct model *model, u64 tick)
{
	return (model->now - tick) * model->tick_ns;
}

/* An ADC takes one sample a tick only if its clock's eight slots rise once. */
static inline bool rises_once(u8 pattern)
{
	u8 rises = pattern & ~(pattern << 1 | pattern >> 7);

	return rises && !(rises & (rises - 1));
}

extern float gaussians[4096];

/* Return: 64 random bits; each twelve of them can index gaussians[]. */
static inline u64 model_random(struct model *model)
{
	model->random ^= model->random << 13;
	model->random ^= model->random >> 7;
	model->random ^= model->random << 17;

	return model->random;
}

/* The same bits for the same pixel, every time */
static inline u32 pixel_hash(u32 x, u32 y)
{
	u32 h = x * 0x9e3779b1 ^ y * 0x85ebca77;

	h = (h ^ h >> 15) * 0x2c1b3c6d;

	return h ^ h >> 13;
}

#endif
