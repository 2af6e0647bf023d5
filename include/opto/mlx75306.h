/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * MLX75306 line sensor: commands, timing, and the state that the host tracks.
 */
#ifndef OPTO_MLX75306_H
#define OPTO_MLX75306_H

#include <opto/types.h>

/* Pixels go by the data sheet's numbers, which start at 1. */
#define MLX75306_ZEBRA_PIXEL		1
#define MLX75306_FIRST_PIXEL		2
#define MLX75306_LAST_PIXEL		143
#define MLX75306_ACTIVE_PIXELS		(MLX75306_LAST_PIXEL - MLX75306_FIRST_PIXEL + 1)
#define MLX75306_DARK_PIXEL		144
#define MLX75306_NUM_PIXELS		144
#define MLX75306_PITCH_UM		50

#define MLX75306_CMD_LEN		3
#define MLX75306_CMD_CR			0xf0
#define MLX75306_CMD_RT			0xd8
#define MLX75306_CMD_WT			0xcc
#define MLX75306_CMD_SI			0xb8
#define MLX75306_CMD_SIL		0xb4
#define MLX75306_CMD_RO1		0x9c
#define MLX75306_CMD_RO2		0x96
#define MLX75306_CMD_RO4		0x93
#define MLX75306_CMD_RO8		0x99
#define MLX75306_CMD_TZ1		0xe8
#define MLX75306_CMD_TZ2		0xe4
#define MLX75306_CMD_TZ12		0xe2
#define MLX75306_CMD_TZ0		0xe1
#define MLX75306_CMD_SM			0xc6
#define MLX75306_CMD_WU			0xc3

#define MLX75306_SANITY_AWAKE		BIT(7)
#define MLX75306_SANITY_INITIALISED	BIT(6)
#define MLX75306_SANITY_USER_MODE	BIT(5)
#define MLX75306_SANITY_FLAGS		GENMASK(7, 5)
#define MLX75306_SANITY_COUNTER		GENMASK(4, 0)
#define MLX75306_COUNTER_WRAPPED	16

#define MLX75306_THRESHOLD_MAX		15
#define MLX75306_RESET_THRESHOLDS	0xb3

#define MLX75306_MIN_SPEED_HZ		1000000U
#define MLX75306_MAX_SPEED_HZ		12000000U
/* The comparators reach their full accuracy only up to these clocks. */
#define MLX75306_RO2_FINE_HZ		6000000U
#define MLX75306_RO1_FINE_HZ		3000000U

#define MLX75306_T_CS_NS		50
#define MLX75306_T_STARTUP_US		500
#define MLX75306_T_WAKEUP_US		500
#define MLX75306_T_HOLD_NS		10000000
#define MLX75306_T_RCO_NS		100
#define MLX75306_T_INT_MIN_NS		10000
#define MLX75306_T_INT_SI_MAX_NS	5900000
#define MLX75306_T_INT_MAX_NS		94400000
#define MLX75306_T_INT_DEFAULT_NS	500000
/* Above what the shortest integration and read-out of a whole line allow */
#define MLX75306_MAX_RATE_HZ		10000

/*
 * Without FrameReady the host waits for the slowest oscillator while the
 * fastest one's frame is already leaking. They differ by 31 % of the
 * integration time; that and the read-out must fit in the hold time.
 */
#define MLX75306_T_INT_TIMED_MAX_NS	25000000

/* How long the host may take to see FrameReady rise */
#define MLX75306_IRQ_LATENCY_NS		2000000
/* Sleeping through a wait this short takes more CPU time than spinning. */
#define MLX75306_SPIN_NS		20000

/* Oscillator periods from the end of integration to FrameReady, at least */
#define MLX75306_READY_CLOCKS		21
/* and at most, with the three that the start may take. */
#define MLX75306_READY_CLOCKS_MAX	25
/* A test pattern's fixed integration: the middle of its t_fr, less the above */
#define MLX75306_PATTERN_CLOCKS		106

/* The line through the data sheet's four typical temperature bytes */
#define MLX75306_TEMP_OFFSET_TENTHS	(-1622)
#define MLX75306_TEMP_SCALE_MDEG	(-954)

enum mlx75306_pattern {
	MLX75306_PATTERN_NONE,
	MLX75306_PATTERN_ZEBRA0,
	MLX75306_PATTERN_ZEBRA1,
	MLX75306_PATTERN_ZEBRA2,
	MLX75306_PATTERN_ZEBRA12,
};

#define MLX75306_PATTERN_NAMES		"none", "zebra0", "zebra1", "zebra2", "zebra12"
#define MLX75306_DIRECTION_NAMES	"forward", "reverse"
#define MLX75306_ACCURACY_NAMES		"full", "coarse"
#define MLX75306_CHECK_NAMES		"drop", "count"

/**
 * struct mlx75306_settings - everything that shapes one frame
 * @integration_ns: integration time at the nominal oscillator frequency
 * @bits: bits a pixel on the wire: 8, 4, 2 (the chip's 1.5) or 1
 * @threshold_high: comparator level at 2 bits and 1 bit
 * @threshold_low: lower comparator level at 2 bits
 * @coarse: read 2 bits and 1 bit at the full clock, which blurs those levels
 * @tolerant: deliver a frame whose only fault is an analogue one
 * @pattern: an &enum mlx75306_pattern
 * @reverse: read from @last down to @first
 * @first: lowest active pixel to read
 * @last: highest active pixel to read
 */
struct mlx75306_settings {
	u32 integration_ns;
	u8 bits;
	u8 threshold_high;
	u8 threshold_low;
	u8 coarse;
	u8 tolerant;
	u8 pattern;
	u8 reverse;
	u8 first;
	u8 last;
};

static inline struct mlx75306_settings mlx75306_default_settings(void)
{
	return (struct mlx75306_settings) {
		.integration_ns = MLX75306_T_INT_DEFAULT_NS,
		.bits = 8,
		.threshold_high = MLX75306_RESET_THRESHOLDS >> 4,
		.threshold_low = MLX75306_RESET_THRESHOLDS & 0xf,
		.first = MLX75306_FIRST_PIXEL,
		.last = MLX75306_LAST_PIXEL,
	};
}

/*
 * A cheap frame that has a temperature. It is too long to spin through, so
 * that a dead interrupt shows at the first reset.
 */
static inline struct mlx75306_settings mlx75306_short_frame(void)
{
	struct mlx75306_settings set = mlx75306_default_settings();

	set.integration_ns = 10 * MLX75306_SPIN_NS;
	set.last = set.first;

	return set;
}

static inline u8 mlx75306_thresholds(const struct mlx75306_settings *set)
{
	return set->threshold_high << 4 | set->threshold_low;
}

static inline void mlx75306_encode(u8 *cmd, u8 op, u16 arg)
{
	cmd[0] = op;
	cmd[1] = arg >> 8;
	cmd[2] = arg & 0xff;
}

static inline void mlx75306_encode_integration(u8 *cmd, u32 ns)
{
	u32 clocks = (ns + MLX75306_T_RCO_NS / 2) / MLX75306_T_RCO_NS;

	if (clocks <= MLX75306_T_INT_SI_MAX_NS / MLX75306_T_RCO_NS)
		mlx75306_encode(cmd, MLX75306_CMD_SI, clocks + 4);
	else
		mlx75306_encode(cmd, MLX75306_CMD_SIL, (clocks - 11 + 8) / 16);
}

static inline void mlx75306_encode_exposure(u8 *cmd, const struct mlx75306_settings *set)
{
	static const u8 ops[] = {
		[MLX75306_PATTERN_ZEBRA0] = MLX75306_CMD_TZ0,
		[MLX75306_PATTERN_ZEBRA1] = MLX75306_CMD_TZ1,
		[MLX75306_PATTERN_ZEBRA2] = MLX75306_CMD_TZ2,
		[MLX75306_PATTERN_ZEBRA12] = MLX75306_CMD_TZ12,
	};

	if (set->pattern == MLX75306_PATTERN_NONE)
		mlx75306_encode_integration(cmd, set->integration_ns);
	else
		mlx75306_encode(cmd, ops[set->pattern], 0);
}

static inline void mlx75306_encode_readout(u8 *cmd, const struct mlx75306_settings *set)
{
	static const u8 ops[] = {
		[1] = MLX75306_CMD_RO1,
		[2] = MLX75306_CMD_RO2,
		[4] = MLX75306_CMD_RO4,
		[8] = MLX75306_CMD_RO8,
	};

	cmd[0] = ops[set->bits];
	cmd[1] = set->reverse ? set->last : set->first;
	cmd[2] = set->reverse ? set->first : set->last;
}

/* For how many oscillator periods the exposure command @cmd integrates */
static inline u32 mlx75306_exposure_clocks(const u8 *cmd)
{
	u32 t = cmd[1] << 8 | cmd[2];

	if (cmd[0] == MLX75306_CMD_SI)
		return t - 4;
	if (cmd[0] == MLX75306_CMD_SIL)
		return 16 * t + 11;

	return MLX75306_PATTERN_CLOCKS;
}

/* The integration time nearest to @ns that the chip can make */
static inline u32 mlx75306_round_integration(u32 ns)
{
	u8 cmd[MLX75306_CMD_LEN];

	mlx75306_encode_integration(cmd, ns);

	return mlx75306_exposure_clocks(cmd) * MLX75306_T_RCO_NS;
}

#define MLX75306_TAG_PATTERN_SHIFT	4
#define MLX75306_TAG_LONG		BIT(7)

/**
 * struct mlx75306_tag - how a scan was exposed, in the three bytes that it has to spare
 * @mode: the resolution, the test pattern, and whether @steps are the chip's long ones
 * @steps: the integration time
 */
struct mlx75306_tag {
	u8 mode;
	u16 steps;
};

static inline struct mlx75306_tag mlx75306_tag(const struct mlx75306_settings *set)
{
	u8 mode = set->bits | set->pattern << MLX75306_TAG_PATTERN_SHIFT;
	u32 clocks = set->integration_ns / MLX75306_T_RCO_NS;

	if (set->integration_ns <= MLX75306_T_INT_SI_MAX_NS)
		return (struct mlx75306_tag) { mode, clocks };

	return (struct mlx75306_tag) { mode | MLX75306_TAG_LONG, (clocks - 11) / 16 };
}

static inline u32 mlx75306_tagged_integration(struct mlx75306_tag tag)
{
	return (tag.mode & MLX75306_TAG_LONG ? 16 * tag.steps + 11 : tag.steps) * MLX75306_T_RCO_NS;
}

/**
 * struct mlx75306_timing - what the host knows of an exposure, in nanoseconds
 * @nominal_end: end of integration if the oscillator is at 10 MHz
 * @earliest: FrameReady cannot rise before this, at 11.5 MHz
 * @latest: FrameReady has risen by this, at 8.5 MHz
 */
struct mlx75306_timing {
	s64 nominal_end;
	s64 earliest;
	s64 latest;
};

/* The exposure command @cmd was sent between @before and @after. */
static inline struct mlx75306_timing mlx75306_timing(const u8 *cmd, s64 before, s64 after)
{
	u32 clocks = mlx75306_exposure_clocks(cmd);

	return (struct mlx75306_timing) {
		.nominal_end = after + clocks * MLX75306_T_RCO_NS,
		.earliest = before + (clocks + MLX75306_READY_CLOCKS) * 2000 / 23,
		.latest = after + (clocks + MLX75306_READY_CLOCKS_MAX) * 2000 / 17 + 1,
	};
}

/* Whether FrameReady's timestamp is this exposure's, and was taken in time */
static inline bool mlx75306_edge_valid(const struct mlx75306_timing *t, s64 edge)
{
	return edge >= t->earliest && edge <= t->latest + MLX75306_IRQ_LATENCY_NS;
}

static inline s64 mlx75306_integration_end(const struct mlx75306_timing *t, s64 edge)
{
	if (!mlx75306_edge_valid(t, edge))
		return t->nominal_end;

	return min(edge, t->latest) - MLX75306_READY_CLOCKS * MLX75306_T_RCO_NS;
}

/* Whether a read-out that ended by @done may have overrun the hold time */
static inline bool mlx75306_is_late(const struct mlx75306_timing *t, s64 edge, s64 done)
{
	s64 held_since = t->earliest;

	if (mlx75306_edge_valid(t, edge))
		held_since = max(held_since, edge - MLX75306_IRQ_LATENCY_NS);

	return done - held_since > MLX75306_T_HOLD_NS;
}

static inline u32 mlx75306_readout_hz(const struct mlx75306_settings *set, u32 bus_hz)
{
	if (set->bits == 2 && !set->coarse)
		return min(bus_hz, MLX75306_RO2_FINE_HZ);
	if (set->bits == 1 && !set->coarse)
		return min(bus_hz, MLX75306_RO1_FINE_HZ);

	return bus_hz;
}

/**
 * struct mlx75306_link - what the chip should hold, given all that it was sent
 * @previous: the last command
 * @counter: the command counter that the next sanity byte should show
 * @frame: the counter that the next frame should show
 * @thresholds: the DAC register
 * @asleep: in sleep mode
 */
struct mlx75306_link {
	u8 previous[MLX75306_CMD_LEN];
	u8 counter;
	u8 frame;
	u8 thresholds;
	bool asleep;
};

static inline void mlx75306_link_sent(struct mlx75306_link *link, const u8 *cmd)
{
	memcpy(link->previous, cmd, MLX75306_CMD_LEN);

	if (++link->counter > MLX75306_SANITY_COUNTER)
		link->counter = MLX75306_COUNTER_WRAPPED;

	switch (cmd[0]) {
	case MLX75306_CMD_CR:
		link->counter = 0;
		link->frame = 0;
		link->thresholds = MLX75306_RESET_THRESHOLDS;
		link->asleep = false;
		break;
	case MLX75306_CMD_WT:
		link->thresholds = cmd[1];
		break;
	case MLX75306_CMD_SM:
	case MLX75306_CMD_WU:
		link->asleep = cmd[0] == MLX75306_CMD_SM;
		break;
	case MLX75306_CMD_RO1:
	case MLX75306_CMD_RO2:
	case MLX75306_CMD_RO4:
	case MLX75306_CMD_RO8:
		link->frame++;
		break;
	}
}

/* The sanity byte that the next command should return */
static inline u8 mlx75306_link_sanity(const struct mlx75306_link *link)
{
	return (link->asleep ? 0 : MLX75306_SANITY_AWAKE) | MLX75306_SANITY_INITIALISED |
	       MLX75306_SANITY_USER_MODE | link->counter;
}

/* Whether @rx is what RT should return */
static inline bool mlx75306_link_answers(const struct mlx75306_link *link, const u8 *rx)
{
	return rx[0] == mlx75306_link_sanity(link) && rx[1] == link->thresholds && !rx[2];
}

#endif
