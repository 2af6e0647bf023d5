/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The host's end of the SPI link to an FPGA core.
 *
 * A command that the wires garble is sent again. It gives -EIO if that does not help, and
 * -ECONNRESET if the FPGA has been reset since the link was opened.
 */
#ifndef OPTO_CAPTURE_LINK_H
#define OPTO_CAPTURE_LINK_H

#include <linux/mutex.h>
#include <linux/spi/spi.h>

#include <opto/link.h>

/**
 * struct opto_link - the link to one FPGA
 * @spi: its device
 * @regmap: its core's registers
 * @longest_block: the most bytes that one exchange may fetch
 * @lock: is held through an exchange, and guards all members below
 * @block: how many bytes the next exchange may fetch; fewer on a noisy link
 * @tag: of the last command
 * @tx: a command
 * @rx: all that follows it
 */
struct opto_link {
	struct spi_device *spi;
	struct regmap *regmap;
	u32 longest_block;

	struct mutex lock; /* see above */
	u32 block;
	u8 tag;
	u8 *tx;
	u8 *rx;
};

int devm_opto_link_init(struct opto_link *link, struct spi_device *spi);
int opto_link_open(struct opto_link *link, u32 *clock_hz);
int opto_link_fetch(struct opto_link *link, u32 position, u32 most, void *to);
int opto_link_acknowledge(struct opto_link *link, u32 position, u32 *head);

#endif
