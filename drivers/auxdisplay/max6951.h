/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Maxim MAX6950/MAX6951 seven-segment LED driver
 */
#ifndef MAX6951_H
#define MAX6951_H

#include <linux/leds.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <opto/claim.h>
#include <opto/max6951.h>
#include <opto/seg7-text.h>

/**
 * struct max6951_chip - one of the two chips
 * @name: as in its LEDs' names
 * @lines: the digit lines that it has pins for
 */
struct max6951_chip {
	const char *name;
	unsigned int lines;
};

/**
 * struct max6951_text - the message
 * @bytes: as it was written
 * @cells: as it is shown
 * @count: of @cells
 * @position: the cell on the leftmost digit
 * @active: the digits show this, not raw segments
 */
struct max6951_text {
	char bytes[SEG7_MAX_TEXT + 1];
	u16 cells[SEG7_MAX_TEXT];
	unsigned int count;
	unsigned int position;
	bool active;
};

/**
 * struct max6951_state - one display
 * @dev: its SPI device
 * @chip: which chip it is
 * @clk: its external clock, or NULL
 * @osc_hz: of that clock, or of its own oscillator
 * @layout: how it is wired
 * @led: the whole display as an LED
 * @node: in the list of all displays
 * @scroll: moves the text on
 * @refresh: rewrites every register
 * @watch: looks after @claim
 * @trigger_rate: the blink rate that an LED trigger asked for; set without @lock
 * @lock: guards the chip and all members below
 * @word: the address and value being sent, in memory that is safe for DMA
 * @claim: of the program that keeps the digits up to date
 * @picture: what the user asked for
 * @lit_brightness: the last brightness that was not 0
 * @text: the message
 * @font: its glyphs
 * @scroll_step_ms: 0 stops scrolling
 * @refresh_ms: 0 stops refreshing
 * @regs: what the chip was last sent
 * @regs_valid: all of that arrived
 * @running: its clock is on, and it has been set up
 * @suspended: it is to stay shut down
 */
struct max6951_state {
	struct device *dev;
	const struct max6951_chip *chip;
	struct clk *clk;
	u32 osc_hz;
	struct max6951_layout layout;
	struct led_classdev led;
	struct list_head node;
	struct delayed_work scroll;
	struct delayed_work refresh;
	struct delayed_work watch;
	u8 trigger_rate;

	struct mutex lock; /* see above */
	u8 *word;
	struct opto_claim claim;
	struct max6951_picture picture;
	u8 lit_brightness;
	struct max6951_text text;
	struct seg7_conversion_map font;
	unsigned int scroll_step_ms;
	unsigned int refresh_ms;
	struct max6951_regs regs;
	bool regs_valid;
	bool running;
	bool suspended;
};

/* max6951-display.c: the caller holds the lock */
int max6951_update(struct max6951_state *st);
int max6951_draw_text(struct max6951_state *st);
void max6951_schedule_scroll(struct max6951_state *st);

/* max6951-display.c: the caller does not */
int max6951_setup_display(struct max6951_state *st);
int max6951_start(struct max6951_state *st);
void max6951_stop(struct max6951_state *st);
void max6951_update_soon(struct max6951_state *st);
int max6951_sync_all(void);

/* max6951-leds.c */
int max6951_reserve_segments(struct max6951_state *st);
int max6951_register_leds(struct max6951_state *st);

/* max6951-owner.c */
int max6951_setup_owner(struct max6951_state *st);
int max6951_set_owner(struct max6951_state *st, const char *buf);
void max6951_check_owner(struct max6951_state *st);

/* max6951-sysfs.c */
extern const struct attribute_group *max6951_groups[];

#endif
