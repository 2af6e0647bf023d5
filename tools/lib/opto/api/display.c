// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The display as a kind of handle.
 */

#include "display.h"
#include "kinds.h"

static int parse_blinking(struct display_handle *d, bool *blinks)
{
	const struct setting rule = { .kind = VALUE_INTEGER, .max = d->display.digits - 1.0 };
	int digit[MAX_DIGITS], count;

	count = value_parse_list(&d->handle.ctx, "--blink-only", &rule, d->config.blink_only, digit,
				 MAX_DIGITS);
	for (int i = 0; i < count; i++)
		blinks[digit[i]] = true;

	return min(count, 0);
}

static int set_blink(struct display_handle *d, int rate)
{
	bool blinks[MAX_DIGITS] = { }, only_some = d->config.blink_only;
	int ret;

	if (rate == SETTING_UNSET && !only_some && !d->blinks_only_some)
		return 0;
	if (rate == SETTING_UNSET)
		rate = d->display.chip[0]->picture.blink_rate;

	ret = only_some ? parse_blinking(d, blinks) : 0;
	if (ret)
		return ret;

	d->blinks_only_some = only_some;

	return display_set_blink(&d->display, rate, only_some ? blinks : NULL);
}

static int display_set_up(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	const struct display_options given = d->config;
	int ret;

	d->config.brightness = SETTING_UNSET;
	d->config.blink = SETTING_UNSET;
	d->config.lamp_test = SETTING_UNSET;

	ret = set_blink(d, given.blink);
	if (!ret && given.brightness != SETTING_UNSET)
		ret = display_set_brightness(&d->display, given.brightness);
	if (!ret && given.lamp_test != SETTING_UNSET)
		ret = display_set_lamp_test(&d->display, given.lamp_test);

	return ret;
}

static int display_begin(struct opto *handle)
{
	struct display_handle *d = to_display(handle);

	return display_open(&handle->ctx, &d->display, &d->config.chips) ?: display_set_up(handle);
}

static int display_read_back(struct opto *handle)
{
	const struct display *display = &to_display(handle)->display;
	const struct chip *first = display->chip[0];

	options_took(&handle->options, "brightness", &(double) { first->picture.brightness }, 1);
	options_took(&handle->options, "blink", &(double) { first->picture.blink_rate }, 1);
	options_took(&handle->options, "lamp-test", &(double) { first->picture.lamp_test }, 1);

	snprintf(handle->name, sizeof(handle->name), "%s", first->name);
	handle->info.width = display->digits;

	return 0;
}

static int display_end(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	int ret = d->is_claimed ? display_release(&d->display) : 0;

	d->is_claimed = false;
	d->blinks_only_some = false;
	display_close(&d->display);

	return ret;
}

static int display_list(struct opto *handle, struct string_list *names, struct kept_text **kept)
{
	return chip_list(&handle->ctx, names, kept);
}

#define AT(field)	offsetof(struct display_options, field)

static const struct display_options display_defaults = {
	.brightness = SETTING_UNSET,
	.blink = SETTING_UNSET,
	.lamp_test = SETTING_UNSET,
};

static const struct setting display_settings[] = {
	{ "brightness", 0, "LEVEL", "from 0, which is off, to 15 (default: as it is)",
	  VALUE_INTEGER, .offset = AT(brightness), .max = MAX6951_MAX_BRIGHTNESS },
	{ "blink", 0, "RATE", "slow is a second on and one off, fast half that (default: as it is)",
	  VALUE_CHOICE, .offset = AT(blink), .choices = display_blink_names },
	{ "blink-only", 0, "N,N...", "just these digits blink; the leftmost is 0",
	  VALUE_STRING, .offset = AT(blink_only) },
	{ "lamp-test", 0, "STATE", "light every segment (default: as it is)",
	  VALUE_CHOICE, .offset = AT(lamp_test), .choices = switch_names },
	{ }
};

static const struct setting showing_settings[] = {
	{ "scroll-step", 0, "TIME", "between the driver's steps of scrolling (default: as it is)",
	  VALUE_SECONDS, .offset = AT(scroll_step), .min = 0.001, .max = 3600 },
	{ "share", 0, NULL, "show things without claiming the digits",
	  VALUE_FLAG, .offset = AT(share) },
	{ }
};

static const struct setting_group display_groups[] = {
	{ "connection", display_connection_settings, .for_device = true, .is_fixed = true },
	{ "device", display_settings, .for_device = true },
	{ "library", .table = showing_settings },
	{ }
};

const struct kind display_kind = {
	.name = "a display",
	.info = { .chip = "max6951", .height = 1 },
	.size = sizeof(struct display_handle),
	.config_at = offsetof(struct display_handle, config),
	.config_size = sizeof(struct display_options),
	.defaults = &display_defaults,
	.groups = display_groups,
	.list = display_list,
	.open = display_begin,
	.set_up = display_set_up,
	.read_back = display_read_back,
	.release = display_end,
};
