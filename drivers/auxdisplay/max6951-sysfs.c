// SPDX-License-Identifier: GPL-2.0-only
/*
 * Maxim MAX6950/MAX6951: the display's attributes
 *
 * The kernel's line-display code is private to its directory, is left out of
 * stock kernels and spends a digit on a dot. Its names and meanings are kept.
 */

#include <linux/cleanup.h>
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include <opto/compat.h>

#include "max6951.h"

#define MAX6951_MAX_INTERVAL_MS	3600000
#define MAX6951_MIN_REFRESH_MS	10

static const char * const max6951_blink_rates[] = { MAX6951_BLINK_RATE_NAMES };

static struct max6951_state *max6951_from_dev(struct device *dev)
{
	struct led_classdev *led = dev_get_drvdata(dev);

	return container_of(led, struct max6951_state, led);
}

static ssize_t message_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);

	return sysfs_emit(buf, "%s\n", st->text.active ? st->text.bytes : "");
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	struct max6951_text *text = &st->text;
	size_t len = seg7_trim(buf, count);

	if (len > SEG7_MAX_TEXT)
		return -EMSGSIZE;
	if (memchr(buf, '\0', len))
		return -EINVAL;

	guard(mutex)(&st->lock);

	max6951_check_owner(st);

	/* A program that repeats a long message must not keep its end from showing. */
	if (text->active && len == strlen(text->bytes) && !memcmp(text->bytes, buf, len))
		return max6951_draw_text(st) ?: count;

	memcpy(text->bytes, buf, len);
	text->bytes[len] = '\0';
	text->count = seg7_parse(buf, len, text->cells);
	text->position = 0;
	text->active = true;
	max6951_schedule_scroll(st);

	return max6951_draw_text(st) ?: count;
}
static DEVICE_ATTR_RW(message);

static ssize_t num_chars_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", max6951_from_dev(dev)->layout.num_digits);
}
static DEVICE_ATTR_RO(num_chars);

static ssize_t scroll_step_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(max6951_from_dev(dev)->scroll_step_ms));
}

static ssize_t scroll_step_ms_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || ms > MAX6951_MAX_INTERVAL_MS)
		return -EINVAL;

	guard(mutex)(&st->lock);

	if (ms == st->scroll_step_ms)
		return count;

	WRITE_ONCE(st->scroll_step_ms, ms);
	max6951_schedule_scroll(st);

	return count;
}
static DEVICE_ATTR_RW(scroll_step_ms);

static ssize_t refresh_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(max6951_from_dev(dev)->refresh_ms));
}

static ssize_t refresh_ms_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || ms > MAX6951_MAX_INTERVAL_MS ||
	    (ms && ms < MAX6951_MIN_REFRESH_MS))
		return -EINVAL;

	guard(mutex)(&st->lock);

	WRITE_ONCE(st->refresh_ms, ms);
	cancel_delayed_work(&st->refresh);

	/* This also does what the work may have been due for, and schedules it anew. */
	return max6951_update(st) ?: count;
}
static DEVICE_ATTR_RW(refresh_ms);

static ssize_t map_seg7_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);
	memcpy(buf, &st->font, sizeof(st->font));

	return sizeof(st->font);
}

static ssize_t map_seg7_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);

	if (count != sizeof(st->font))
		return -EINVAL;

	guard(mutex)(&st->lock);
	memcpy(&st->font, buf, count);

	return (st->text.active ? max6951_draw_text(st) : 0) ?: count;
}
static DEVICE_ATTR_RW(map_seg7);

/* Digits that @buf leaves out are blank. "-" sets a bit in @steady, if given. */
static int max6951_parse_segments(struct max6951_state *st, const char *buf, u8 *segments,
				  u8 *steady)
{
	static const char separators[] = " \t\r\n,";
	unsigned int digit = 0;
	char word[sizeof("0xff")];
	size_t len;

	memset(segments, 0, MAX6951_DIGITS);

	for (; *(buf += strspn(buf, separators)); buf += len, digit++) {
		len = strcspn(buf, separators);
		if (digit == st->layout.num_digits || len >= sizeof(word))
			return -EINVAL;

		strscpy(word, buf, len + 1);
		if (steady && !strcmp(word, "-"))
			*steady |= BIT(digit);
		else if (kstrtou8(word, 16, &segments[digit]))
			return -EINVAL;
	}

	return digit ? 0 : -EINVAL;
}

static ssize_t max6951_emit_segments(struct max6951_state *st, char *buf, const u8 *segments,
				     u8 steady)
{
	unsigned int digit;
	int len = 0;

	for (digit = 0; digit < st->layout.num_digits; digit++) {
		u8 value = max6951_with_leds(&st->layout, &st->picture, st->layout.line[digit],
					     segments[digit]);

		if (digit)
			len += sysfs_emit_at(buf, len, " ");
		if (steady & BIT(digit))
			len += sysfs_emit_at(buf, len, "-");
		else
			len += sysfs_emit_at(buf, len, "%02x", value);
	}

	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t segments_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);

	return max6951_emit_segments(st, buf, st->picture.segments, 0);
}

static ssize_t segments_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	u8 segments[MAX6951_DIGITS];

	if (max6951_parse_segments(st, buf, segments, NULL))
		return -EINVAL;

	guard(mutex)(&st->lock);

	max6951_check_owner(st);

	memcpy(st->picture.segments, segments, sizeof(segments));
	st->picture.decoded = 0;
	st->text.active = false;

	return max6951_update(st) ?: count;
}
static DEVICE_ATTR_RW(segments);

static ssize_t blink_segments_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);

	return max6951_emit_segments(st, buf, st->picture.blink_segments, st->picture.steady);
}

static ssize_t blink_segments_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	u8 segments[MAX6951_DIGITS], steady = 0;

	if (max6951_parse_segments(st, buf, segments, &steady))
		return -EINVAL;

	guard(mutex)(&st->lock);

	memcpy(st->picture.blink_segments, segments, sizeof(segments));
	st->picture.steady = steady;

	return max6951_update(st) ?: count;
}
static DEVICE_ATTR_RW(blink_segments);

static ssize_t blink_rate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);

	return sysfs_emit(buf, "%s\n", max6951_blink_rates[st->picture.blink_rate]);
}

static ssize_t blink_rate_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	int rate = sysfs_match_string(max6951_blink_rates, buf);

	if (rate < 0)
		return rate;

	guard(mutex)(&st->lock);
	st->picture.blink_rate = rate;

	return max6951_update(st) ?: count;
}
static DEVICE_ATTR_RW(blink_rate);

static ssize_t blink_sync_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	return max6951_sync_all() ?: count;
}
static DEVICE_ATTR_WO(blink_sync);

static ssize_t lamp_test_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);

	return sysfs_emit(buf, "%d\n", st->picture.lamp_test);
}

static ssize_t lamp_test_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	/* Not kstrtobool(), which reads one letter and would take "100" or "typo" */
	static const char * const states[] = { "0", "1", "off", "on" };
	struct max6951_state *st = max6951_from_dev(dev);
	int state = sysfs_match_string(states, buf);

	if (state < 0)
		return state;

	guard(mutex)(&st->lock);
	st->picture.lamp_test = state % 2;

	return max6951_update(st) ?: count;
}
static DEVICE_ATTR_RW(lamp_test);

static ssize_t owner_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);

	guard(mutex)(&st->lock);

	max6951_check_owner(st);

	return sysfs_emit(buf, "%s\n", st->claim.name);
}

static ssize_t owner_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	return max6951_set_owner(max6951_from_dev(dev), buf) ?: count;
}
static DEVICE_ATTR_RW(owner);

static unsigned int max6951_digit_of(const struct attribute *attr)
{
	return attr->name[strlen("digit")] - '0';
}

static ssize_t max6951_digit_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct max6951_state *st = max6951_from_dev(dev);
	unsigned int digit = max6951_digit_of(&attr->attr);
	u8 segments;

	guard(mutex)(&st->lock);

	if (!(st->picture.decoded & BIT(digit)))
		return sysfs_emit(buf, "\n");

	segments = st->picture.segments[digit];

	return sysfs_emit(buf, "%x%s\n", max6951_hex_value(segments),
			  segments & MAX6951_DOT ? "." : "");
}

static ssize_t max6951_digit_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct max6951_state *st = max6951_from_dev(dev);
	unsigned int digit = max6951_digit_of(&attr->attr);
	size_t len = seg7_trim(buf, count);
	bool dot = len == 2 && buf[1] == '.';

	if (len != 1 + dot || !isxdigit(buf[0]))
		return -EINVAL;

	guard(mutex)(&st->lock);

	max6951_check_owner(st);

	st->picture.segments[digit] = max6951_hex_glyph(hex_to_bin(buf[0])) |
				      (dot ? MAX6951_DOT : 0);
	st->picture.decoded |= BIT(digit);
	st->text.active = false;

	return max6951_update(st) ?: count;
}

#define MAX6951_DIGIT_ATTR(n) \
	(&(struct device_attribute) \
	 __ATTR(digit##n, 0644, max6951_digit_show, max6951_digit_store).attr)

static struct attribute *max6951_digit_attrs[] = {
	MAX6951_DIGIT_ATTR(0),
	MAX6951_DIGIT_ATTR(1),
	MAX6951_DIGIT_ATTR(2),
	MAX6951_DIGIT_ATTR(3),
	MAX6951_DIGIT_ATTR(4),
	MAX6951_DIGIT_ATTR(5),
	MAX6951_DIGIT_ATTR(6),
	MAX6951_DIGIT_ATTR(7),
	NULL
};

static umode_t max6951_digit_visible(struct kobject *kobj, struct attribute *attr, int digit)
{
	return digit < max6951_from_dev(kobj_to_dev(kobj))->layout.num_digits ? attr->mode : 0;
}

static const struct attribute_group max6951_digit_group = {
	.attrs = max6951_digit_attrs,
	.is_visible = max6951_digit_visible,
};

static struct attribute *max6951_attrs[] = {
	&dev_attr_message.attr,
	&dev_attr_num_chars.attr,
	&dev_attr_scroll_step_ms.attr,
	&dev_attr_refresh_ms.attr,
	&dev_attr_map_seg7.attr,
	&dev_attr_segments.attr,
	&dev_attr_blink_segments.attr,
	&dev_attr_blink_rate.attr,
	&dev_attr_blink_sync.attr,
	&dev_attr_lamp_test.attr,
	&dev_attr_owner.attr,
	NULL
};

static const struct attribute_group max6951_group = {
	.attrs = max6951_attrs,
};

const struct attribute_group *max6951_groups[] = {
	&max6951_group,
	&max6951_digit_group,
	NULL
};
