/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * One or more chips as one long display.
 */
#ifndef LIBOPTO_DISPLAY_DISPLAY_H
#define LIBOPTO_DISPLAY_DISPLAY_H

#include "chip.h"
#include "config.h"

#define MAX_CHIPS	16
#define MAX_DIGITS	(MAX_CHIPS * MAX6951_DIGITS)

struct display {
	struct context *ctx;
	/* From the left; ends with NULL */
	struct chip *chip[MAX_CHIPS + 1];
	unsigned int count;
	unsigned int digits;
	/* The names of chips that were found, and not given */
	struct kept_text *found;
};

/* Declares chip. */
#define for_each_chip(display) \
	for (struct chip *const *_next = (display)->chip, *chip; (chip = *_next); _next++)

/* The caller closes @d whatever comes of it. Closing leaves what it shows. */
int display_open(struct context *ctx, struct display *d, const struct display_config *config);
void display_close(struct display *d);

/* It is an error if another program keeps the digits up to date. */
int display_require_free(struct display *d);

/* Until the release, other programs are refused, and the driver shows dashes if this one dies. */
int display_claim(struct display *d);
int display_release(struct display *d);

int display_set_segments(struct display *d, const u8 *segments);
int display_get_segments(struct display *d, u8 *segments);

/* Show @text from its cell @start on. A long one starts again after a gap. */
int display_set_text(struct display *d, const char *text, unsigned int start);

/* Return: the number of digits that @text takes. */
unsigned int text_cells(const char *text);

/* Whether display_set_message() can be used, which takes one chip with its driver */
bool display_can_scroll(const struct display *d);

/* Have the driver show @text, and scroll it if it is long. A @step_ms of 0 keeps the pace. */
int display_set_message(struct display *d, const char *text, unsigned int step_ms);

int display_set_brightness(struct display *d, int level);
int display_set_lamp_test(struct display *d, bool on);

/* Blink in step at @rate: those digits that @blinks names, or all if that is NULL. */
int display_set_blink(struct display *d, int rate, const bool *blinks);

#endif
