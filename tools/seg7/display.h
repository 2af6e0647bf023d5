/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One or more chips as one long display, through their driver or spidev.
 */
#ifndef SEG7_DISPLAY_H
#define SEG7_DISPLAY_H

#include <lib/cli/options.h>
#include <opto/max6951.h>
#include <opto/seg7-text.h>

#define MAX_CHIPS	16
#define MAX_DIGITS	(MAX_CHIPS * MAX6951_DIGITS)

/* The parts of a picture, which are set one at a time */
enum part { PART_SEGMENTS, PART_BRIGHTNESS, PART_BLINK, PART_LAMP_TEST };

struct chip {
	unsigned int digits;
	struct max6951_picture picture;
	struct seg7_conversion_map font;

	void (*apply)(struct chip *chip, enum part part);
	void (*sync)(struct chip *chip);
	/* Leave @text for the driver to scroll; NULL without one */
	void (*message)(struct chip *chip, const char *text, unsigned int step_ms);
	/*
	 * Take the digits under the name @owner, or with "" let them go. With NULL, only make sure
	 * that no other program has them. A spidev chip has none of this, as opening it locks it.
	 */
	void (*claim)(struct chip *chip, const char *owner);
};

struct display {
	/* From the left; ends with NULL */
	struct chip *chip[MAX_CHIPS + 1];
	unsigned int count;
	unsigned int digits;
};

/* Declares chip. */
#define for_each_chip(display) \
	for (struct chip *const *_next = (display)->chip, *chip; (chip = *_next); _next++)

extern const struct opt display_options[];

/* As those options say */
struct display *display_open(void);
/* The same, but it is fatal if another program keeps the digits up to date. */
struct display *display_open_digits(void);
/* Until the release, other programs are refused, and the driver shows dashes if this one dies. */
void display_claim(struct display *display);
void display_release(struct display *display);

void display_set_segments(struct display *display, const u8 *segments);
/* Return: the number of cells that @text takes, of which those from @start show. */
unsigned int display_set_text(struct display *display, const char *text, unsigned int start);

/* Return: the number of displays that the driver has, in the order of their SPI addresses. */
unsigned int sysfs_list(const char **names, unsigned int size);
struct chip *sysfs_open(const char *name);
struct chip *spidev_chip_open(const char *path, const struct max6951_layout *layout, u32 hz);

#endif
