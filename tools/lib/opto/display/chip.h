/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * One MAX6950 or MAX6951, as its two backends give it: through its driver, or through spidev.
 */
#ifndef LIBOPTO_DISPLAY_CHIP_H
#define LIBOPTO_DISPLAY_CHIP_H

#include <lib/opto/base/context.h>
#include <lib/opto/base/kept.h>
#include <lib/opto/base/settings.h>
#include <opto/max6951.h>
#include <opto/seg7-text.h>

/* The parts of a picture, which are set one at a time */
enum part { PART_SEGMENTS, PART_BRIGHTNESS, PART_BLINK, PART_LAMP_TEST };

struct chip;

struct chip_ops {
	int (*apply)(struct chip *chip, enum part part);
	int (*sync)(struct chip *chip);
	/* Read the picture anew, which others may have changed; NULL without a driver */
	int (*refresh)(struct chip *chip);
	/* Have the driver scroll @text; NULL without one. A @step_ms of 0 keeps the pace. */
	int (*message)(struct chip *chip, const char *text, unsigned int step_ms);
	/*
	 * Take the digits under the name @owner, or with "" let them go. With NULL, only make sure
	 * that no other program has them. A spidev chip has none of this, as opening it locks it.
	 */
	int (*claim)(struct chip *chip, const char *owner);
	/* This frees the chip, and leaves what it shows. */
	void (*close)(struct chip *chip);
};

struct chip {
	struct context *ctx;
	const struct chip_ops *ops;
	const char *name;
	unsigned int digits;
	struct max6951_picture picture;
	struct seg7_conversion_map font;
};

/* Put the driver's displays in @names, in the order of their SPI addresses. @kept has the texts. */
int chip_list(struct context *ctx, struct string_list *names, struct kept_text **kept);

/* Once *@result is set, the caller closes it whatever comes. */
int chip_open_sysfs(struct context *ctx, const char *name, struct chip **result);
int chip_open_spidev(struct context *ctx, const char *path, const struct max6951_layout *layout,
		     u32 hz, struct chip **result);

#endif
