/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From an analyser's bytes to transfers. Many exports do not show the chip select, so
 * the protocol has to tell where each transfer ends.
 */
#ifndef LINESCAN_SPLITTER_H
#define LINESCAN_SPLITTER_H

#include "transfer.h"

#define NO_MOSI		(-1)
/* A damaged read-out, the next exposure, and the intact read-out that shows where both end */
#define SPLITTER_BYTES	(2 * MLX75306_FRAME_MAX_LEN + MLX75306_CMD_LEN)

struct splitter {
	/* Set by the caller */
	const char *name;
	transfer_fn take;
	void *data;

	/* The bytes that are in no transfer yet */
	unsigned int count;
	u8 miso[SPLITTER_BYTES], mosi[SPLITTER_BYTES];
	unsigned long line[SPLITTER_BYTES];
	/* Bytes that have left since the chip select last moved, or since the start */
	u64 passed;
	/* A transfer is known to have started, so no later one is cut by the trace's start. */
	bool in_step;
};

/* @mosi can be NO_MOSI. */
void splitter_add(struct splitter *s, u8 miso, int mosi, unsigned long line);
/* The chip select has moved. */
void splitter_boundary(struct splitter *s);
void splitter_end(struct splitter *s);

#endif
