/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The FPGA cores' registers and the frames that they send.
 *
 * This is the one definition: tools/gateware/make-defines turns every macro
 * that is a plain number into Verilog. All is little-endian.
 */
#ifndef OPTO_FRAME_H
#define OPTO_FRAME_H

#include <opto/types.h>

#define OPTO_SENSOR_MLX75024		1
#define OPTO_SENSOR_KAI29050		2

/* Byte offsets. The CPU writes CONTROL, HOLD, the settings and the table. */
#define OPTO_REG_ID			0x000
#define OPTO_REG_VERSION		0x004
#define OPTO_REG_STATUS			0x008
#define OPTO_REG_LIMIT			0x00c
#define OPTO_REG_CONTROL		0x010
#define OPTO_REG_FEATURES		0x014
#define OPTO_REG_TICKS			0x018
#define OPTO_REG_HOLD			0x01c
#define OPTO_REG_SETTINGS		0x080
#define OPTO_REG_TABLE			0x100

/* ID is this plus the sensor; VERSION has the major version in its upper half. */
#define OPTO_ID_BASE			0x4f500000
#define OPTO_CORE_VERSION		0x00020000

/* In CONTROL. Only a write that finds it clear starts the core. */
#define OPTO_CONTROL_RUN		0x1

/* RUN and HOLD, once they have taken effect */
#define OPTO_STATUS_RUNNING		0x1
#define OPTO_STATUS_HELD		0x2
/* The core has failed safe, and stays so until RUN is cleared. */
#define OPTO_STATUS_FAULT		0x4

#define OPTO_NUM_SETTINGS		32
#define OPTO_TABLE_WORDS		32
#define OPTO_LAST_REGISTER		(OPTO_REG_TABLE + 4 * (OPTO_TABLE_WORDS - 1))

/* The settings that every core has, by word; each sensor's own follow. */
#define OPTO_SET_FRAME_BYTES		0
#define OPTO_SET_PAYLOAD_BYTES		1
#define OPTO_SET_CLOCK_HZ		2
#define OPTO_SET_EPOCH_LO		3
#define OPTO_SET_EPOCH_HI		4
#define OPTO_SET_ADC_BITS		5
#define OPTO_SET_ADC_LATENCY		6
#define OPTO_SET_US_TICKS		7
/* The ADCs' clock as eight slots */
#define OPTO_SET_ADC_CLOCK		25

/* Within a capture the epoch moves only by multiples of this, so it also tells captures apart. */
#define OPTO_EPOCH_STEP_NS		0x10000

#define OPTO_DEFAULT_ADC_CLOCK		0x0f
#define OPTO_MIN_CLOCK_HZ		1000000
#define OPTO_MAX_CLOCK_HZ		40000000
#define OPTO_MAX_ADC_LATENCY		64

/* "OPTOHEAD" and "OPTOTAIL" */
#define OPTO_MAGIC_LO			0x4f54504f
#define OPTO_MAGIC_HEAD			0x44414548
#define OPTO_MAGIC_TAIL			0x4c494154
#define OPTO_FRAME_VERSION		2
#define OPTO_HEADER_BYTES		160
#define OPTO_TRAILER_BYTES		32

/* The trailer's status */
#define OPTO_FRAME_STALLED		0x1
#define OPTO_FRAME_LIGHT_CUT		0x2
#define OPTO_FRAME_OVEREXPOSED		0x4

#define OPTO_MIN_BLOCK			4096
#define OPTO_MAX_BLOCK			0x40000
#define OPTO_MAX_FRAME_BYTES		0x5000000

/**
 * struct opto_header - the start of a frame
 * @magic: %OPTO_MAGIC_LO, %OPTO_MAGIC_HEAD
 * @version: %OPTO_FRAME_VERSION
 * @sensor: an OPTO_SENSOR_ value
 * @sequence: from 0 at each start
 * @ticks: sensor clocks from the start, which was at the settings' epoch
 * @exposure_ticks: the true exposure of a CCD's frame; otherwise 0
 * @settings: as they were in force
 */
struct opto_header {
	u32 magic[2];
	u16 version;
	u16 sensor;
	u32 sequence;
	u64 ticks;
	u64 exposure_ticks;
	u32 settings[OPTO_NUM_SETTINGS];
};

/**
 * struct opto_trailer - the end of a frame, after the samples and the padding
 * @magic: %OPTO_MAGIC_LO, %OPTO_MAGIC_TAIL
 * @status: OPTO_FRAME_ bits
 * @stalled_ticks: spent waiting for room between lines; saturates
 * @sum: of the frame's 64-bit words before this one
 * @sum_of_sums: of @sum as it stood after each of them, to catch a wrong order
 */
struct opto_trailer {
	u32 magic[2];
	u32 status;
	u32 stalled_ticks;
	u64 sum;
	u64 sum_of_sums;
};

static inline u64 opto_epoch(const u32 *settings)
{
	return (u64)settings[OPTO_SET_EPOCH_HI] << 32 | settings[OPTO_SET_EPOCH_LO];
}

/* Pad to the largest power of two that wastes at most a 25th. */
static inline void opto_set_payload(u32 *settings, u32 payload_bytes)
{
	u32 bytes = OPTO_HEADER_BYTES + payload_bytes + OPTO_TRAILER_BYTES;
	u32 block = OPTO_MIN_BLOCK;

	while (block < OPTO_MAX_BLOCK && 2 * block <= bytes / 25)
		block *= 2;

	settings[OPTO_SET_PAYLOAD_BYTES] = payload_bytes;
	settings[OPTO_SET_FRAME_BYTES] = DIV_ROUND_UP(bytes, block) * block;
}

/* The ticks that a core needs between two frames' samples, if the reader keeps up */
static inline u32 opto_framing_ticks(const u32 *settings)
{
	u32 other_bytes = settings[OPTO_SET_FRAME_BYTES] - settings[OPTO_SET_PAYLOAD_BYTES];

	return other_bytes / sizeof(u64) + settings[OPTO_SET_ADC_LATENCY] + 16;
}

static inline void opto_set_clock(u32 *settings, u32 hz)
{
	settings[OPTO_SET_CLOCK_HZ] = hz;
	settings[OPTO_SET_US_TICKS] = DIV_ROUND_UP(hz, 1000000);
}

/* opto_ns_to_ticks() and opto_ticks_to_ns() round to nearest, and hold for hours at any clock. */
static inline u64 opto_ns_to_ticks(const u32 *settings, u64 ns)
{
	u64 hz = settings[OPTO_SET_CLOCK_HZ], seconds = div64_u64(ns, NSEC_PER_SEC);

	return seconds * hz +
	       div64_u64((ns - seconds * NSEC_PER_SEC) * hz + NSEC_PER_SEC / 2, NSEC_PER_SEC);
}

static inline u32 opto_ns_to_ticks_up(const u32 *settings, u32 ns)
{
	return div64_u64((u64)ns * settings[OPTO_SET_CLOCK_HZ] + NSEC_PER_SEC - 1, NSEC_PER_SEC);
}

static inline u64 opto_ticks_to_ns(const u32 *settings, u64 ticks)
{
	u64 hz = settings[OPTO_SET_CLOCK_HZ], seconds = div64_u64(ticks, hz);

	return seconds * NSEC_PER_SEC +
	       div64_u64((ticks - seconds * hz) * NSEC_PER_SEC + hz / 2, hz);
}

#endif
