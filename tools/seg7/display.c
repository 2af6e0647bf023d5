// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/library.h>
#include <lib/opto/diagnose.h>
#include <lib/opto/owner-name.h>

#include "display.h"

#define DEFAULT_SPEED_HZ	4000000

static struct string_list names, spidevs;
static int digits, scan;
static bool all, reverse;
static double hz;

const struct opt display_options[] = {
	{ "display", 'd', "NAME", "an LED's name; repeat it for more chips, left to right",
	  .list = &names },
	{ "all", 'a', NULL, "every display, in the order of their chip selects", .flag = &all },
	{ "spidev", 0, "PATH", "use no module, but this spidev device; may be repeated",
	  .list = &spidevs },
	{ "digits", 0, "N", "with --spidev: digits a chip (default 8)", .integer = &digits,
	  .min = 1, .max = MAX6951_DIGITS },
	{ "scan", 0, "N", "with --spidev: digits to scan, if more", .integer = &scan,
	  .min = 1, .max = MAX6951_DIGITS },
	{ "reverse", 0, NULL, "with --spidev: digit 0 is on the right", .flag = &reverse },
	{ "speed", 0, "FREQ", "with --spidev: the SPI clock (default 4MHz)", .hertz = &hz,
	  .min = 1000, .max = MAX6951_MAX_SPEED_HZ },
	{ }
};

static struct max6951_layout spidev_layout(void)
{
	struct max6951_layout layout = { .num_digits = digits ?: MAX6951_DIGITS };

	if (scan && scan < layout.num_digits)
		die_usage("--scan cannot be less than --digits");
	layout.scan_digits = scan ?: layout.num_digits;

	for (int i = 0; i < layout.num_digits; i++)
		layout.line[i] = reverse ? layout.num_digits - 1 - i : i;

	return layout;
}

static void check_usage(const struct string_list *given)
{
	if (!!names.count + !!spidevs.count + all > 1)
		die_usage("give only one of --display, --all and --spidev");
	if (!spidevs.count && (digits || scan || reverse || hz))
		die_usage("--digits, --scan, --reverse and --speed go with --spidev; the driver takes them from its overlay");
	if (given->count > MAX_CHIPS)
		die_usage("at most %d chips can be joined", MAX_CHIPS);

	for (unsigned int i = 0; i < given->count; i++)
		for (unsigned int k = 0; k < i; k++)
			if (!strcmp(given->item[i], given->item[k]))
				die_usage("%s is given twice", given->item[i]);
}

struct display *display_open(void)
{
	struct string_list *list = spidevs.count ? &spidevs : &names;
	struct max6951_layout layout;
	static struct display display;

	check_usage(list);
	layout = spidev_layout();

	if (!list->count)
		list->count = sysfs_list(list->item, all ? MAX_CHIPS : 1);
	if (!list->count)
		or_die(diagnose_no_device(tool_context(), "display", "max6951"));

	for (unsigned int i = 0; i < list->count; i++) {
		if (spidevs.count)
			display.chip[i] = spidev_chip_open(list->item[i], &layout,
							   hz ?: DEFAULT_SPEED_HZ);
		else
			display.chip[i] = sysfs_open(list->item[i]);
		display.digits += display.chip[i]->digits;
	}
	display.count = list->count;

	return &display;
}

static void claim_chips(struct display *display, const char *owner)
{
	for_each_chip(display)
		if (chip->claim)
			chip->claim(chip, owner);
}

struct display *display_open_digits(void)
{
	struct display *display = display_open();

	claim_chips(display, NULL);

	return display;
}

void display_claim(struct display *display)
{
	claim_chips(display, owner_name((char[OWNER_NAME_SIZE]) { }));
}

void display_release(struct display *display)
{
	claim_chips(display, "");
}

void display_set_segments(struct display *display, const u8 *segments)
{
	if (!display->digits)
		die("this display has only single LEDs, no digits");

	for_each_chip(display) {
		memcpy(chip->picture.segments, segments, chip->digits);
		if (chip->digits)
			chip->apply(chip, PART_SEGMENTS);
		segments += chip->digits;
	}
}

unsigned int display_set_text(struct display *display, const char *text, unsigned int start)
{
	u16 cells[SEG7_MAX_TEXT];
	u8 segments[MAX_DIGITS];
	unsigned int count = seg7_parse(text, strnlen(text, SEG7_MAX_TEXT), cells);

	seg7_draw(&display->chip[0]->font, cells, count, start, segments, display->digits);
	display_set_segments(display, segments);

	return count;
}
