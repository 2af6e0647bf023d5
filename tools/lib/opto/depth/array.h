/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Exposures of four phases from a .npy file.
 */
#ifndef LIBOPTO_DEPTH_ARRAY_H
#define LIBOPTO_DEPTH_ARRAY_H

#include "array-values.h"
#include "config.h"

/* The delays of the core's four phases */
#define CORE_DEGREES	{ 45, 225, 135, 315 }

/* Return: 0 if @text is NULL or suits --phases, or else an error. */
int depth_array_check_phases(struct context *ctx, const char *text);

/*
 * Open the file @name, unless @in has that open already and has read its magic. The caller closes
 * @array whatever comes of it.
 */
int depth_array_open(struct context *ctx, struct depth_array *array,
		     const struct depth_config *config, const char *name, struct text_reader *in);

/* Read array->values. @e has the last exposure. Return: 1, or 0 at the end, or an error. */
int depth_array_next(struct depth_array *array, struct exposure *e);

void depth_array_close(struct depth_array *array);

#endif
