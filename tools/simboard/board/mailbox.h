/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The reserved RAM through which the board meets the host process that runs
 * the FPGA cores. Each core has a page that mirrors its registers, and after it
 * a page with this structure. On SPI, it has a struct sim_wires further on.
 */
#ifndef SIM_MAILBOX_H
#define SIM_MAILBOX_H

#define SIM_RAM_BASE		0x40000000
#define SIM_FPGA_BASE		0x60000000
#define SIM_FPGA_STRIDE		0x10000
#define SIM_MAILBOX_OFFSET	0x1000
#define SIM_WIRES_OFFSET	0x100000
#define SIM_WIRE_BYTES		0x10000
#define SIM_NUM_CORES		2
#define SIM_DMA_SLOTS		4
#define SIM_NUM_KNOBS		32

/* The host pauses for @idle_ns before it, and for @word_gap_ns after each word. */
struct sim_message {
	u32 bytes, hz, idle_ns;
	u32 word_bits, word_gap_ns;
};

struct sim_mailbox {
	/* The board writes these. */
	struct { u32 address, bytes; } slot[SIM_DMA_SLOTS];
	u32 submitted;
	u32 aborts;
	u32 powered;
	/* Faults: the registers are no longer mirrored; ID and VERSION have these bits flipped */
	u32 stuck, wrong_id, wrong_version;
	/* The level of the core's clock_lost input */
	u32 clock_lost;
	/* An SPI message, which a new count of @messages submits */
	struct sim_message message;
	u32 messages;
	/* On SPI, time passes for the FPGA only in messages and in their idle_ns. */
	u32 lock_step;
	/* On SPI, the FPGA has no design, or the other camera's. */
	u32 unloaded, other_design;
	/* What the SPI wires take beyond short ones, there and back */
	u32 wire_ns;

	/* The host writes these. */
	u32 completed;
	u32 aborts_done;
	u32 messages_done;
	u32 ready_rises;
	u32 time_us;
	/* All the idle time that has been skipped; it wraps round. */
	u32 skipped_us;
	u32 violations;
	char last_violation[128];

	/* The board sets this, and the host loads the FPGA anew after so many more SPI bytes. */
	u32 reload;
	/* The board sets this, and the host spoils the SDRAM's word so many from now. */
	u32 sdram_error;

	/* The host names them, and either side may change a value. */
	struct { char name[28]; u32 value; } knob[SIM_NUM_KNOBS];
};

struct sim_wires {
	u8 mosi[SIM_WIRE_BYTES];
	u8 miso[SIM_WIRE_BYTES];
};

#endif
