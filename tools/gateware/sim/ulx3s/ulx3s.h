/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A ULX3S with a camera's whole design, its SDRAM, its ADCs and its sensor, as a host sees
 * it: five wires. Time goes by slots, which are eighths of the sensor's clock.
 */
#ifndef SIM_ULX3S_H
#define SIM_ULX3S_H

#include "adc.h"
#include "miso.h"
#include "sdram.h"

#define ULX3S_PS_PER_US	1000000LL

struct ulx3s {
	int sensor;
	struct model *model;
	/* NULL while the FPGA is not configured */
	struct fpga *fpga;
	struct sdram sdram;
	struct adcs adcs;
	/* The sensor's pins in the last tick */
	struct pins pins;
	/* The sensor's pins are driven: the core is running. */
	bool driven;
	/* From the FPGA's clock through its pads to the SDRAM, and back to its registers */
	s64 round_trip_ps;
	/* What the host's SPI wires take beyond short ones, there and back */
	s64 wire_ps;
	struct miso miso;
	/* The host pauses for so long after each word of so many bits. */
	s64 word_gap_ps;
	u32 word_bits;
	bool clock_lost;
	/* The data-ready line, and how often it has risen */
	bool data_ready;
	u32 ready_rises;

	/* The time, that of the bus clock's next edge and of SCK's last fall, in picoseconds */
	s64 now, next_bus_edge, last_fall, slot_ps;
	u64 slot;
	/* The tick so far */
	u64 slots;
	u32 levels;
};

/* Configured, with the sensor unpowered. @sensor is an OPTO_SENSOR_ value. */
struct ulx3s *ulx3s_create(int sensor);
void ulx3s_destroy(struct ulx3s *u);
/* Clear the FPGA, and configure it anew with the design for @sensor, unless that is 0. */
void ulx3s_load(struct ulx3s *u, int sensor);
/* The PLL loses its lock, and its outputs stop; or it locks again. */
void ulx3s_lose_clock(struct ulx3s *u, bool lost);
void ulx3s_run(struct ulx3s *u, s64 ps);

void ulx3s_select(struct ulx3s *u, bool selected);
/* Shift @bits in SPI mode 0. */
void ulx3s_shift(struct ulx3s *u, const u8 *mosi, u8 *miso, size_t bits, u32 hz);

#endif
