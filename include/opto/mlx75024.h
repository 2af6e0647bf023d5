/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * MLX75024 time-of-flight array: its core's settings, and how a request
 * becomes them.
 */
#ifndef OPTO_MLX75024_H
#define OPTO_MLX75024_H

#include <opto/frame.h>

#define MLX75024_WIDTH			320
#define MLX75024_HEIGHT			240
#define MLX75024_PITCH_UM		15
/* Eight test rows follow the array; the first five have a pattern. */
#define MLX75024_TEST_ROWS		5
#define MLX75024_ALL_TEST_ROWS		8
#define MLX75024_PHASES			4
/* An address yields two pixels eight apart, so a window goes in sixteens. */
#define MLX75024_ADDRESSES		160
#define MLX75024_COLUMN_STEP		16
/* A pass over a row: the 2 us that a row needs, and what the gain stage does */
#define MLX75024_MIN_PASS		80
#define MLX75024_MAX_DIVIDER		8
/* The step of the modulation frequencies between those that divide the clock */
#define MLX75024_FINE_HZ		1000000
#define MLX75024_MIN_INTEGRATION_NS	1000
#define MLX75024_MAX_INTEGRATION_NS	5000000
/* The light pulses for at most this share of the time, unless its board says more. */
#define MLX75024_DEFAULT_DUTY_PERCENT	10

/* Even frames take the first of a pair of settings, odd ones the next word. */
#define MLX75024_SET_INTEGRATION	8
#define MLX75024_SET_DIVIDER		10
#define MLX75024_SET_FRAME_TICKS	12
#define MLX75024_SET_PHASE_TICKS	13
#define MLX75024_SET_LATCHES		14
#define MLX75024_SET_FIRST_ROW		15
#define MLX75024_SET_ROWS		16
#define MLX75024_SET_FIRST_ADDRESS	17
#define MLX75024_SET_ADDRESSES		18
/* The core only passes these on. */
#define MLX75024_SET_FULL_SCALE_MV	19
#define MLX75024_SET_MILLIKELVIN	20
/* A pair: 2^32 times the turns of modulation in an eighth of a tick, or 0 for the divider */
#define MLX75024_SET_PHASE_STEP		26
#define MLX75024_SET_ROW_LATENCY	28
#define MLX75024_SET_EXTERNAL		29
/* 1 sends I and Q in place of the taps. The core then marks samples at or below SATURATION. */
#define MLX75024_SET_IQ			30
#define MLX75024_SET_SATURATION		31

/* The FEATURES register's bits that give the widest ADC for I and Q; 0 if it has none */
#define MLX75024_FEATURE_IQ_BITS	0xff
/* In place of an I or a Q, if any of its four samples was saturated */
#define MLX75024_IQ_SATURATED		0x8000
/* The output stops at 0.2 V, and is no longer straight just above. */
#define MLX75024_SATURATION_MV		250

/* ROW in the lower byte, COLUMN in the upper */
#define MLX75024_LATCH_POWER_DOWN	0x0081
#define MLX75024_LATCH_TEST_COLUMNS	0x0002
#define MLX75024_LATCH_GAIN_SHIFT	2
#define MLX75024_LATCH_DRIVE_2X		0x0010
#define MLX75024_LATCH_SLEW_2X		0x0020
#define MLX75024_LATCH_REVERSE_ROW	0x2000
#define MLX75024_LATCH_INIT		0x4000
#define MLX75024_LATCH_REVERSE_COLUMN	0x8000

#define MLX75024_SLOW_SLEW_MAX_HZ	25000000

#define MLX75024_GAIN_NAMES		"1", "2", "3", "bypass"
#define MLX75024_PATTERN_NAMES		"none", "rows", "columns", "all-rows"
#define MLX75024_TRIGGER_NAMES		"continuous", "external"
#define MLX75024_SAMPLE_NAMES		"taps", "iq"

enum {
	MLX75024_PATTERN_NONE,
	MLX75024_PATTERN_ROWS,
	MLX75024_PATTERN_COLUMNS,
	MLX75024_PATTERN_ALL_ROWS,
};

/* What a user can set. Times are in ns, and the frame rate in nHz. */
enum mlx75024_param {
	MLX75024_INTEGRATION,
	MLX75024_INTEGRATION_ALT,
	MLX75024_MODULATION,
	MLX75024_MODULATION_ALT,
	MLX75024_RATE,
	MLX75024_GAIN,
	MLX75024_LEFT,
	MLX75024_TOP,
	MLX75024_COLUMNS,
	MLX75024_ROWS,
	MLX75024_FLIP,
	MLX75024_MIRROR,
	MLX75024_PATTERN,
	MLX75024_ROW_LATENCY,
	MLX75024_EXTERNAL,
	MLX75024_IQ,
	MLX75024_NUM_PARAMS
};

static inline void mlx75024_defaults(u64 *params)
{
	memset(params, 0, MLX75024_NUM_PARAMS * sizeof(*params));
	params[MLX75024_INTEGRATION] = 250 * NSEC_PER_USEC;
	params[MLX75024_MODULATION] = 20000000;
	params[MLX75024_RATE] = 50ULL * NSEC_PER_SEC;
	params[MLX75024_COLUMNS] = MLX75024_WIDTH;
	params[MLX75024_ROWS] = MLX75024_HEIGHT;
}

/* A sample at or below the result is saturated. */
static inline u32 mlx75024_saturation(const u32 *set)
{
	u32 level = MLX75024_SATURATION_MV << set[OPTO_SET_ADC_BITS];

	return min(level / set[MLX75024_SET_FULL_SCALE_MV], 0xffffU);
}

/* An address has two pixels. Each has two taps in each of four phases, or one I and one Q. */
static inline u32 mlx75024_payload_bytes(const u32 *set)
{
	u32 pixels = 2 * set[MLX75024_SET_ADDRESSES] * set[MLX75024_SET_ROWS];
	u32 values = set[MLX75024_SET_IQ] ? 2 : 2 * MLX75024_PHASES;

	return pixels * values * sizeof(u16);
}

static inline void mlx75024_resolve_window(u64 *p, u32 *set)
{
	u32 pattern = p[MLX75024_PATTERN];
	u32 latches = set[MLX75024_SET_LATCHES] | p[MLX75024_GAIN] << MLX75024_LATCH_GAIN_SHIFT;

	p[MLX75024_COLUMNS] = min(p[MLX75024_COLUMNS], MLX75024_WIDTH - p[MLX75024_LEFT]);
	p[MLX75024_ROWS] = min(p[MLX75024_ROWS], MLX75024_HEIGHT - p[MLX75024_TOP]);

	/* The last row with a pattern can only be read backwards. */
	if (p[MLX75024_FLIP] || pattern == MLX75024_PATTERN_ROWS)
		latches |= MLX75024_LATCH_REVERSE_ROW;
	if (p[MLX75024_MIRROR])
		latches |= MLX75024_LATCH_REVERSE_COLUMN;
	if (pattern == MLX75024_PATTERN_COLUMNS)
		latches |= MLX75024_LATCH_TEST_COLUMNS;

	if (pattern == MLX75024_PATTERN_ROWS) {
		set[MLX75024_SET_FIRST_ROW] = MLX75024_HEIGHT;
		set[MLX75024_SET_ROWS] = MLX75024_TEST_ROWS;
	} else if (pattern == MLX75024_PATTERN_ALL_ROWS) {
		set[MLX75024_SET_FIRST_ROW] = MLX75024_HEIGHT;
		set[MLX75024_SET_ROWS] = MLX75024_ALL_TEST_ROWS;
	} else {
		set[MLX75024_SET_FIRST_ROW] = p[MLX75024_TOP];
		set[MLX75024_SET_ROWS] = p[MLX75024_ROWS];
	}

	set[MLX75024_SET_LATCHES] = latches;
	set[MLX75024_SET_FIRST_ADDRESS] = p[MLX75024_LEFT] / 2;
	set[MLX75024_SET_ADDRESSES] = p[MLX75024_COLUMNS] / 2;
	opto_set_payload(set, mlx75024_payload_bytes(set));
}

static inline u32 mlx75024_nearest_divider(u32 clock, u32 hz)
{
	u32 divider = 1;

	while (divider < MLX75024_MAX_DIVIDER && 2 * hz < clock / divider + clock / (divider + 1))
		divider++;

	return divider;
}

static inline u32 mlx75024_hz_apart(u32 a, u32 b)
{
	return max(a, b) - min(a, b);
}

/* Return: the divided clock nearest to @hz. A default takes that, since its edges are even. */
static inline u32 mlx75024_divided_hz(u32 clock, u32 hz)
{
	return clock / mlx75024_nearest_divider(clock, hz);
}

/* No crystal can tell two frequencies apart that differ by ten in a million. */
static inline bool mlx75024_is_same_hz(u32 a, u32 b)
{
	return mlx75024_hz_apart(a, b) <= a / 100000;
}

/* Return: the modulation frequency nearest to @hz that the core makes. */
static inline u32 mlx75024_nearest_hz(u32 clock, u32 hz)
{
	u32 divided = mlx75024_divided_hz(clock, hz);
	u32 fine = (hz + MLX75024_FINE_HZ / 2) / MLX75024_FINE_HZ * MLX75024_FINE_HZ;

	if (fine > clock || fine < clock / MLX75024_MAX_DIVIDER)
		return divided;

	/* A clock of 39999999 Hz still makes its 20 MHz by division, with even edges. */
	if (mlx75024_is_same_hz(fine, divided))
		return divided;

	return mlx75024_hz_apart(hz, fine) < mlx75024_hz_apart(hz, divided) ? fine : divided;
}

/* For frames of parity @odd; an alternate value of 0 means the main one. */
static inline void mlx75024_resolve_exposure(const u64 *want, u64 *p, u32 *set, unsigned int odd)
{
	u32 ns = want[MLX75024_INTEGRATION + odd] ?: want[MLX75024_INTEGRATION];
	u32 wanted_hz = want[MLX75024_MODULATION + odd] ?: want[MLX75024_MODULATION];
	u32 clock = set[OPTO_SET_CLOCK_HZ];
	u32 hz = mlx75024_nearest_hz(clock, wanted_hz);
	u32 divider = mlx75024_nearest_divider(clock, hz);
	u32 ticks = opto_ns_to_ticks(set, ns);
	u32 phase_step = 0;

	/* A divided clock runs for whole periods, so that the taps get equal shares. */
	if (hz == clock / divider)
		ticks = max((ticks + divider / 2) / divider, 1U) * divider;
	else
		phase_step = div64_u64(((u64)hz << 29) + clock / 2, clock);

	set[MLX75024_SET_DIVIDER + odd] = divider;
	set[MLX75024_SET_PHASE_STEP + odd] = phase_step;
	set[MLX75024_SET_INTEGRATION + odd] = ticks;
	if (want[MLX75024_INTEGRATION + odd])
		p[MLX75024_INTEGRATION + odd] = opto_ticks_to_ns(set, ticks);
	if (want[MLX75024_MODULATION + odd])
		p[MLX75024_MODULATION + odd] = hz;
}

/* At least what a phase takes apart from its integration */
static inline u32 mlx75024_phase_overhead(const u32 *set)
{
	u32 least = MLX75024_MIN_PASS, pass = max(set[MLX75024_SET_ADDRESSES], least);

	return 11 * set[OPTO_SET_US_TICKS] + 40 + MLX75024_MIN_PASS + set[MLX75024_SET_ROWS] * pass;
}

/**
 * mlx75024_resolve() - turn a request into settings
 * @want: the request, each value within its limits
 * @duty_percent: the largest share of the time for which the light may pulse
 * @p: what the request achieves
 * @set: the settings. The caller has set the clock, the ADC and the board's latches.
 *
 * Return: false if that would exceed @duty_percent.
 */
static inline bool mlx75024_resolve(const u64 *want, u32 duty_percent, u64 *p, u32 *set)
{
	u64 nano_clock = (u64)set[OPTO_SET_CLOCK_HZ] * NSEC_PER_SEC;
	u32 longest, cooled, fastest, period;

	memcpy(p, want, MLX75024_NUM_PARAMS * sizeof(*p));
	set[MLX75024_SET_ROW_LATENCY] = want[MLX75024_ROW_LATENCY];
	set[MLX75024_SET_EXTERNAL] = want[MLX75024_EXTERNAL];
	set[MLX75024_SET_IQ] = want[MLX75024_IQ];
	set[MLX75024_SET_SATURATION] = want[MLX75024_IQ] ? mlx75024_saturation(set) : 0;
	mlx75024_resolve_window(p, set);
	mlx75024_resolve_exposure(want, p, set, 0);
	mlx75024_resolve_exposure(want, p, set, 1);

	longest = max(set[MLX75024_SET_INTEGRATION], set[MLX75024_SET_INTEGRATION + 1]);
	fastest = MLX75024_PHASES * (longest + mlx75024_phase_overhead(set)) +
		  opto_framing_ticks(set);
	period = div64_u64(nano_clock, want[MLX75024_RATE]);
	period = max(period, fastest);

	/* Each phase cools down by itself, not just the frame as a whole. */
	cooled = DIV_ROUND_UP(longest * 100, duty_percent);
	if (MLX75024_PHASES * cooled > period)
		return false;

	set[MLX75024_SET_PHASE_TICKS] = cooled;
	set[MLX75024_SET_FRAME_TICKS] = period;
	p[MLX75024_RATE] = div64_u64(nano_clock, period);

	return true;
}

#endif
