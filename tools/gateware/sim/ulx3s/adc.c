// SPDX-License-Identifier: GPL-2.0-only

#include "../model.h"
#include "adc.h"

/* After an edge of the clock the outputs take up to 6 ns, and the wires 2 more. */
#define SETTLING_PS	8000
#define PIN_MASK	0x3fff

void adcs_clock(struct adcs *adcs, bool level, s64 now)
{
	u64 inputs = adcs->inputs;

	if (level == adcs->clock)
		return;

	adcs->clock = level;
	adcs->edge_at = now;
	if (!level)
		return;

	if (adcs->scrambled)
		inputs = (u64)pixel_hash(adcs->count, 2) << 32 | pixel_hash(adcs->count, 3);
	adcs->conversions[adcs->count++ % ARRAY_SIZE(adcs->conversions)] = inputs;
}

void adcs_output(const struct adcs *adcs, s64 when, u16 *pins)
{
	u64 oldest = adcs->conversions[adcs->count % ARRAY_SIZE(adcs->conversions)];
	u64 shown = adcs->clock ? oldest : oldest >> 16;

	if (when - adcs->edge_at < SETTLING_PS)
		shown ^= pixel_hash(when, 1) * 0x100000001ULL;

	pins[0] = shown & PIN_MASK;
	pins[1] = shown >> 32 & PIN_MASK;
}
