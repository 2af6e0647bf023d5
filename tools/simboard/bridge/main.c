// SPDX-License-Identifier: GPL-2.0-only
/*
 * bridge RAM-FILE dma|spi
 *
 * Runs the cameras' gateware beside QEMU, and meets the board in its RAM.
 */

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <opto/frame.h>

#include "bridge.h"

static u8 *map_ram(const char *name, size_t *size)
{
	int fd = open(name, O_RDWR);
	struct stat st;
	u8 *ram;

	if (fd < 0 || fstat(fd, &st))
		err(EXIT_FAILURE, "cannot open the board's RAM");

	*size = st.st_size;
	ram = mmap(NULL, *size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (ram == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map the board's RAM");

	return ram;
}

int main(int argc, char **argv)
{
	static struct camera cameras[SIM_NUM_CORES];
	u8 *ram, *reserved;
	size_t ram_size;

	if (argc != 3)
		errx(EXIT_FAILURE, "expected RAM-FILE dma|spi");

	ram = map_ram(argv[1], &ram_size);
	reserved = ram + SIM_FPGA_BASE - SIM_RAM_BASE;

	for (int i = 0; i < SIM_NUM_CORES; i++) {
		u8 *page = reserved + i * SIM_FPGA_STRIDE;

		cameras[i] = (struct camera) {
			.sensor = OPTO_SENSOR_MLX75024 + i,
			.ram = ram,
			.ram_size = ram_size,
			.page = (u32 *)page,
			.box = (struct sim_mailbox *)(page + SIM_MAILBOX_OFFSET),
			.wires = (struct sim_wires *)(reserved + SIM_WIRES_OFFSET) + i,
		};

		if (!strcmp(argv[2], "spi"))
			start_on_spi_bus(&cameras[i]);
		else
			start_on_dma_bus(&cameras[i]);
	}

	/* The board may boot now. */
	puts("ready");
	fclose(stdout);
	pause();

	return EXIT_SUCCESS;
}
