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

#include "capture-wire.h"

/**
 * struct opto_link - the link to one FPGA
 * @dev: its device
 * @regmap: its core's registers
 * @lock: is held through a command, and guards all members below
 * @wire: its wires
 * @block: how many bytes the next exchange may fetch; fewer on a noisy link
 * @failures: exchanges that have failed since the last good one
 * @trouble: rises with each command that takes several tries, and falls with the others
 * @setbacks: how often @trouble has called for a slower clock since the link was opened
 */
struct opto_link {
	struct device *dev;
	struct regmap *regmap;

	struct mutex lock; /* see above */
	struct opto_wire wire;
	u32 block;
	unsigned int failures;
	unsigned int trouble;
	unsigned int setbacks;
};

int devm_opto_link_init(struct opto_link *link, struct spi_device *spi);
int opto_link_open(struct opto_link *link, u32 *clock_hz);
int opto_link_fetch(struct opto_link *link, u32 position, u32 most, u8 *block);
int opto_link_acknowledge(struct opto_link *link, u32 position, u32 *head);

#endif
