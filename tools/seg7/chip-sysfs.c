// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip through its driver.
 */

#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/library.h>
#include <lib/opto/diagnose.h>
#include <lib/opto/permission.h>

#include "display.h"

static const char * const rates[] = { MAX6951_BLINK_RATE_NAMES };

struct sysfs_chip {
	struct chip chip;
	const char *name, *path;
	int dir;
};

static struct sysfs_chip *to_sysfs(struct chip *chip)
{
	return container_of(chip, struct sysfs_chip, chip);
}

/* Return: the contents as a string, until the next call. */
static char *read_attr(struct sysfs_chip *s, const char *attr)
{
	int fd = openat(s->dir, attr, O_RDONLY);
	static char value[256];

	memset(value, 0, sizeof(value));
	if (fd < 0 || read(fd, value, sizeof(value) - 1) < 0)
		die("cannot read %s of %s: %m", attr, s->name);
	close(fd);

	return value;
}

static void refuse_if_owned(struct sysfs_chip *s)
{
	char *owner = read_attr(s, "owner");

	owner[strcspn(owner, "\n")] = '\0';
	if (*owner)
		die("%s is in use by another program: %s", s->name, owner);
}

static __printf(3, 4) void write_attr(struct sysfs_chip *s, const char *attr, const char *fmt, ...)
{
	int fd = openat(s->dir, attr, O_WRONLY), len, error;
	char value[SEG7_MAX_TEXT + 2];
	va_list args;

	va_start(args, fmt);
	len = vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	if (fd < 0 && errno == EACCES)
		die("cannot set %s of %s: permission denied; %s", attr, s->name,
		    permission_advice(xasprintf("%s/%s", s->path, attr), true,
				      (char[ADVICE_SIZE]) { }));

	error = fd < 0 || write(fd, value, len) < 0 ? errno : 0;
	if (error == EBUSY)
		refuse_if_owned(s);
	if (error)
		die("cannot set %s of %s: %s%s", attr, s->name, strerror(error),
		    error == EIO ? "; dmesg tells why" : "");

	close(fd);
}

static void write_segments(struct sysfs_chip *s, const char *attr, const u8 *segments, u8 steady)
{
	char text[3 * MAX6951_DIGITS + 1], *p = text;

	for (unsigned int i = 0; i < s->chip.digits; i++)
		p += steady & BIT(i) ? sprintf(p, "- ") : sprintf(p, "%02x ", segments[i]);

	if (s->chip.digits)
		write_attr(s, attr, "%s", text);
}

static void sysfs_apply(struct chip *chip, enum part part)
{
	const struct max6951_picture *pic = &chip->picture;
	struct sysfs_chip *s = to_sysfs(chip);

	switch (part) {
	case PART_SEGMENTS:
		write_segments(s, "segments", pic->segments, 0);
		break;
	case PART_BRIGHTNESS:
		write_attr(s, "brightness", "%u", pic->brightness);
		break;
	case PART_BLINK:
		write_segments(s, "blink_segments", pic->blink_segments, pic->steady);
		write_attr(s, "blink_rate", "%s", rates[pic->blink_rate]);
		break;
	case PART_LAMP_TEST:
		write_attr(s, "lamp_test", "%d", pic->lamp_test);
		break;
	}
}

static void sysfs_sync(struct chip *chip)
{
	write_attr(to_sysfs(chip), "blink_sync", "1");
}

static void sysfs_message(struct chip *chip, const char *text, unsigned int step_ms)
{
	if (step_ms)
		write_attr(to_sysfs(chip), "scroll_step_ms", "%u", step_ms);
	write_attr(to_sysfs(chip), "message", "%s\n", text);
}

static void sysfs_claim(struct chip *chip, const char *owner)
{
	struct sysfs_chip *s = to_sysfs(chip);

	if (faccessat(s->dir, "owner", F_OK, 0))
		die("the max6951 driver that is loaded is older than this program: load the modules of the same release");

	if (owner)
		write_attr(s, "owner", "%s\n", owner);
	else
		refuse_if_owned(s);
}

unsigned int sysfs_list(const char **names, unsigned int size)
{
	static glob_t found;

	if (glob("/sys/bus/spi/drivers/max6951/spi*/leds/*/num_chars", 0, NULL, &found))
		return 0;

	size = min(size, found.gl_pathc);
	for (unsigned int i = 0; i < size; i++)
		names[i] = basename(dirname(found.gl_pathv[i]));

	return size;
}

static __noreturn void no_such_display(const char *name)
{
	const char *names[MAX_CHIPS];
	unsigned int count = sysfs_list(names, MAX_CHIPS);

	if (!count)
		or_die(diagnose_no_device(tool_context(), "display", "max6951"));

	for (unsigned int i = 0; i < count; i++)
		warning("there is a display called %s", names[i]);
	die("no display is called '%s'", name);
}

struct chip *sysfs_open(const char *name)
{
	char *path = xasprintf("%s%s", strchr(name, '/') ? "" : "/sys/class/leds/", name), *text;
	struct sysfs_chip *s = xcalloc(1, sizeof(*s));
	struct max6951_picture *pic = &s->chip.picture;

	s->name = name;
	s->path = path;
	s->dir = open(path, O_PATH | O_DIRECTORY);
	if (s->dir < 0 || faccessat(s->dir, "blink_segments", F_OK, 0))
		no_such_display(name);

	s->chip.apply = sysfs_apply;
	s->chip.sync = sysfs_sync;
	s->chip.message = sysfs_message;
	s->chip.claim = sysfs_claim;
	s->chip.digits = clamp(atoi(read_attr(s, "num_chars")), 0, MAX6951_DIGITS);
	memcpy(&s->chip.font, read_attr(s, "map_seg7"), sizeof(s->chip.font));

	text = read_attr(s, "segments");
	for (unsigned int i = 0; i < s->chip.digits; i++)
		pic->segments[i] = strtoul(text, &text, 16);

	text = read_attr(s, "blink_rate");
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		if (!strncmp(text, rates[i], strlen(rates[i])))
			pic->blink_rate = i;

	pic->brightness = atoi(read_attr(s, "brightness"));
	pic->lamp_test = atoi(read_attr(s, "lamp_test"));

	return &s->chip;
}
