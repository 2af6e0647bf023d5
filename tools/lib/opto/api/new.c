// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A handle of the kind that the program asks for.
 */

#include <stdlib.h>

#include "kinds.h"

static const struct kind *kind_of(enum opto_kind kind)
{
	switch (kind) {
	case OPTO_LINE_SENSOR:
		return &line_kind;
	case OPTO_DEPTH_CAMERA:
		return &depth_kind;
	case OPTO_CCD_CAMERA:
		return &ccd_kind;
	default:
		return NULL;
	}
}

static void queue_warning(struct context *ctx, const char *text, bool caveat)
{
	warnings_add(&container_of(ctx, struct opto, ctx)->warnings, text);
}

struct opto *opto_new(enum opto_kind which)
{
	const struct kind *kind = kind_of(which);
	struct opto *handle;

	if (!kind) {
		errno = EINVAL;
		return NULL;
	}

	handle = calloc(1, kind->size);
	if (!handle)
		return NULL;

	handle->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	if (!handle->c_locale) {
		free(handle);
		return NULL;
	}

	handle->kind = kind;
	handle->ctx.warn = queue_warning;
	memcpy((u8 *)handle + kind->config_at, kind->defaults, kind->config_size);

	return handle;
}
