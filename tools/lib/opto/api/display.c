// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The display's part of the public interface.
 */

#include <lib/opto/display/format.h>

#include "kinds.h"

/* A display keeps these from one program to the next, so each is unset but while it changes. */
struct display_options {
	struct display_config chips;
	int brightness, blink;
};

struct display_handle {
	struct opto handle;
	struct display_options config;
	struct display display;
	bool is_claimed;
};

static struct display_handle *to_display(struct opto *handle)
{
	return container_of(handle, struct display_handle, handle);
}

static int display_set_up(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	int brightness = d->config.brightness, blink = d->config.blink, ret = 0;

	d->config.brightness = SETTING_UNSET;
	d->config.blink = SETTING_UNSET;

	if (brightness != SETTING_UNSET)
		ret = display_set_brightness(&d->display, brightness);
	if (!ret && blink != SETTING_UNSET)
		ret = display_set_blink(&d->display, blink, NULL);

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

	snprintf(handle->name, sizeof(handle->name), "%s", first->name);
	handle->info.width = display->digits;

	return 0;
}

static int display_end(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	int ret = d->is_claimed ? display_release(&d->display) : 0;

	d->is_claimed = false;
	display_close(&d->display);

	return ret;
}

static int display_list(struct opto *handle, struct string_list *names, struct kept_text **kept)
{
	return chip_list(&handle->ctx, names, kept);
}

static const struct display_options display_defaults = {
	.brightness = SETTING_UNSET,
	.blink = SETTING_UNSET,
};

static const struct setting display_settings[] = {
	{ "brightness", .help = "from 0, which is off, to 15 (default: as it is)",
	  .kind = VALUE_INTEGER, .offset = offsetof(struct display_options, brightness),
	  .max = MAX6951_MAX_BRIGHTNESS },
	{ "blink", .help = "slow is a second on and one off, fast half that (default: as it is)",
	  .kind = VALUE_CHOICE, .offset = offsetof(struct display_options, blink),
	  .choices = display_blink_names },
	{ }
};

static const struct setting_group display_groups[] = {
	{ .table = display_connection_settings, .for_device = true, .is_fixed = true },
	{ .table = display_settings, .for_device = true },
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

/* The digits are claimed only now, so that one program can dim what another shows. */
static int take_digits(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	int ret;

	ret = handle_require_kind(handle, &display_kind) ?: handle_prepare(handle);
	if (ret || d->is_claimed)
		return ret;

	ret = display_claim(&d->display);
	d->is_claimed = !ret;

	return ret;
}

static int show_text(struct opto *handle, const char *text)
{
	struct display *display = &to_display(handle)->display;
	int ret;

	ret = take_digits(handle);
	if (ret)
		return ret;

	if (strlen(text) > MAX_TEXT_BYTES)
		return ctx_bad_option(&handle->ctx, "the text is longer than %zu bytes",
				      MAX_TEXT_BYTES);

	if (display_can_scroll(display))
		return display_set_message(display, text, 0);

	if (text_cells(text) > display->digits)
		return ctx_bad_option(&handle->ctx,
				      "the text takes %u digits of %u, and only one chip with its driver scrolls",
				      text_cells(text), display->digits);

	return display_set_text(display, text, 0);
}

int opto_show_text(struct opto *handle, const char *text)
{
	return public_call(handle, show_text(handle, text ?: ""));
}

static int show_number(struct opto *handle, double value, int decimals)
{
	struct display *display = &to_display(handle)->display;
	char text[NUMBER_TEXT_SIZE];
	int ret;

	if (decimals < 0)
		return ctx_bad_option(&handle->ctx, "a number cannot have %d decimals", decimals);

	ret = take_digits(handle);
	if (ret)
		return ret;

	format_number(text, value, decimals, display->digits);

	return display_set_text(display, text, 0);
}

int opto_show_number(struct opto *handle, double value, int decimals)
{
	return public_call(handle, show_number(handle, value, decimals));
}

static int show_bar(struct opto *handle, double fraction)
{
	struct display *display = &to_display(handle)->display;
	u8 segments[MAX_DIGITS];
	int ret;

	ret = take_digits(handle);
	if (ret)
		return ret;

	format_bar(segments, fraction, display->digits);

	return display_set_segments(display, segments);
}

int opto_show_bar(struct opto *handle, double fraction)
{
	return public_call(handle, show_bar(handle, fraction));
}

static int show_segments(struct opto *handle, const u8 *segments, int count)
{
	struct display *display = &to_display(handle)->display;
	int ret;

	ret = take_digits(handle);
	if (ret)
		return ret;

	if (count != (int)display->digits)
		return ctx_bad_option(&handle->ctx, "the display has %u digits, not %d",
				      display->digits, count);

	return display_set_segments(display, segments);
}

int opto_show_segments(struct opto *handle, const uint8_t *segments, int count)
{
	return public_call(handle, show_segments(handle, segments, count));
}
