// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/device/diagnose.h>
#include <lib/opto/device/owner-name.h>

#include "display.h"

#define DEFAULT_SPEED_HZ	4000000
/* Between the end of scrolling text and its start */
#define SCROLL_GAP	"   "

_Static_assert(OPTO_MOST_TEXT + sizeof(SCROLL_GAP) - 1 == SEG7_MAX_TEXT, "");
_Static_assert(OPTO_MOST_DIGITS == MAX_DIGITS, "");

static struct max6951_layout spidev_layout(const struct display_config *config)
{
	struct max6951_layout layout = { .num_digits = config->digits ?: MAX6951_DIGITS };

	layout.scan_digits = config->scan ?: layout.num_digits;
	for (int i = 0; i < layout.num_digits; i++)
		layout.line[i] = config->reverse ? layout.num_digits - 1 - i : i;

	return layout;
}

static int check_usage(struct context *ctx, const struct display_config *c,
		       const struct string_list *given)
{
	if (!!c->names.count + !!c->spidevs.count + c->all > 1)
		return ctx_bad_option(ctx, "give only one of --display, --all and --spidev");

	if (!c->spidevs.count && (c->digits || c->scan || c->reverse || c->spi_hz))
		return ctx_bad_option(ctx, "--digits, --scan, --reverse and --speed go with --spidev; the driver takes them from its overlay");

	if (given->count > MAX_CHIPS)
		return ctx_bad_option(ctx, "at most %d chips can be joined", MAX_CHIPS);

	for (unsigned int i = 0; i < given->count; i++)
		for (unsigned int k = 0; k < i; k++)
			if (!strcmp(given->item[i], given->item[k]))
				return ctx_bad_option(ctx, "%s is given twice", given->item[i]);

	if (c->scan && c->scan < (c->digits ?: MAX6951_DIGITS))
		return ctx_bad_option(ctx, "--scan cannot be less than --digits");

	return 0;
}

static int find_chips(struct display *d, struct string_list *names, unsigned int most)
{
	int ret;

	ret = chip_list(d->ctx, names, &d->found);
	if (ret)
		return ret;

	names->count = min(names->count, most);

	return names->count ? 0 : diagnose_no_device(d->ctx, "display", "max6951");
}

static int add_chip(struct display *d, const struct display_config *config, const char *name)
{
	struct max6951_layout layout = spidev_layout(config);
	struct chip **chip = &d->chip[d->count++];
	int ret;

	if (config->spidevs.count)
		ret = chip_open_spidev(d->ctx, name, &layout, config->spi_hz ?: DEFAULT_SPEED_HZ,
				       chip);
	else
		ret = chip_open_sysfs(d->ctx, name, chip);
	if (ret)
		return ret;

	d->digits += (*chip)->digits;

	return 0;
}

int display_open(struct context *ctx, struct display *d, const struct display_config *config)
{
	struct string_list names = config->spidevs.count ? config->spidevs : config->names;
	int ret;

	*d = (struct display) { .ctx = ctx };

	ret = check_usage(ctx, config, &names);
	if (!ret && !names.count)
		ret = find_chips(d, &names, config->all ? MAX_CHIPS : 1);

	for (unsigned int i = 0; !ret && i < names.count; i++)
		ret = add_chip(d, config, names.item[i]);

	return ret;
}

void display_close(struct display *d)
{
	for_each_chip(d)
		chip->ops->close(chip);

	kept_free(d->found);
	*d = (struct display) { };
}

static int claim_chips(struct display *d, const char *owner)
{
	int ret = 0;

	for_each_chip(d)
		if (!ret && chip->ops->claim)
			ret = chip->ops->claim(chip, owner);

	return ret;
}

int display_require_free(struct display *d)
{
	return claim_chips(d, NULL);
}

/* A claim on only some of the chips would leave those with dashes in the end. */
int display_claim(struct display *d)
{
	return display_require_free(d) ?: claim_chips(d, owner_name((char[OWNER_NAME_SIZE]) { }));
}

int display_release(struct display *d)
{
	return claim_chips(d, "");
}

static int apply(struct display *d, enum part part)
{
	int ret = 0;

	for_each_chip(d)
		if (!ret && (chip->digits || part != PART_SEGMENTS))
			ret = chip->ops->apply(chip, part);

	return ret;
}

int display_set_segments(struct display *d, const u8 *segments)
{
	if (!d->digits)
		return ctx_error(d->ctx, -EOPNOTSUPP, "this display has only single LEDs, no digits");

	for_each_chip(d) {
		memcpy(chip->picture.segments, segments, chip->digits);
		segments += chip->digits;
	}

	return apply(d, PART_SEGMENTS);
}

int display_get_segments(struct display *d, u8 *segments)
{
	for_each_chip(d) {
		int ret = chip->ops->refresh ? chip->ops->refresh(chip) : 0;

		if (ret)
			return ret;

		segments = mempcpy(segments, chip->picture.segments, chip->digits);
	}

	return 0;
}

unsigned int text_cells(const char *text)
{
	u16 cells[SEG7_MAX_TEXT];

	return seg7_parse(text, strnlen(text, SEG7_MAX_TEXT), cells);
}

/* Return: the length of @padded, which is @text with a gap if it must scroll. */
static size_t pad_text(const struct display *d, const char *text, char padded[SEG7_MAX_TEXT + 1])
{
	return sprintf(padded, "%.*s%s", OPTO_MOST_TEXT, text,
		       text_cells(text) > d->digits ? SCROLL_GAP : "");
}

int display_set_text(struct display *d, const char *text, unsigned int start)
{
	char padded[SEG7_MAX_TEXT + 1];
	u16 cells[SEG7_MAX_TEXT];
	u8 segments[MAX_DIGITS];
	unsigned int count;

	count = seg7_parse(padded, pad_text(d, text, padded), cells);
	seg7_draw(&d->chip[0]->font, cells, count, start, segments, d->digits);

	return display_set_segments(d, segments);
}

bool display_can_scroll(const struct display *d)
{
	return d->count == 1 && d->chip[0]->ops->message;
}

int display_set_message(struct display *d, const char *text, unsigned int step_ms)
{
	char padded[SEG7_MAX_TEXT + 1];

	pad_text(d, text, padded);

	return d->chip[0]->ops->message(d->chip[0], padded, step_ms);
}

int display_set_brightness(struct display *d, int level)
{
	for_each_chip(d)
		chip->picture.brightness = level;

	return apply(d, PART_BRIGHTNESS);
}

int display_set_lamp_test(struct display *d, bool on)
{
	for_each_chip(d)
		chip->picture.lamp_test = on;

	return apply(d, PART_LAMP_TEST);
}

int display_set_blink(struct display *d, int rate, const bool *blinks)
{
	int ret;

	for_each_chip(d) {
		chip->picture.blink_rate = rate;
		chip->picture.steady = 0;
		for (unsigned int i = 0; blinks && i < chip->digits; i++)
			chip->picture.steady |= !*blinks++ << i;
	}

	ret = apply(d, PART_BLINK);
	if (rate == MAX6951_BLINK_OFF || d->count == 1)
		return ret;

	for_each_chip(d)
		ret = ret ?: chip->ops->sync(chip);

	return ret;
}
