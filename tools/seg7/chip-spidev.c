// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip with no module. It cannot be read, so its picture is kept between
 * commands in a file that lasts until the next boot.
 */

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/library.h>
#include <lib/opto/spidev.h>

#include "display.h"

struct spidev_chip {
	struct chip chip;
	struct spidev spi;
	struct max6951_layout layout;
	u32 hz;
	int memory;
	struct max6951_regs regs;
	s64 refresh_due;
};

static void send_word(struct spidev_chip *s, u16 word)
{
	u8 bytes[] = { word >> 8, word & 0xff };

	if (!spidev_transfer(&s->spi, bytes, NULL, sizeof(bytes), s->hz))
		die("transfer on %s failed: %m", s->spi.path);
}

static void spidev_apply(struct chip *chip, enum part part)
{
	struct spidev_chip *s = container_of(chip, struct spidev_chip, chip);
	struct max6951_regs want = max6951_render(&s->layout, &chip->picture);
	bool refresh = monotonic_ns() >= s->refresh_due;
	u16 words[MAX6951_MAX_WORDS];
	unsigned int count = max6951_plan(refresh ? NULL : &s->regs, &want, words);

	for (unsigned int i = 0; i < count; i++)
		send_word(s, words[i]);

	s->regs = want;
	if (refresh)
		s->refresh_due = monotonic_ns() + MAX6951_DEFAULT_REFRESH_MS * NSEC_PER_MSEC;

	if (s->memory >= 0 && pwrite(s->memory, &chip->picture, sizeof(chip->picture), 0) < 0)
		die("cannot remember the picture of %s: %m", s->spi.path);
}

static void spidev_sync(struct chip *chip)
{
	struct spidev_chip *s = container_of(chip, struct spidev_chip, chip);

	send_word(s, MAX6951_REG_CONFIG << 8 | s->regs.config | MAX6951_CONFIG_SYNC);
}

static void recall_picture(struct spidev_chip *s)
{
	char *path = xasprintf("%s/seg7-v1-%s", getenv("XDG_RUNTIME_DIR") ?: "/run",
			       basename(s->spi.path));
	struct max6951_picture pic;

	s->memory = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (s->memory < 0)
		warning("cannot open %s: %m; each command will start from a blank display", path);
	free(path);

	if (read(s->memory, &pic, sizeof(pic)) == sizeof(pic) &&
	    pic.brightness <= MAX6951_MAX_BRIGHTNESS && pic.blink_rate <= MAX6951_BLINK_FAST)
		s->chip.picture = pic;
}

struct chip *spidev_chip_open(const char *path, const struct max6951_layout *layout, u32 hz)
{
	static const SEG7_DEFAULT_MAP(font);
	struct spidev_chip *s = xcalloc(1, sizeof(*s));

	s->chip = (struct chip) {
		.digits = layout->num_digits,
		.picture.brightness = MAX6951_DEFAULT_BRIGHTNESS,
		.font = font,
		.apply = spidev_apply,
		.sync = spidev_sync,
	};
	s->layout = *layout;
	s->hz = hz;

	or_die(spidev_open(tool_context(), &s->spi, path, SPI_MODE_0));
	recall_picture(s);

	return &s->chip;
}
