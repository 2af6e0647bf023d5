// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "model.h"

float gaussians[4096];

/* Evenly spaced quantiles, so that mean and variance are right */
static __attribute__((constructor)) void fill_gaussians(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(gaussians); i++) {
		double wanted = (i + 0.5) / ARRAY_SIZE(gaussians), x = 0;

		for (double step = 4; step > 0.00001; step /= 2)
			x += erfc(-x / M_SQRT2) / 2 < wanted ? step : -step;
		gaussians[i] = x;
	}
}

void model_init(struct model *model, const struct knob *knobs, size_t size)
{
	model->knobs = memcpy(calloc(MODEL_MAX_KNOBS, sizeof(*knobs)), knobs, size);
	model->tick_ns = 25;
	model->random = 0x2545f4914f6cdd1d;
}

void model_destroy(struct model *model)
{
	if (model->release)
		model->release(model);
	free(model->knobs);
	free(model);
}

u32 *model_knob(struct model *model, const char *name)
{
	for (struct knob *knob = model->knobs; knob->name[0]; knob++)
		if (!strcmp(knob->name, name))
			return &knob->value;

	abort();
}

void violation(struct model *model, const char *fmt, ...)
{
	va_list args;

	model->violations++;
	va_start(args, fmt);
	vsnprintf(model->last_violation, sizeof(model->last_violation), fmt, args);
	va_end(args);
}

bool is_too_short(double ns, double least_ns, const char *what, char *message)
{
	if (ns >= least_ns - ROUNDING_NS)
		return false;

	snprintf(message, MODEL_MESSAGE_SIZE, "%s is %.0f ns, under %.0f", what, ns, least_ns);

	return true;
}

void require_time(struct model *model, double ns, double least_ns, const char *what)
{
	char message[MODEL_MESSAGE_SIZE];

	if (is_too_short(ns, least_ns, what, message))
		violation(model, "%s", message);
}

void require_ns(struct model *model, u64 since, double ns, const char *what)
{
	require_time(model, ns_since(model, since), ns, what);
}
