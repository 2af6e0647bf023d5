// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The devices of a handle's kind that a board has.
 */

#include <lib/opto/device/connection.h>

#include "handle.h"

static int list_iio_devices(struct opto *handle, struct string_list *names, struct kept_text **kept)
{
	const char *uri = options_find(&handle->options, "uri")->in_effect.texts;

	return connection_list(&handle->ctx, uri, handle->kind->info.chip, names, kept);
}

static int make_list(struct opto *handle)
{
	struct listing *l = &handle->listing;
	int ret;

	if (handle->state != HANDLE_NEW)
		return ctx_error(&handle->ctx, -EBUSY, "a list takes a handle that is not open yet");

	handle_take_staged(handle);
	kept_free(l->kept);
	*l = (struct listing) { };

	ret = (handle->kind->list ?: list_iio_devices)(handle, &l->names, &l->kept);

	return ret ?: (int)l->names.count;
}

int opto_list(struct opto *handle)
{
	return public_call(handle, make_list(handle));
}

const struct opto_info *opto_listed(struct opto *handle, int index)
{
	struct listing *l = &handle->listing;

	if (index < 0 || index >= (int)l->names.count)
		return NULL;

	l->info = handle->kind->info;
	l->info.name = l->names.item[index];
	l->info.is_live = 1;

	return &l->info;
}
