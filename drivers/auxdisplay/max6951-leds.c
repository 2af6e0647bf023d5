// SPDX-License-Identifier: GPL-2.0-only
/*
 * Maxim MAX6950/MAX6951: the display, and single segments, as LED class devices
 */

#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/math.h>
#include <linux/property.h>

#include "max6951.h"

/* Oscillator periods, in thousands, for which a slow blink is on */
#define MAX6951_SLOW_BLINK_KCYCLES	4000U
/* An RC oscillator is no more exact than a twentieth. */
#define MAX6951_BLINK_TOLERANCE		20

struct max6951_segment {
	struct led_classdev led;
	struct max6951_state *st;
	u8 line;
	u8 mask;
};

static int max6951_brightness_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct max6951_state *st = container_of(led, struct max6951_state, led);

	guard(mutex)(&st->lock);

	/* The LED core lets a device tree raise max_brightness. */
	st->picture.brightness = min_t(unsigned int, brightness, MAX6951_MAX_BRIGHTNESS);
	if (brightness)
		st->lit_brightness = st->picture.brightness;
	else
		WRITE_ONCE(st->trigger_rate, MAX6951_BLINK_OFF);

	return max6951_update(st);
}

static bool max6951_blink_fits(unsigned long ms, unsigned long chip_ms)
{
	return max(ms, chip_ms) - min(ms, chip_ms) <= chip_ms / MAX6951_BLINK_TOLERANCE;
}

/* Before 6.5, some triggers call this where it may not sleep. */
static int max6951_blink_set(struct led_classdev *led, unsigned long *on, unsigned long *off)
{
	struct max6951_state *st = container_of(led, struct max6951_state, led);
	unsigned long ms = MAX6951_SLOW_BLINK_KCYCLES * 1000 / (st->osc_hz / 1000);
	u8 rate;

	for (rate = MAX6951_BLINK_SLOW; rate <= MAX6951_BLINK_FAST; rate++, ms /= 2)
		if ((max6951_blink_fits(*on, ms) && max6951_blink_fits(*off, ms)) ||
		    (rate == MAX6951_BLINK_FAST && !*on && !*off))
			break;
	if (rate > MAX6951_BLINK_FAST)
		rate = MAX6951_BLINK_OFF;

	if (rate != READ_ONCE(st->trigger_rate)) {
		WRITE_ONCE(st->trigger_rate, rate);
		max6951_update_soon(st);
	}

	/* The LED core then blinks it by its brightness. */
	if (rate == MAX6951_BLINK_OFF)
		return -EINVAL;

	*on = ms;
	*off = ms;

	return 0;
}

static int max6951_segment_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct max6951_segment *segment = container_of(led, struct max6951_segment, led);
	struct max6951_state *st = segment->st;

	guard(mutex)(&st->lock);

	if (brightness)
		st->picture.leds[segment->line] |= segment->mask;
	else
		st->picture.leds[segment->line] &= ~segment->mask;

	return max6951_update(st);
}

/* A label is the whole name; any other name starts with the chip's. */
static int max6951_register_led(struct max6951_state *st, struct led_classdev *led,
				struct fwnode_handle *node, const char *default_label)
{
	struct led_init_data init = { .fwnode = node, .default_label = default_label };
	const char *label;
	int ret;

	if (!fwnode_property_present(node, "label")) {
		init.devicename = st->chip->name;
		init.devname_mandatory = true;
	} else if (fwnode_property_read_string(node, "label", &label) || !*label) {
		return dev_err_probe(st->dev, -EINVAL, "%pfwP: label must be a name\n", node);
	}

	ret = devm_led_classdev_register_ext(st->dev, led, &init);
	if (ret)
		return dev_err_probe(st->dev, ret, "%pfwP: cannot register the LED\n", node);

	return 0;
}

static int max6951_read_segment(struct max6951_state *st, struct fwnode_handle *node, u32 *reg)
{
	if (fwnode_property_count_u32(node, "reg") != 2 ||
	    fwnode_property_read_u32_array(node, "reg", reg, 2) ||
	    reg[0] >= st->chip->lines || reg[1] >= BITS_PER_BYTE)
		return dev_err_probe(st->dev, -EINVAL,
				     "%pfwP: reg must be a digit line below %u and a segment below 8\n",
				     node, st->chip->lines);

	return 0;
}

/* "keep" is off: the chip cannot be asked. */
static bool max6951_starts_lit(struct fwnode_handle *node)
{
	return fwnode_property_match_string(node, "default-state", "on") >= 0;
}

static int max6951_reserve_segment(struct max6951_state *st, struct fwnode_handle *node)
{
	u32 reg[2];
	int ret;

	ret = max6951_read_segment(st, node, reg);
	if (ret)
		return ret;

	if (st->layout.reserved[reg[0]] & BIT(reg[1]))
		return dev_err_probe(st->dev, -EINVAL, "%pfwP: another LED has this segment\n",
				     node);

	st->layout.reserved[reg[0]] |= BIT(reg[1]);
	if (max6951_starts_lit(node))
		st->picture.leds[reg[0]] |= BIT(reg[1]);

	return 0;
}

static int max6951_register_segment(struct max6951_state *st, struct fwnode_handle *node)
{
	struct max6951_segment *segment;
	char label[32];
	u32 reg[2];
	int ret;

	ret = max6951_read_segment(st, node, reg);
	if (ret)
		return ret;

	segment = devm_kzalloc(st->dev, sizeof(*segment), GFP_KERNEL);
	if (!segment)
		return -ENOMEM;

	segment->st = st;
	segment->line = reg[0];
	segment->mask = BIT(reg[1]);
	segment->led.max_brightness = 1;
	segment->led.brightness = max6951_starts_lit(node);
	segment->led.brightness_set_blocking = max6951_segment_set;
	snprintf(label, sizeof(label), ":segment-%u-%u", reg[0], reg[1]);

	return max6951_register_led(st, &segment->led, node, label);
}

static int max6951_for_each_segment(struct max6951_state *st,
				    int (*fn)(struct max6951_state *st, struct fwnode_handle *node))
{
	struct fwnode_handle *node;
	int ret;

	device_for_each_child_node(st->dev, node) {
		ret = fn(st, node);
		if (ret) {
			fwnode_handle_put(node);
			return ret;
		}
	}

	return 0;
}

int max6951_reserve_segments(struct max6951_state *st)
{
	return max6951_for_each_segment(st, max6951_reserve_segment);
}

int max6951_register_leds(struct max6951_state *st)
{
	st->led.max_brightness = MAX6951_MAX_BRIGHTNESS;
	st->led.brightness = MAX6951_DEFAULT_BRIGHTNESS;
	st->led.brightness_set_blocking = max6951_brightness_set;
	st->led.blink_set = max6951_blink_set;
	st->led.groups = max6951_groups;

	return max6951_register_led(st, &st->led, dev_fwnode(st->dev), ":display") ?:
	       max6951_for_each_segment(st, max6951_register_segment);
}
