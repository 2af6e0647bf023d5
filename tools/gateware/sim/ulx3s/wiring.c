// SPDX-License-Identifier: GPL-2.0-only

#include "wiring.h"

#define EACH_OUTPUT	0x01010101U

/* The multiplication gathers one bit of each byte in the highest. */
static u8 pattern(u64 slots, int pin)
{
	return (slots >> pin & 0x0101010101010101) * 0x0102040810204080 >> 56;
}

static u8 level(u32 levels, int pin)
{
	return levels >> pin & 1;
}

void mlx75024_wiring(u64 slots, u32 levels, struct pins *pins)
{
	pins->adc_clock = pattern(slots, 0);
	pins->tof = (struct mlx75024_pins) {
		.dmix0 = pattern(slots, 1),
		.dmix1 = pattern(slots, 2),
		.light = pattern(slots, 3),
		.row = levels,
		.column = levels >> 8,
		.latch_enable = level(levels, 16),
		.pixelflush = level(levels, 17),
		.core_reset = level(levels, 18),
		.shutter = level(levels, 19),
		.cs = level(levels, 20),
	};
	pins->sync = level(levels, 21);
}

/* Outputs a and c take @left, and b and d take @right. */
static u32 by_side(u8 left, u8 right)
{
	return (right << 8 | left) * 0x00010001U;
}

void kai29050_wiring(u64 slots, u32 levels, struct pins *pins)
{
	u8 h1 = pattern(slots, 1), h2 = pattern(slots, 2);

	pins->adc_clock = pattern(slots, 0);
	pins->ccd = (struct kai29050_pins) {
		.h = {
			.h1s = h1 * EACH_OUTPUT,
			.h2s = h2 * EACH_OUTPUT,
			.h2sl = h2 * EACH_OUTPUT,
			.h1b = by_side(h1, pattern(slots, 3)),
			.h2b = by_side(h2, pattern(slots, 4)),
			.reset_gate = pattern(slots, 5) * EACH_OUTPUT,
		},
		.shp = pattern(slots, 6),
		.shd = pattern(slots, 7),
		.v = {
			.bottom = levels & 0x1f,
			.top = levels >> 5 & 0x1f,
			.fdg = level(levels, 10),
			.sub = level(levels, 11),
		},
		.clamp = level(levels, 12),
		.blank = level(levels, 13),
		.line_sync = level(levels, 14),
		.frame_sync = level(levels, 15),
		.exposing = level(levels, 16),
	};
}
