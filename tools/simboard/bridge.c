// SPDX-License-Identifier: GPL-2.0-only
/*
 * bridge RAM-FILE
 *
 * Runs the FPGA cores beside QEMU, in the guest's RAM: it mirrors each core's
 * registers, and writes its stream where the board's DMA engine says.
 */

#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <gateware/sim/rig.h>
#include <opto/frame.h>

#include "board/mailbox.h"

#define TICKS_A_POLL	2000
#define IDLE_US		2000
/* Time that passes on a real board before anyone can start a core */
#define WARM_UP_TICKS	250000

#define load(p)		__atomic_load_n(p, __ATOMIC_ACQUIRE)
#define store(p, v)	__atomic_store_n(p, v, __ATOMIC_RELEASE)

struct bridge {
	struct rig *rig;
	u32 *page;
	struct sim_mailbox *box;
	bool core_1_0;
	/* What the core has been told */
	u32 written[SIM_MAILBOX_OFFSET / 4];
};

static u8 *ram;
static size_t ram_size;

static void forward(struct bridge *b, u16 address, u32 value)
{
	/* A write that the core refuses, as to a table in use, is tried again in the next round. */
	if (b->written[address / 4] != value && !rig_write(b->rig, address, value))
		b->written[address / 4] = value;
}

static void follow_bitstream(struct bridge *b)
{
	bool core_1_0 = load(&b->box->core_1_0);

	if (core_1_0 == b->core_1_0)
		return;

	b->core_1_0 = core_1_0;
	rig_load(b->rig, core_1_0);
	memset(b->written, 0, sizeof(b->written));
	store(&b->page[OPTO_REG_CONTROL / 4], 0);
}

/* A core that fails safe clears CONTROL. The page follows, unless the CPU has just written. */
static void mirror_control(struct bridge *b)
{
	u32 *written = &b->written[OPTO_REG_CONTROL / 4], expected = *written;

	if (!expected || rig_read(b->rig, OPTO_REG_CONTROL))
		return;

	__atomic_compare_exchange_n(&b->page[OPTO_REG_CONTROL / 4], &expected, 0, false,
				    __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
	*written = 0;
}

/* Return: whether the core has anything to do. */
static bool mirror_registers(struct bridge *b)
{
	/* First, so that whatever the CPU wrote before it is seen too */
	u32 control = load(&b->page[OPTO_REG_CONTROL / 4]), status;

	b->rig->model->powered = load(&b->box->powered);
	b->rig->core->pins.clock_lost = !!load(&b->box->clock_lost);
	for (u16 at = OPTO_REG_SETTINGS; at < OPTO_REG_TABLE + 4 * OPTO_TABLE_WORDS; at += 4)
		forward(b, at, load(&b->page[at / 4]));
	forward(b, OPTO_REG_CONTROL, control);
	mirror_control(b);

	status = rig_read(b->rig, OPTO_REG_STATUS);
	store(&b->page[OPTO_REG_ID / 4], rig_read(b->rig, OPTO_REG_ID) ^ load(&b->box->wrong_id));
	store(&b->page[OPTO_REG_VERSION / 4],
	      rig_read(b->rig, OPTO_REG_VERSION) ^ load(&b->box->wrong_version));
	store(&b->page[OPTO_REG_LIMIT / 4], rig_read(b->rig, OPTO_REG_LIMIT));
	store(&b->page[OPTO_REG_STATUS / 4], status);

	return control || status;
}

static void serve_dma(struct bridge *b)
{
	struct sim_mailbox *box = b->box;
	u32 aborts = load(&box->aborts), address, bytes;
	struct rig *rig = b->rig;

	if (aborts != box->aborts_done) {
		rig->out = NULL;
		rig->out_end = NULL;
		store(&box->completed, load(&box->submitted));
		store(&box->aborts_done, aborts);
	}

	if (rig->out && rig->out == rig->out_end) {
		rig->out = NULL;
		rig->out_end = NULL;
		store(&box->completed, box->completed + 1);
	}

	if (rig->out || box->completed == load(&box->submitted))
		return;

	address = box->slot[box->completed % SIM_DMA_SLOTS].address - SIM_RAM_BASE;
	bytes = box->slot[box->completed % SIM_DMA_SLOTS].bytes;
	if ((u64)address + bytes > ram_size)
		errx(EXIT_FAILURE, "DMA outside the board's RAM");
	rig->out = (u64 *)(ram + address);
	rig->out_end = rig->out + bytes / sizeof(u64);
}

static void *serve(void *data)
{
	struct bridge *b = data;
	struct model *model = b->rig->model;

	rig_run(b->rig, WARM_UP_TICKS);

	for (;;) {
		bool busy;

		follow_bitstream(b);
		busy = !load(&b->box->stuck) && mirror_registers(b);

		serve_dma(b);
		if (busy)
			rig_run(b->rig, TICKS_A_POLL);
		serve_dma(b);

		if (model->violations != b->box->violations) {
			memcpy(b->box->last_violation, model->last_violation, MODEL_MESSAGE_SIZE);
			store(&b->box->violations, model->violations);
		}

		/* A core that has nowhere to write would only take the guest's CPU. */
		if (!busy)
			usleep(IDLE_US);
		else if (!b->rig->out && b->rig->core->bus.tvalid)
			usleep(50);
	}

	return NULL;
}

int main(int argc, char **argv)
{
	static struct bridge bridges[SIM_NUM_CORES];
	int fd = argc == 2 ? open(argv[1], O_RDWR) : -1;
	pthread_t thread;
	struct stat st;

	if (fd < 0 || fstat(fd, &st))
		err(EXIT_FAILURE, "cannot open the board's RAM");
	ram_size = st.st_size;
	ram = mmap(NULL, ram_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (ram == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map the board's RAM");

	for (int i = 0; i < SIM_NUM_CORES; i++) {
		struct bridge *b = &bridges[i];

		b->rig = rig_create(OPTO_SENSOR_MLX75024 + i);
		b->page = (u32 *)(ram + SIM_FPGA_BASE - SIM_RAM_BASE + i * SIM_FPGA_STRIDE);
		b->box = (struct sim_mailbox *)(b->page + SIM_MAILBOX_OFFSET / 4);
		b->rig->model->knobs = memcpy(b->box->knob, b->rig->model->knobs,
					      sizeof(b->box->knob));
		mirror_registers(b);

		errno = pthread_create(&thread, NULL, serve, b);
		if (errno)
			err(EXIT_FAILURE, "cannot start a thread");
	}

	/* The board may boot now. */
	puts("ready");
	fclose(stdout);
	pause();

	return EXIT_SUCCESS;
}
