// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A chip through its driver.
 */

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/opto/device/diagnose.h>
#include <lib/opto/device/keeper.h>
#include <lib/opto/device/permission.h>

#include "chip.h"
#include "config.h"

#define VALUE_SIZE	256

struct sysfs_chip {
	struct chip chip;
	char path[PATH_MAX];
	int dir;
	/* It writes the claim, which is of this name. */
	struct keeper keeper;
	const char *owner;
};

static struct sysfs_chip *to_sysfs(struct chip *chip)
{
	return container_of(chip, struct sysfs_chip, chip);
}

static int read_attr(struct sysfs_chip *s, const char *attr, char value[VALUE_SIZE])
{
	int fd = openat(s->dir, attr, O_RDONLY | O_CLOEXEC), ret = 0;

	memset(value, 0, VALUE_SIZE);
	if (fd < 0 || read(fd, value, VALUE_SIZE - 1) < 0)
		ret = ctx_errno(s->chip.ctx, "cannot read %s of %s: %m", attr, s->chip.name);
	if (fd >= 0)
		close(fd);

	return ret;
}

static int refuse_if_owned(struct sysfs_chip *s)
{
	char owner[VALUE_SIZE];
	int ret;

	ret = read_attr(s, "owner", owner);
	if (ret)
		return ret;

	owner[strcspn(owner, "\n")] = '\0';
	if (*owner)
		return ctx_error(s->chip.ctx, -EBUSY, "%s is in use by another program: %s",
				 s->chip.name, owner);

	return 0;
}

static int explain_write(struct sysfs_chip *s, const char *attr, int error)
{
	char path[PATH_MAX + NAME_MAX], advice[ADVICE_SIZE];

	if (error == EACCES) {
		snprintf(path, sizeof(path), "%s/%s", s->path, attr);
		return ctx_error(s->chip.ctx, -EACCES, "cannot set %s of %s: permission denied; %s",
				 attr, s->chip.name, permission_advice(path, true, advice));
	}

	if (error == EBUSY && refuse_if_owned(s))
		return -EBUSY;

	errno = error;

	return ctx_errno(s->chip.ctx, "cannot set %s of %s: %m%s", attr, s->chip.name,
			 error == EIO ? "; dmesg tells why" : "");
}

static __printf(3, 4) int write_attr(struct sysfs_chip *s, const char *attr, const char *fmt, ...)
{
	char value[SEG7_MAX_TEXT + 2];
	int fd, len, error;
	va_list args;

	va_start(args, fmt);
	len = vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	fd = openat(s->dir, attr, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return explain_write(s, attr, errno);

	error = write(fd, value, len) < 0 ? errno : 0;
	close(fd);

	return error ? explain_write(s, attr, error) : 0;
}

static int write_segments(struct sysfs_chip *s, const char *attr, const u8 *segments, u8 steady)
{
	char text[3 * MAX6951_DIGITS + 1], *p = text;

	for (unsigned int i = 0; i < s->chip.digits; i++)
		p += steady & BIT(i) ? sprintf(p, "- ") : sprintf(p, "%02x ", segments[i]);

	return s->chip.digits ? write_attr(s, attr, "%s", text) : 0;
}

static int sysfs_apply(struct chip *chip, enum part part)
{
	const struct max6951_picture *pic = &chip->picture;
	struct sysfs_chip *s = to_sysfs(chip);

	switch (part) {
	case PART_SEGMENTS:
		return write_segments(s, "segments", pic->segments, 0);
	case PART_BRIGHTNESS:
		return write_attr(s, "brightness", "%u", pic->brightness);
	case PART_BLINK:
		return write_segments(s, "blink_segments", pic->blink_segments, pic->steady) ?:
		       write_attr(s, "blink_rate", "%s", display_blink_names[pic->blink_rate]);
	default:
		return write_attr(s, "lamp_test", "%d", pic->lamp_test);
	}
}

static int sysfs_sync(struct chip *chip)
{
	return write_attr(to_sysfs(chip), "blink_sync", "1");
}

static int sysfs_message(struct chip *chip, const char *text, unsigned int step_ms)
{
	int ret = step_ms ? write_attr(to_sysfs(chip), "scroll_step_ms", "%u", step_ms) : 0;

	return ret ?: write_attr(to_sysfs(chip), "message", "%s\n", text);
}

static ssize_t write_owner(void *data)
{
	struct sysfs_chip *s = data;

	return write_attr(s, "owner", "%s\n", s->owner);
}

static int sysfs_claim(struct chip *chip, const char *owner)
{
	struct sysfs_chip *s = to_sysfs(chip);
	int ret;

	if (faccessat(s->dir, "owner", F_OK, 0))
		return ctx_error(chip->ctx, -EOPNOTSUPP,
				 "the max6951 driver that is loaded is older than this program: load the modules of the same release");

	if (!owner)
		return refuse_if_owned(s);

	s->owner = owner;
	ret = keeper_call(&s->keeper, write_owner, s);

	return ret == -ENOMEM ? ctx_no_memory(chip->ctx) : ret;
}

static int sysfs_refresh(struct chip *chip)
{
	enum { DIGITS, FONT, SEGMENTS, BLINK_RATE, BRIGHTNESS, LAMP_TEST, ATTRS };
	static const char * const attrs[ATTRS] = {
		"num_chars", "map_seg7", "segments", "blink_rate", "brightness", "lamp_test",
	};
	struct max6951_picture *pic = &chip->picture;
	struct sysfs_chip *s = to_sysfs(chip);
	char value[ATTRS][VALUE_SIZE], *text = value[SEGMENTS];

	for (int i = 0; i < ATTRS; i++) {
		int ret = read_attr(s, attrs[i], value[i]);

		if (ret)
			return ret;
	}

	chip->digits = clamp(atoi(value[DIGITS]), 0, MAX6951_DIGITS);
	memcpy(&chip->font, value[FONT], sizeof(chip->font));

	for (unsigned int i = 0; i < chip->digits; i++)
		pic->segments[i] = strtoul(text, &text, 16);

	value[BLINK_RATE][strcspn(value[BLINK_RATE], "\n")] = '\0';
	for (int i = 0; display_blink_names[i]; i++)
		if (!strcmp(value[BLINK_RATE], display_blink_names[i]))
			pic->blink_rate = i;

	pic->brightness = atoi(value[BRIGHTNESS]);
	pic->lamp_test = atoi(value[LAMP_TEST]);

	return 0;
}

static void sysfs_close(struct chip *chip)
{
	struct sysfs_chip *s = to_sysfs(chip);

	keeper_end(&s->keeper);
	if (s->dir >= 0)
		close(s->dir);
	free(s);
}

static const struct chip_ops sysfs_ops = {
	.apply = sysfs_apply,
	.sync = sysfs_sync,
	.refresh = sysfs_refresh,
	.message = sysfs_message,
	.claim = sysfs_claim,
	.close = sysfs_close,
};

int chip_list(struct context *ctx, struct string_list *names, struct kept_text **kept)
{
	glob_t found;
	int ret = 0;

	names->count = 0;
	if (glob("/sys/bus/spi/drivers/max6951/spi*/leds/*/num_chars", 0, NULL, &found))
		return 0;

	for (size_t i = 0; !ret && i < min(found.gl_pathc, (size_t)STRING_LIST_MAX); i++) {
		*strrchr(found.gl_pathv[i], '/') = '\0';
		names->item[i] = kept_add(kept, basename(found.gl_pathv[i]));
		if (names->item[i])
			names->count++;
		else
			ret = ctx_no_memory(ctx);
	}
	globfree(&found);

	return ret;
}

static int refuse_unknown_name(struct context *ctx, const char *name)
{
	struct kept_text *kept = NULL;
	struct string_list names;
	int ret;

	ret = chip_list(ctx, &names, &kept);
	for (unsigned int i = 0; i < names.count; i++)
		ctx_warn(ctx, OPTO_WARNING_DEVICE, "there is a display called %s", names.item[i]);
	kept_free(kept);
	if (ret)
		return ret;

	if (!names.count)
		return diagnose_no_device(ctx, "display", "max6951");

	return ctx_error(ctx, -ENODEV, "no display is called '%s'", name);
}

int chip_open_sysfs(struct context *ctx, const char *name, struct chip **result)
{
	struct sysfs_chip *s;

	s = calloc(1, sizeof(*s));
	if (!s)
		return ctx_no_memory(ctx);

	s->chip = (struct chip) { .ctx = ctx, .ops = &sysfs_ops, .name = name };
	*result = &s->chip;

	snprintf(s->path, sizeof(s->path), "%s%s", strchr(name, '/') ? "" : "/sys/class/leds/",
		 name);
	s->dir = open(s->path, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (s->dir < 0 || faccessat(s->dir, "blink_segments", F_OK, 0))
		return refuse_unknown_name(ctx, name);

	return sysfs_refresh(&s->chip);
}
