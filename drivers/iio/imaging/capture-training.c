// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: finding the SPI clock that the wires carry
 *
 * Long wires spoil every exchange above some clock, and interference spoils some at any clock.
 * A slower clock helps only against the first, so the two must be told apart.
 */

#include <linux/units.h>

#include "capture-wire.h"

#define OPTO_PATTERN_BYTES	SZ_4K
/* Interference that lets a pattern through by chance will hardly spare one this long too. */
#define OPTO_PROOF_BYTES	SZ_16K
/* From here down, fine steps would make a search long for little gain. */
#define OPTO_COARSE_BELOW_HZ	10000000

/* The blocks start short, since most clocks that fail do so at once. */
static bool opto_pattern_passes(struct opto_wire *wire, u32 hz, u32 bytes)
{
	struct opto_link_command command = {
		.operation = OPTO_LINK_PATTERN,
		.argument = OPTO_WIRE_SHORTEST_BLOCK,
	};
	struct opto_link_reply reply;
	u32 done = 0;

	wire->hz = hz;

	while (done < bytes) {
		if (opto_wire_exchange(wire, &command, &reply, wire->pattern))
			return false;

		done += command.argument;
		command.argument = min(done, opto_wire_longest_block(wire));
	}

	return true;
}

static u32 opto_last_clock(struct opto_wire *wire)
{
	return min_not_zero(wire->effective_hz, wire->hz);
}

/* Return: the step below the clock of the last exchange, which may be under the least clock. */
static u32 opto_step_down(struct opto_wire *wire)
{
	u32 hz = opto_last_clock(wire);

	return hz < OPTO_COARSE_BELOW_HZ ? hz / 2 : hz - hz / 8;
}

/* Return: the fastest clock at which @bytes of the pattern pass, or 0. */
static u32 opto_search(struct opto_wire *wire, u32 bytes)
{
	u32 hz;

	for (hz = wire->spi->max_speed_hz; hz >= OPTO_WIRE_MIN_HZ; hz = opto_step_down(wire))
		if (opto_pattern_passes(wire, hz, bytes))
			return hz;

	return 0;
}

/* Return: the clock to use, going by @bytes of the pattern, or 0 if they pass at none. */
static u32 opto_choose_clock(struct opto_wire *wire, u32 bytes, unsigned int caution)
{
	u32 hz = opto_search(wire, bytes), again;

	if (!hz)
		return 0;

	if (hz < wire->spi->max_speed_hz) {
		/* A burst of interference may have ended only in the middle of the search. */
		again = opto_search(wire, bytes);
		hz = max(hz, again);
	}

	/* A clock just under one that fails has no margin. */
	if (hz < wire->spi->max_speed_hz)
		caution++;

	/* Only an exchange shows what the controller makes of a clock. */
	while (caution--) {
		opto_pattern_passes(wire, hz, OPTO_WIRE_SHORTEST_BLOCK);
		hz = max_t(u32, opto_step_down(wire), OPTO_WIRE_MIN_HZ);
	}

	return hz;
}

static void opto_report_clock(struct opto_wire *wire)
{
	bool slowed = wire->hz < wire->spi->max_speed_hz;
	u32 hz = opto_last_clock(wire);

	if (hz == wire->reported_hz)
		return;

	wire->reported_hz = hz;
	dev_info(&wire->spi->dev, "the link runs at %s%lu kHz%s\n",
		 wire->effective_hz ? "" : "up to ", hz / HZ_PER_KHZ,
		 slowed ? ", since the wires garble a faster clock" : "");
}

/**
 * opto_wire_train() - set the fastest clock at which the test pattern passes with margin
 * @wire: the wires
 * @caution: how many further steps to go down
 *
 * No clock above the device's limit is tried. If nothing passes, the clock stays as it is.
 */
void opto_wire_train(struct opto_wire *wire, unsigned int caution)
{
	u32 before = wire->hz;
	u32 hz = opto_choose_clock(wire, OPTO_PATTERN_BYTES, caution);

	if (hz && hz < wire->spi->max_speed_hz && !opto_pattern_passes(wire, hz, OPTO_PROOF_BYTES))
		hz = 0;

	/* With interference at every clock, what counts is that a short block can pass. */
	if (!hz)
		hz = opto_choose_clock(wire, OPTO_WIRE_SHORTEST_BLOCK, caution);
	if (!hz) {
		wire->hz = before;
		return;
	}

	opto_pattern_passes(wire, hz, OPTO_WIRE_SHORTEST_BLOCK);
	opto_report_clock(wire);
}
