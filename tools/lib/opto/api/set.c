// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The public functions that give options, and that read them back.
 */

#include <argz.h>
#include <math.h>

#include "handle.h"

/* A lens's distortion has the most. */
#define MOST_NUMBERS_GIVEN	16
#define NUMBER_TEXT_SIZE	32

static int find_option(struct opto *handle, const char *name, struct option **found)
{
	*found = options_find(&handle->options, name ?: "");
	if (!*found)
		return ctx_bad_option(&handle->ctx, "%s has no option '%s'", handle->kind->name,
				      name ?: "");

	return 0;
}

static int find_changeable(struct opto *handle, const char *name, struct option **found)
{
	const struct setting_group *group;
	int ret;

	ret = find_option(handle, name, found);
	if (ret)
		return ret;

	if (handle->state == HANDLE_STOPPED)
		return handle_refuse(handle);
	if (!handle_is_open(handle))
		return 0;

	/* What a stored capture takes of a device's options, it takes as it is opened. */
	group = (*found)->group;
	if (group->is_fixed || (handle->config.file && !strcmp(name, group->except ?: "")))
		return ctx_error(&handle->ctx, -EBUSY, "--%s cannot change while %s is open", name,
				 handle->info.name);

	return 0;
}

static int set_text(struct opto *handle, const char *name, const char *text)
{
	struct option *o;
	int ret;

	ret = find_changeable(handle, name, &o) ?: option_stage(&handle->ctx, o, text);
	handle->has_changes |= !ret;

	return ret;
}

int opto_set(struct opto *handle, const char *option, const char *value)
{
	return public_call(handle, set_text(handle, option, value));
}

static int set_numbers(struct opto *handle, const char *name, const double *values, int count)
{
	char text[MOST_NUMBERS_GIVEN * NUMBER_TEXT_SIZE], *end = text;

	if (count < 1 || count > MOST_NUMBERS_GIVEN)
		return ctx_bad_option(&handle->ctx, "no option takes %d numbers", count);

	for (int i = 0; i < count; i++)
		end += snprintf(end, NUMBER_TEXT_SIZE, "%s%.15g", i ? "," : "", values[i]);

	return set_text(handle, name, text);
}

int opto_set_numbers(struct opto *handle, const char *option, const double *values, int count)
{
	return public_call(handle, set_numbers(handle, option, values, count));
}

int opto_set_number(struct opto *handle, const char *option, double value)
{
	return opto_set_numbers(handle, option, &value, 1);
}

int opto_reset(struct opto *handle, const char *option)
{
	struct option *o;
	int ret;

	ret = find_changeable(handle, option, &o);
	if (ret)
		return ret;

	option_stage_default(o);
	handle->has_changes = true;

	return 0;
}

const struct opto_option *opto_option(const struct opto *handle, int index)
{
	if (index < 0 || index >= handle->options.count)
		return NULL;

	return &handle->options.list[index].about;
}

static int find_in_effect(struct opto *handle, const char *name, struct option **found)
{
	if (!opto_info(handle))
		return -EBADF;

	return find_option(handle, name, found);
}

int opto_get_numbers(struct opto *handle, const char *option, double values[OPTO_MOST_NUMBERS])
{
	struct option *o;
	int ret;

	ret = find_in_effect(handle, option, &o);
	if (ret)
		return ret;

	if (o->about.type == OPTO_CHOICE || o->about.type == OPTO_TEXT)
		return ctx_bad_option(&handle->ctx, "--%s is a text", option);

	memcpy(values, o->taken, o->num_taken * sizeof(*values));

	return o->num_taken;
}

double opto_get_number(struct opto *handle, const char *option)
{
	double values[OPTO_MOST_NUMBERS];

	return opto_get_numbers(handle, option, values) > 0 ? values[0] : NAN;
}

const char *opto_get_text(struct opto *handle, const char *option, int index)
{
	const char *text = NULL;
	struct option *o;

	if (find_in_effect(handle, option, &o) || index < 0)
		return NULL;

	if (o->about.type == OPTO_CHOICE)
		return index < o->num_taken ? o->about.choices[(int)o->taken[0]] : NULL;
	if (o->about.type != OPTO_TEXT)
		return NULL;

	do
		text = argz_next(o->in_effect.texts, o->in_effect.len, text);
	while (text && index--);

	return text;
}
