/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The shipped Verilog, as Verilator compiles it, for C.
 */
#ifndef SIM_CORE_H
#define SIM_CORE_H

#include <stdbool.h>
#include <stdint.h>

#include "idle.h"

struct bus {
	/* To the core */
	uint16_t address;
	uint32_t wdata;
	uint8_t aresetn, wstrb, awvalid, wvalid, bready, arvalid, rready, tready;

	/* From it */
	uint8_t awready, wready, bvalid, bresp, arready, rvalid, tvalid;
	uint32_t rdata;
	uint64_t tdata;
};

struct mlx75024_pins {
	uint8_t row, column, latch_enable, pixelflush, core_reset, shutter, cs;
	uint8_t dmix0, dmix1, light;
};

struct kai29050_pins {
	struct { uint32_t h1s, h1b, h2s, h2b, h2sl, reset_gate; } h;
	struct { uint8_t bottom, top, fdg, sub; } v;
	uint8_t shp, shd, clamp, blank, line_sync, frame_sync, exposing;
};

struct pins {
	/* To the core */
	uint64_t adc;
	uint8_t trigger, clock_lost;

	/* From the core */
	uint8_t kill, armed, sync, adc_clock;
	struct mlx75024_pins tof;
	struct kai29050_pins ccd;
};

enum { EDGE_BUS = 1, EDGE_SENSOR = 2 };

struct core {
	struct bus bus;
	struct pins pins;
	struct idle_registers idle;
	/* Give the chosen clocks one rising edge, with the inputs as they are now. */
	void (*clock)(struct core *core, int edges);
	void (*destroy)(struct core *core);
};

#ifdef __cplusplus
extern "C" {
#endif

struct core *mlx75024_core_create(void);
struct core *kai29050_core_create(void);

#ifdef __cplusplus
}
#endif

#endif
