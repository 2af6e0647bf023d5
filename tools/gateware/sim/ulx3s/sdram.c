// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "sdram.h"

#define NS		1000LL
#define T_CK		(7 * NS)
#define T_POWER_UP	(200000 * NS)
#define T_MRD		(14 * NS)
#define T_RCD		(21 * NS)
#define T_RP		(21 * NS)
#define T_RAS		(45 * NS)
#define T_RAS_MAX	(100000 * NS)
#define T_RC		(68 * NS)
#define T_RRD		(15 * NS)
#define T_WR		(15 * NS)
#define T_RFC		(70 * NS)
#define T_REF		(64000000 * NS)
/* From a clock's edge until a word is valid, until the last one ends, and until none is driven */
#define T_AC		5400
#define T_OH		2500
#define T_HZ		5400
#define FIRST_REFRESHES	8
#define ALL_BANKS	0x400
#define LONG_AGO	(-T_REF)

static void require(struct sdram *s, s64 since, s64 least, const char *what)
{
	if (s->now - since < least)
		require_time(s->model, (s->now - since) / 1e3, least / 1e3, what);
}

void sdram_init(struct sdram *s, struct model *model)
{
	s->model = model;
	s->words = calloc(SDRAM_BANKS, sizeof(*s->words));
	sdram_restart(s, 0);
}

void sdram_release(struct sdram *s)
{
	free(s->words);
}

void sdram_restart(struct sdram *s, s64 now)
{
	*s = (struct sdram) {
		.model = s->model, .words = s->words, .powered_at = now, .last_edge = LONG_AGO,
		.activated_at = LONG_AGO, .refreshed_at = LONG_AGO, .mode_set_at = LONG_AGO,
	};

	for (int row = 0; row < SDRAM_ROWS; row++)
		s->row_refreshed_at[row] = now;
	for (int i = 0; i < SDRAM_BANKS; i++)
		s->bank[i] = (struct sdram_bank) { false, 0, LONG_AGO, LONG_AGO, LONG_AGO };
	for (int i = 0; i < SDRAM_MAX_READS; i++)
		s->read[i].edge = LONG_AGO;
}

static void require_all_idle(struct sdram *s, const char *what)
{
	if (!s->precharged)
		violation(s->model, "SDRAM: %s before the first precharge", what);

	for (int i = 0; i < SDRAM_BANKS; i++) {
		if (s->bank[i].open)
			violation(s->model, "SDRAM: %s with a row open", what);
		require(s, s->bank[i].precharged_at, T_RP, "SDRAM: t_RP");
	}
}

static void set_mode(struct sdram *s, const struct sdram_pins *pins)
{
	require_all_idle(s, "a mode");
	if (pins->bank || pins->address != 0x030)
		violation(s->model, "SDRAM: the model has only bursts of 1 and a CAS latency of 3");

	s->cas_latency = 3;
	s->mode_set_at = s->now;
}

static void auto_refresh(struct sdram *s)
{
	require_all_idle(s, "a refresh");

	s->row_refreshed_at[s->refreshes++ % SDRAM_ROWS] = s->now;
	s->refreshed_at = s->now;
}

static void precharge(struct sdram *s, const struct sdram_pins *pins)
{
	bool all = pins->address & ALL_BANKS;

	for (int i = 0; i < SDRAM_BANKS; i++) {
		struct sdram_bank *bank = &s->bank[i];

		if (!all && i != pins->bank)
			continue;

		if (bank->open) {
			require(s, bank->activated_at, T_RAS, "SDRAM: t_RAS");
			require(s, bank->written_at, T_WR, "SDRAM: t_WR");
			if (s->now - bank->activated_at > T_RAS_MAX)
				violation(s->model, "SDRAM: a row was open for over 100 us");
		}
		bank->open = false;
		bank->precharged_at = s->now;
	}

	s->precharged |= all;
}

static void activate(struct sdram *s, const struct sdram_pins *pins)
{
	struct sdram_bank *bank = &s->bank[pins->bank];

	if (!s->cas_latency || s->refreshes < FIRST_REFRESHES)
		violation(s->model, "SDRAM: a row is opened before the initialisation");
	if (bank->open)
		violation(s->model, "SDRAM: a row is opened beside another");
	require(s, bank->precharged_at, T_RP, "SDRAM: t_RP");
	require(s, bank->activated_at, T_RC, "SDRAM: t_RC");
	require(s, s->activated_at, T_RRD, "SDRAM: t_RRD");

	bank->open = true;
	bank->row = pins->address;
	bank->activated_at = s->now;
	s->activated_at = s->now;
}

static u16 *addressed_word(struct sdram *s, const struct sdram_pins *pins)
{
	struct sdram_bank *bank = &s->bank[pins->bank];

	if (!bank->open)
		violation(s->model, "SDRAM: a word is moved with no row open");
	if (pins->address >= SDRAM_COLUMNS || pins->dqm)
		violation(s->model, "SDRAM: the model has no automatic precharge and no masks");
	require(s, bank->activated_at, T_RCD, "SDRAM: t_RCD");

	return &s->words[pins->bank][bank->row][pins->address % SDRAM_COLUMNS];
}

static void write_word(struct sdram *s, const struct sdram_pins *pins)
{
	if (!pins->fpga_drives)
		violation(s->model, "SDRAM: a write with no data");

	*addressed_word(s, pins) = pins->from_fpga ^ (s->spoil_in && !--s->spoil_in);
	s->bank[pins->bank].written_at = s->now;
}

static void read_word(struct sdram *s, const struct sdram_pins *pins)
{
	unsigned int slot = s->reads++ % SDRAM_MAX_READS;

	s->read[slot].word = *addressed_word(s, pins);
	s->read[slot].edge = s->now + (s->cas_latency - 1) * s->period;
}

static s64 last_read_edge(const struct sdram *s)
{
	return s->read[(s->reads - 1) % SDRAM_MAX_READS].edge;
}

static void check_every_edge(struct sdram *s, const struct sdram_pins *pins)
{
	s64 *oldest = &s->row_refreshed_at[s->refreshes % SDRAM_ROWS];
	/* The FPGA starts to drive half a period before the edge. */
	s64 driven_from = s->now - s->period / 2;

	require(s, s->last_edge, T_CK, "SDRAM: t_CK");
	if (!pins->cke)
		violation(s->model, "SDRAM: the model has no power-down");
	if (pins->fpga_drives && driven_from < last_read_edge(s) + s->period + T_HZ)
		violation(s->model, "SDRAM: both sides drive the data pins");

	if (s->now - *oldest > T_REF) {
		violation(s->model, "SDRAM: a row has had no refresh for 64 ms");
		*oldest = s->now;
	}
}

void sdram_clock(struct sdram *s, const struct sdram_pins *pins, s64 now)
{
	s->now = now;
	s->period = now - s->last_edge;
	check_every_edge(s, pins);
	s->last_edge = now;

	if (pins->command >= SDRAM_NOP)
		return;

	require(s, s->powered_at, T_POWER_UP, "SDRAM: the power-up");
	require(s, s->refreshed_at, T_RFC, "SDRAM: t_RFC");
	require(s, s->mode_set_at, T_MRD, "SDRAM: t_MRD");

	switch (pins->command) {
	case SDRAM_SET_MODE:
		set_mode(s, pins);
		break;
	case SDRAM_REFRESH:
		auto_refresh(s);
		break;
	case SDRAM_PRECHARGE:
		precharge(s, pins);
		break;
	case SDRAM_ACTIVATE:
		activate(s, pins);
		break;
	case SDRAM_WRITE:
		write_word(s, pins);
		break;
	case SDRAM_READ:
		read_word(s, pins);
		break;
	default:
		violation(s->model, "SDRAM: the model has no bursts to stop");
	}
}

u16 sdram_output(struct sdram *s, s64 when)
{
	/* Most of the time the last word is long gone, and the search can be saved. */
	bool recent = when <= last_read_edge(s) + s->period + T_OH;

	for (int i = 0; recent && i < SDRAM_MAX_READS; i++)
		if (when >= s->read[i].edge + T_AC && when <= s->read[i].edge + s->period + T_OH)
			return s->read[i].word;

	return pixel_hash(when, 0);
}
