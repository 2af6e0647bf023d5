/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The way from the host's SCK pin through the FPGA to the host's MISO register. MOSI needs no
 * such model: it travels beside SCK, and keeps its half period of set-up and of hold.
 */
#ifndef SIM_ULX3S_MISO_H
#define SIM_ULX3S_MISO_H

#include <opto/types.h>

/* More edges than this are never under way at once. */
#define MISO_EDGES	16

struct miso {
	/* When the host made each of the last edges of SCK, and the level that it led to */
	struct { s64 time; bool level; } edge[MISO_EDGES];
	unsigned int newest;
	unsigned int seed;
};

/* The line has had @level for long. */
void miso_rest(struct miso *miso, bool level);
/* The FPGA has answered the host's edge at @time with @level. */
void miso_launch(struct miso *miso, s64 time, bool level);
/* Return: what the host takes at @time, if its wires add @wire_ps there and back. */
bool miso_sample(struct miso *miso, s64 time, s64 wire_ps);

#endif
