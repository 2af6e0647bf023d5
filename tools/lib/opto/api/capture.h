/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The steps of a wait for results, for a caller that wants several of them in one wait.
 */
#ifndef LIBOPTO_API_CAPTURE_H
#define LIBOPTO_API_CAPTURE_H

#include "handle.h"

/* Let staged options take effect. Return: 1 if a result can follow, or as opto_next(). */
int capture_begin_wait(struct opto *handle, int timeout_ms);

/* Have the kind make its next result. Return: as opto_next(). */
int capture_advance(struct opto *handle);

/* Return: @ret, which is the wait's outcome. With 1, the handle has a result of @type. */
int capture_end_wait(struct opto *handle, int ret, enum result_type type);

#endif
