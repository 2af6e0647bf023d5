// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The public functions that put something on a display.
 */

#include <math.h>

#include <lib/opto/display/format.h>

#include "display.h"
#include "kinds.h"

static int prepare_display(struct opto *handle)
{
	return handle_require_kind(handle, &display_kind) ?: handle_prepare(handle);
}

static int claim_digits(struct display_handle *d)
{
	int ret = d->is_claimed ? 0 : display_claim(&d->display);

	d->is_claimed = !ret;

	return ret;
}

int opto_claim_digits(struct opto *handle)
{
	return public_call(handle, prepare_display(handle) ?: claim_digits(to_display(handle)));
}

/* The digits are claimed only now, so that one program can dim what another shows. */
static int take_digits(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	int ret;

	ret = prepare_display(handle);
	if (ret)
		return ret;

	if (d->config.share && !d->is_claimed)
		return display_require_free(&d->display);

	return claim_digits(d);
}

static int take_digits_for(struct opto *handle, const char *text)
{
	if (strlen(text) > OPTO_MOST_TEXT)
		return ctx_bad_option(&handle->ctx, "the text is longer than %d bytes",
				      OPTO_MOST_TEXT);

	return take_digits(handle);
}

static int show_text(struct opto *handle, const char *text)
{
	struct display_handle *d = to_display(handle);
	struct display *display = &d->display;
	int ret;

	ret = take_digits_for(handle, text);
	if (ret)
		return ret;

	if (display_can_scroll(display))
		return display_set_message(display, text, lround(d->config.scroll_step * 1000));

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

static int show_part(struct opto *handle, const char *text, int first)
{
	if (first < 0)
		return ctx_bad_option(&handle->ctx, "a text has no digit %d", first);

	return take_digits_for(handle, text) ?:
	       display_set_text(&to_display(handle)->display, text, first);
}

int opto_show_part(struct opto *handle, const char *text, int first)
{
	return public_call(handle, show_part(handle, text ?: "", first));
}

int opto_text_digits(const char *text)
{
	return text_cells(text ?: "");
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

static int read_digits(struct opto *handle)
{
	struct display_handle *d = to_display(handle);
	int ret;

	ret = prepare_display(handle) ?: display_get_segments(&d->display, d->segments);
	if (ret)
		return ret;

	d->digits = (struct opto_digits) {
		.segments = d->segments,
		.count = d->display.digits,
		.can_scroll = display_can_scroll(&d->display),
	};

	return 0;
}

const struct opto_digits *opto_digits(struct opto *handle)
{
	return public_call(handle, read_digits(handle)) ? NULL : &to_display(handle)->digits;
}
