/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A ULX3S's SDRAM as its pins show it: 4 banks of 8192 rows of 512 words. Each time is
 * the worst of the chips that the board has been sold with. Times are in picoseconds.
 */
#ifndef SIM_ULX3S_SDRAM_H
#define SIM_ULX3S_SDRAM_H

#include "../model.h"
#include "fpga.h"

#define SDRAM_BANKS	4
#define SDRAM_ROWS	8192
#define SDRAM_COLUMNS	512
#define SDRAM_MAX_READS	8

/* CS, RAS, CAS and WE. With CS high, the chip does nothing. */
enum sdram_command {
	SDRAM_SET_MODE, SDRAM_REFRESH, SDRAM_PRECHARGE, SDRAM_ACTIVATE,
	SDRAM_WRITE, SDRAM_READ, SDRAM_STOP_BURST, SDRAM_NOP,
};

struct sdram_bank {
	bool open;
	u16 row;
	s64 activated_at, precharged_at, written_at;
};

struct sdram {
	/* Counts the violations */
	struct model *model;
	u16 (*words)[SDRAM_ROWS][SDRAM_COLUMNS];

	s64 now, period, last_edge, powered_at, activated_at, refreshed_at, mode_set_at;
	bool precharged;
	unsigned int cas_latency;
	u64 refreshes;
	s64 row_refreshed_at[SDRAM_ROWS];
	struct sdram_bank bank[SDRAM_BANKS];

	/* The last words read, each with the edge from which the chip puts it out */
	struct { s64 edge; u16 word; } read[SDRAM_MAX_READS];
	unsigned int reads;
	/* A fault: unless this is 0, a bit flips in the word that is written so many from now. */
	u32 spoil_in;
};

void sdram_init(struct sdram *sdram, struct model *model);
void sdram_release(struct sdram *sdram);
/* The clock starts anew at @now, so the chip must be initialised again. */
void sdram_restart(struct sdram *sdram, s64 now);
/* The chip's clock rises at @now. */
void sdram_clock(struct sdram *sdram, const struct sdram_pins *pins, s64 now);
/* Return: the data pins at the time @when; noise unless a word is valid then. */
u16 sdram_output(struct sdram *sdram, s64 when);

#endif
