/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The wires of the SPI link: single exchanges, and the clock at which they work.
 */
#ifndef OPTO_CAPTURE_WIRE_H
#define OPTO_CAPTURE_WIRE_H

#include <linux/sizes.h>
#include <linux/spi/spi.h>

#include <opto/link.h>

#define OPTO_WIRE_MIN_HZ		1000000
#define OPTO_WIRE_SHORTEST_BLOCK	64
/* A longer block would gain under a per cent, and hold up every other user of the bus. */
#define OPTO_WIRE_LONGEST_BLOCK		SZ_32K

/**
 * struct opto_wire - the wires to one FPGA
 * @spi: its device, whose speed is the limit of @hz
 * @hz: the clock that exchanges ask for
 * @effective_hz: that of the last exchange, or 0 if the controller does not tell
 * @reported_hz: the clock that the log has last named
 * @tag: of the last command
 * @tx: a command, and zeros to the end of the reply
 * @rx: what comes meanwhile
 * @pattern: a block for the test pattern
 */
struct opto_wire {
	struct spi_device *spi;
	u32 hz;
	u32 effective_hz;
	u32 reported_hz;
	u8 tag;
	u8 *tx;
	u8 *rx;
	u8 *pattern;
};

/* capture-wire.c */
int devm_opto_wire_init(struct opto_wire *wire, struct spi_device *spi);
u8 *devm_opto_wire_alloc_block(struct opto_wire *wire);
u32 opto_wire_longest_block(struct opto_wire *wire);
int opto_wire_exchange(struct opto_wire *wire, struct opto_link_command *command,
		       struct opto_link_reply *reply, u8 *block);

/* capture-training.c */
void opto_wire_train(struct opto_wire *wire, unsigned int caution);

#endif
