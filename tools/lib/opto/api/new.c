// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A handle of the kind that the program asks for.
 */

#include <limits.h>
#include <stdlib.h>

#include "kinds.h"

/* A kind's structure can have buffers for vectors. */
#define HANDLE_ALIGNMENT	64

#define AT(field)	offsetof(struct handle_config, field)

static const struct handle_config handle_defaults = { .max_age = 0.5 };

static const struct setting file_settings[] = {
	{ "file", .arg = "FILE", .help = "read this stored capture in place of the device",
	  .kind = VALUE_STRING, .offset = AT(file) },
	{ }
};

static const struct setting result_settings[] = {
	{ "count", .arg = "N", .help = "end the results after so many (default 0, for never)",
	  .kind = VALUE_INTEGER, .offset = AT(count), .max = INT_MAX },
	{ "max-age", .arg = "TIME",
	  .help = "skip exposures that have waited longer (default 0.5s; 0 for never)",
	  .kind = VALUE_SECONDS, .offset = AT(max_age), .max = 1e6 },
	{ }
};

static const struct setting_group handle_groups[] = {
	{ "library", file_settings, .is_fixed = true },
	{ "library", result_settings, .is_for_handle = true },
	{ }
};

static const struct kind *kind_of(enum opto_kind kind)
{
	switch (kind) {
	case OPTO_LINE_SENSOR:
		return &line_kind;
	case OPTO_DEPTH_CAMERA:
		return &depth_kind;
	case OPTO_CCD_CAMERA:
		return &ccd_kind;
	case OPTO_DISPLAY:
		return &display_kind;
	case OPTO_RAW_DEPTH_CAMERA:
		return &raw_depth_kind;
	case OPTO_GAUGE:
		return &gauge_kind;
	case OPTO_SPECTROMETER:
		return &spectrometer_kind;
	default:
		return NULL;
	}
}

static void queue_warning(struct context *ctx, enum opto_warning_code code, const char *text)
{
	warnings_add(&container_of(ctx, struct opto, ctx)->warnings, code, text);
}

struct opto *opto_new(enum opto_kind which)
{
	const struct kind *kind = kind_of(which);
	struct opto *handle;
	void *config;
	size_t size;

	if (!kind) {
		errno = EINVAL;
		return NULL;
	}

	size = DIV_ROUND_UP(kind->size, HANDLE_ALIGNMENT) * HANDLE_ALIGNMENT;
	handle = aligned_alloc(HANDLE_ALIGNMENT, size);
	if (!handle)
		return NULL;

	memset(handle, 0, size);

	handle->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	if (!handle->c_locale) {
		free(handle);
		return NULL;
	}

	handle->kind = kind;
	handle->ctx.warn = queue_warning;

	handle->config = handle_defaults;
	if (kind->next)
		options_add(&handle->options, handle_groups, &handle->config, &handle_defaults);

	config = memcpy((u8 *)handle + kind->config_at, kind->defaults, kind->config_size);
	options_add(&handle->options, kind->groups, config, kind->defaults);

	return handle;
}
