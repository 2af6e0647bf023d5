/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A whole ULX3S design, as Verilator compiles it, for C. ulx3s_socket.v describes the pins.
 */
#ifndef SIM_ULX3S_FPGA_H
#define SIM_ULX3S_FPGA_H

#include <stdint.h>

#include "../idle.h"

struct sdram_pins {
	uint8_t clk, cke, command, bank, dqm, fpga_drives;
	uint16_t address, from_fpga;
};

struct fpga {
	/* To the FPGA */
	uint8_t aclk, fast_clk, clk, locked;
	uint8_t sck, cs_n, mosi, trigger;
	uint16_t sdram_to_fpga, adc[2];

	/* From the FPGA */
	uint8_t miso, data_ready, armed, patterns;
	uint32_t levels;
	struct sdram_pins sdram;

	struct idle_registers idle;

	/* Let the design follow its inputs. */
	void (*settle)(struct fpga *fpga);
	void (*destroy)(struct fpga *fpga);
};

#ifdef __cplusplus
extern "C" {
#endif

struct fpga *mlx75024_ulx3s_create(void);
struct fpga *kai29050_ulx3s_create(void);

#ifdef __cplusplus
}
#endif

#endif
