// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A chip with no module. It cannot be read, so its picture is kept between
 * programs in a file that lasts until the next boot.
 */

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/opto/base/clock.h>
#include <lib/opto/device/spidev.h>

#include "chip.h"

struct spidev_chip {
	struct chip chip;
	struct spidev spi;
	struct max6951_layout layout;
	u32 hz;
	int memory;
	struct max6951_regs regs;
	s64 refresh_due;
};

static struct spidev_chip *to_spidev(struct chip *chip)
{
	return container_of(chip, struct spidev_chip, chip);
}

static int send_word(struct spidev_chip *s, u16 word)
{
	u8 bytes[] = { word >> 8, word & 0xff };

	if (spidev_transfer(&s->spi, bytes, NULL, sizeof(bytes), s->hz))
		return 0;

	/* The registers are no longer known, so the next change writes them all. */
	s->refresh_due = 0;

	return ctx_errno(s->chip.ctx, "transfer on %s failed: %m", s->spi.path);
}

static int spidev_apply(struct chip *chip, enum part part)
{
	struct spidev_chip *s = to_spidev(chip);
	struct max6951_regs want = max6951_render(&s->layout, &chip->picture);
	bool refresh = monotonic_ns() >= s->refresh_due;
	u16 words[MAX6951_MAX_WORDS];
	unsigned int count = max6951_plan(refresh ? NULL : &s->regs, &want, words);

	for (unsigned int i = 0; i < count; i++) {
		int ret = send_word(s, words[i]);

		if (ret)
			return ret;
	}

	s->regs = want;
	if (refresh)
		s->refresh_due = monotonic_ns() + MAX6951_DEFAULT_REFRESH_MS * NSEC_PER_MSEC;

	if (s->memory >= 0 && pwrite(s->memory, &chip->picture, sizeof(chip->picture), 0) < 0)
		return ctx_errno(chip->ctx, "cannot remember the picture of %s: %m", s->spi.path);

	return 0;
}

static int spidev_sync(struct chip *chip)
{
	struct spidev_chip *s = to_spidev(chip);

	return send_word(s, MAX6951_REG_CONFIG << 8 | s->regs.config | MAX6951_CONFIG_SYNC);
}

static void spidev_chip_close(struct chip *chip)
{
	struct spidev_chip *s = to_spidev(chip);

	if (s->memory >= 0)
		close(s->memory);
	if (s->spi.fd >= 0)
		spidev_close(&s->spi);
	free(s);
}

static const struct chip_ops spidev_ops = {
	.apply = spidev_apply,
	.sync = spidev_sync,
	.close = spidev_chip_close,
};

static void recall_picture(struct spidev_chip *s)
{
	struct max6951_picture pic;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/seg7-v1-%s", getenv("XDG_RUNTIME_DIR") ?: "/run",
		 basename(s->spi.path));

	s->memory = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (s->memory < 0)
		ctx_warn(s->chip.ctx, OPTO_WARNING_DEVICE,
			 "cannot open %s: %m; each command will start from a blank display", path);

	if (read(s->memory, &pic, sizeof(pic)) == sizeof(pic) &&
	    pic.brightness <= MAX6951_MAX_BRIGHTNESS && pic.blink_rate <= MAX6951_BLINK_FAST)
		s->chip.picture = pic;
}

int chip_open_spidev(struct context *ctx, const char *path, const struct max6951_layout *layout,
		     u32 hz, struct chip **result)
{
	static const SEG7_DEFAULT_MAP(font);
	struct spidev_chip *s;
	int ret;

	s = malloc(sizeof(*s));
	if (!s)
		return ctx_no_memory(ctx);

	*s = (struct spidev_chip) {
		.chip = {
			.ctx = ctx,
			.ops = &spidev_ops,
			.name = path,
			.digits = layout->num_digits,
			.picture.brightness = MAX6951_DEFAULT_BRIGHTNESS,
			.font = font,
		},
		.spi.fd = -1,
		.layout = *layout,
		.hz = hz,
		.memory = -1,
	};
	*result = &s->chip;

	ret = spidev_open(ctx, &s->spi, path, SPI_MODE_0);
	if (ret)
		return ret;

	recall_picture(s);

	return 0;
}
