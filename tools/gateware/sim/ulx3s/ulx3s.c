// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <opto/frame.h>

#include "ulx3s.h"
#include "wiring.h"

#define SLOTS_A_TICK		8
#define BUS_HALF_PERIOD_PS	5000
#define USUAL_ROUND_TRIP_PS	5000
/* The slot of the sensor's clock in which the pads begin a tick */
#define FIRST_PAD_SLOT		2
#define ADC_CLOCK_PIN		0x01
/* Around each edge of chip select */
#define SELECT_MARGIN_PS	20000
#define LOCK_PS			100000

/* The sensor's model sees a tick at once, when its last slot is on the pads. */
static void end_tick(struct ulx3s *u, bool driven)
{
	struct model *model = u->model;

	/* A tick that the fail-safe has cut short counts as low throughout. */
	if (!driven) {
		u->slots = 0;
		u->levels = 0;
	}

	if (u->sensor == OPTO_SENSOR_MLX75024)
		mlx75024_wiring(u->slots, u->levels, &u->pins);
	else
		kai29050_wiring(u->slots, u->levels, &u->pins);

	u->pins.armed = u->fpga && u->fpga->armed;

	model->now++;
	u->adcs.inputs = model->tick(model, &u->pins);
	u->driven = driven;
}

static void follow_sensor_pads(struct ulx3s *u, u8 patterns, u32 levels)
{
	unsigned int slot = (u->slot - FIRST_PAD_SLOT) % SLOTS_A_TICK;
	bool driven = patterns || levels;

	adcs_clock(&u->adcs, patterns & ADC_CLOCK_PIN, u->now);

	if (!slot)
		u->levels = levels;
	else if (driven && levels != u->levels)
		violation(u->model, "a pin changes within a tick");

	u->slots = u->slots >> 8 | (u64)patterns << 56;
	if (slot == SLOTS_A_TICK - 1)
		end_tick(u, driven);
}

/* An edge of the bus's clock comes in the first slot that is due, but has its own time. */
static void clock_fpga(struct ulx3s *u)
{
	struct fpga *fpga = u->fpga;
	bool sdram_clock_was_high = fpga->sdram.clk;
	s64 bus_edge = u->next_bus_edge;

	fpga->fast_clk = u->slot % 2 == 0;
	fpga->clk = u->slot % SLOTS_A_TICK < SLOTS_A_TICK / 2;
	fpga->trigger = u->pins.trigger;
	adcs_output(&u->adcs, u->now, fpga->adc);

	if (u->now >= bus_edge) {
		fpga->aclk = !fpga->aclk;
		u->next_bus_edge += BUS_HALF_PERIOD_PS;
		if (fpga->aclk)
			fpga->sdram_to_fpga = sdram_output(&u->sdram, bus_edge - u->round_trip_ps);
	}

	fpga->settle(fpga);

	if (fpga->sdram.clk && !sdram_clock_was_high)
		sdram_clock(&u->sdram, &fpga->sdram, bus_edge);
}

static void run_slot(struct ulx3s *u)
{
	struct fpga *fpga = u->fpga;

	u->slot++;
	u->now += u->slot_ps;

	/* The board's pull-downs hold the pins of an FPGA that has no design. */
	if (!fpga) {
		follow_sensor_pads(u, 0, 0);
		return;
	}

	if (u->clock_lost)
		fpga->settle(fpga);
	else
		clock_fpga(u);

	u->ready_rises += fpga->data_ready && !u->data_ready;
	u->data_ready = fpga->data_ready;
	follow_sensor_pads(u, fpga->patterns, fpga->levels);
}

static void run_until(struct ulx3s *u, s64 time)
{
	while (u->now < time)
		run_slot(u);
}

void ulx3s_run(struct ulx3s *u, s64 ps)
{
	run_until(u, u->now + ps);
}

/* A PLL's outputs run for a while before it has locked. */
static void start_clocks(struct ulx3s *u)
{
	u->next_bus_edge = u->now + u->slot_ps;
	sdram_restart(&u->sdram, u->now);
	ulx3s_run(u, LOCK_PS);
	u->fpga->locked = true;
}

void ulx3s_lose_clock(struct ulx3s *u, bool lost)
{
	if (lost == u->clock_lost)
		return;

	u->clock_lost = lost;
	if (u->fpga && lost)
		u->fpga->locked = false;
	else if (u->fpga)
		start_clocks(u);
}

void ulx3s_load(struct ulx3s *u, int sensor)
{
	if (u->fpga)
		u->fpga->destroy(u->fpga);
	u->fpga = NULL;
	u->data_ready = false;
	ulx3s_run(u, LOCK_PS);
	if (!sensor)
		return;

	u->fpga = sensor == OPTO_SENSOR_MLX75024 ? mlx75024_ulx3s_create() :
						   kai29050_ulx3s_create();
	u->fpga->cs_n = true;
	if (!u->clock_lost)
		start_clocks(u);
}

struct ulx3s *ulx3s_create(int sensor)
{
	struct ulx3s *u = calloc(1, sizeof(*u));

	if (sensor == OPTO_SENSOR_MLX75024) {
		u->model = mlx75024_model_create();
		u->model->tick_ns = 25;
	} else {
		u->model = kai29050_model_create();
		u->model->tick_ns = 40;
	}

	u->sensor = sensor;
	u->slot_ps = u->model->tick_ns * 1000 / SLOTS_A_TICK;
	u->round_trip_ps = USUAL_ROUND_TRIP_PS;
	sdram_init(&u->sdram, u->model);
	ulx3s_load(u, sensor);

	return u;
}

void ulx3s_destroy(struct ulx3s *u)
{
	ulx3s_load(u, 0);
	sdram_release(&u->sdram);
	model_destroy(u->model);
	free(u);
}

void ulx3s_select(struct ulx3s *u, bool selected)
{
	ulx3s_run(u, SELECT_MARGIN_PS);
	if (u->fpga)
		u->fpga->cs_n = !selected;
	ulx3s_run(u, SELECT_MARGIN_PS);
}

/* Return: the bit that the host takes at its rising edge; its pull-down gives 0 for none. */
static bool shift_bit(struct ulx3s *u, bool mosi, s64 rises_at, s64 falls_at)
{
	struct fpga *fpga = u->fpga;

	if (!fpga) {
		run_until(u, falls_at);
		return false;
	}

	fpga->mosi = mosi;
	run_until(u, rises_at);
	miso_launch(&u->miso, u->last_fall, fpga->miso);

	fpga->sck = true;
	run_until(u, falls_at);
	miso_launch(&u->miso, rises_at, fpga->miso);

	fpga->sck = false;
	u->last_fall = falls_at;

	return miso_sample(&u->miso, rises_at, u->wire_ps);
}

void ulx3s_shift(struct ulx3s *u, const u8 *mosi, u8 *miso, size_t bits, u32 hz)
{
	s64 half_period = ULX3S_PS_PER_US * 1000000 / 2 / hz, time = u->now;

	memset(miso, 0, DIV_ROUND_UP(bits, 8));
	miso_rest(&u->miso, u->fpga && u->fpga->miso);

	for (size_t i = 0; i < bits; i++) {
		u8 mask = 0x80 >> i % 8;

		if (shift_bit(u, mosi[i / 8] & mask, time + half_period, time + 2 * half_period))
			miso[i / 8] |= mask;

		time += 2 * half_period;
		if (u->word_gap_ps && (i + 1) % u->word_bits == 0)
			time += u->word_gap_ps;
	}
}
