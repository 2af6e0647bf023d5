// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli/library.h>

#include "bench.h"

/* Two simulated seconds at 40 MHz */
#define PATIENCE_TICKS	80000000
#define BLOCK		4096

static ssize_t fill(struct frame_reader *reader, u8 *data, size_t size)
{
	struct bench *b = container_of(reader, struct bench, reader);
	struct rig *rig = b->rig;
	u64 block[BLOCK / sizeof(u64)];

	rig->out = block;
	rig->out_end = block + min(size, sizeof(block)) / sizeof(*block);
	rig_run(rig, PATIENCE_TICKS);
	size = (rig->out - block) * sizeof(*block);
	memcpy(data, block, size);

	rig->out = NULL;
	rig->out_end = NULL;
	rig_run(rig, b->pause_ticks);

	return reader->damaged || reader->skipped_bytes ? 0 : size;
}

void bench_table(struct bench *b, const char *text)
{
	struct kai29050_clocks clocks;
	struct kai29050_table table;
	const char *problem;
	unsigned int line;

	problem = kai29050_parse_clocks(text, strlen(text), &clocks, &line) ?:
		  kai29050_doubt_clocks(&clocks);
	if (problem)
		die("%s:\n%s", problem, text);

	kai29050_compile_clocks(&clocks, b->edge_ns, b->set, &table);
	memcpy(b->table, table.words, sizeof(b->table));
	b->set[KAI29050_SET_STEPS] = table.steps;
}

void bench_edges(struct bench *b, u32 edge_ns)
{
	b->edge_ns = edge_ns;
	b->set[KAI29050_SET_EDGE_TICKS] = opto_ns_to_ticks_up(b->set, edge_ns);
	bench_table(b, KAI29050_FORWARD_CLOCKS);
}

void bench_clock(struct bench *b, u32 hz)
{
	opto_set_clock(b->set, hz);
	b->rig->model->tick_ns = 1e9 / hz;

	if (b->reader.sensor == OPTO_SENSOR_KAI29050)
		bench_edges(b, b->edge_ns);
}

struct bench *bench_create(int sensor)
{
	struct bench *b = xcalloc(1, sizeof(*b));

	b->rig = rig_create(sensor);
	b->duty_percent = 50;
	b->edge_ns = KAI29050_DEFAULT_EDGE_NS;
	b->board_latches = MLX75024_LATCH_SLEW_2X;

	if (sensor == OPTO_SENSOR_MLX75024) {
		b->reader = raw_reader(tool_context());
		mlx75024_defaults(b->want);
		b->set[OPTO_SET_ADC_BITS] = 12;
		b->set[MLX75024_SET_FULL_SCALE_MV] = 2000;
	} else {
		b->reader = image_reader(tool_context());
		kai29050_defaults(b->want);
		b->set[OPTO_SET_ADC_BITS] = 14;
		b->set[KAI29050_SET_STROBES] = 0x4004;
		b->set[KAI29050_SET_RESET_GATE] = KAI29050_DEFAULT_RESET_GATE;
	}
	b->set[OPTO_SET_ADC_CLOCK] = OPTO_DEFAULT_ADC_CLOCK;
	b->reader.name = "the core";
	b->reader.fill = fill;
	bench_clock(b, OPTO_MAX_CLOCK_HZ);

	return b;
}

void bench_destroy(struct bench *b)
{
	rig_destroy(b->rig);
	frames_close(&b->reader);
	free(b);
}

void bench_resolve(struct bench *b)
{
	b->set[OPTO_SET_ADC_LATENCY] = b->rig->adc_latency;

	if (b->reader.sensor == OPTO_SENSOR_KAI29050) {
		kai29050_resolve(b->want, b->table, b->achieved, b->set);
		return;
	}

	b->set[MLX75024_SET_LATCHES] = b->board_latches;
	if (!mlx75024_resolve(b->want, b->duty_percent, b->achieved, b->set))
		die("the settings exceed the duty");
}

static void command(struct bench *b, u16 address, u32 value, u32 status)
{
	u64 give_up = b->rig->model->now + PATIENCE_TICKS;

	rig_write(b->rig, address, value);
	while (rig_read(b->rig, OPTO_REG_STATUS) != status)
		if (b->rig->model->now > give_up)
			die("the core does not reach the status %#x", status);
}

static void write_settings(struct bench *b)
{
	for (int i = 0; i < OPTO_NUM_SETTINGS; i++)
		rig_write(b->rig, OPTO_REG_SETTINGS + 4 * i, b->set[i]);
}

void bench_start(struct bench *b)
{
	b->reader.good = 0;
	b->rig->model->powered = true;
	for (int i = 0; i < OPTO_TABLE_WORDS; i++)
		rig_write(b->rig, OPTO_REG_TABLE + 4 * i, b->table[i]);
	write_settings(b);
	command(b, OPTO_REG_CONTROL, OPTO_CONTROL_RUN, OPTO_STATUS_RUNNING);
}

void bench_update(struct bench *b)
{
	command(b, OPTO_REG_HOLD, 1, OPTO_STATUS_RUNNING | OPTO_STATUS_HELD);
	write_settings(b);
	command(b, OPTO_REG_HOLD, 0, OPTO_STATUS_RUNNING);
}

u64 bench_stop(struct bench *b)
{
	u64 before = b->rig->model->now;

	command(b, OPTO_REG_CONTROL, 0, 0);
	b->rig->model->powered = false;

	return b->rig->model->now - before;
}

const struct frame *bench_frame(struct bench *b)
{
	if (!or_die(frames_next(&b->reader, &b->frame)))
		return NULL;

	return frames_lost(&b->reader) || b->reader.skipped_bytes ? NULL : &b->frame;
}
