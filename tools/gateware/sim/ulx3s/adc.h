/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Two dual ADCs like the AD9238, with MUX_SELECT tied to their common clock.
 */
#ifndef SIM_ULX3S_ADC_H
#define SIM_ULX3S_ADC_H

#include <opto/types.h>

#define ADC_PIPELINE	7

struct adcs {
	/* What the inputs would convert to now: the first's A and B, then the second's */
	u64 inputs;
	/* Every conversion gives random bits instead. */
	bool scrambled;

	bool clock;
	s64 edge_at;
	u64 conversions[ADC_PIPELINE + 1];
	unsigned int count;
};

/* The clock has @level from the time @now on, in picoseconds. */
void adcs_clock(struct adcs *adcs, bool level, s64 now);
/* Give both ADCs' pins at the time @when; noise while they change. */
void adcs_output(const struct adcs *adcs, s64 when, u16 *pins);

#endif
