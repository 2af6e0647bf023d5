/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * KAI-29050 CCD: its geometry, its core's settings, and what a user can ask for.
 */
#ifndef OPTO_KAI29050_H
#define OPTO_KAI29050_H

#include <opto/frame.h>

#define KAI29050_WIDTH			6644
#define KAI29050_HEIGHT			4452
#define KAI29050_PITCH_NM		5500
/* On every side: dark pixels, then buffer pixels, then the active area */
#define KAI29050_DARK			22
#define KAI29050_BORDER			34
/* Shifted out ahead of each line, and not stored */
#define KAI29050_DUMMY_PIXELS		11
#define KAI29050_MAX_BINNING		16
#define KAI29050_MAX_OVERSCAN		256
#define KAI29050_MAX_SKIP		254
/* Columns go in fours, so that a line fills whole words of the stream. */
#define KAI29050_COLUMN_STEP		4
/* Each output's first pixels hold its dark columns, and are stored with any window. */
#define KAI29050_KEPT_PIXELS		24

#define KAI29050_SET_EXPOSURE_LO	8
#define KAI29050_SET_EXPOSURE_HI	9
/* From the start of the frame sequence to the end of the photodiode transfer */
#define KAI29050_SET_LEAD_TICKS		10
#define KAI29050_SET_FLUSH_TICKS	11
#define KAI29050_SET_OUTPUTS		12
#define KAI29050_SET_TRIGGER		13
#define KAI29050_SET_BINNING		14
/* For each register in turn: rows to dump, lines to read, rows, lines, and rows left */
#define KAI29050_SET_SKIP_ROWS		15
#define KAI29050_SET_LINES		16
#define KAI29050_SET_GAP_ROWS		17
#define KAI29050_SET_OVERSCAN_LINES	18
#define KAI29050_SET_TAIL_ROWS		19
/* Stored from each output a line, overscan included */
#define KAI29050_SET_PIXELS		20
/* A byte each: the line sequence's steps and the frame sequence's */
#define KAI29050_SET_STEPS		21
/* A byte each: the patterns of SHP and SHD */
#define KAI29050_SET_STROBES		22
/* The core only passes this on. A byte each: the filter, and its origin's x and y */
#define KAI29050_SET_COLOUR		23
/* The slowest edge at the sensor, which is added to t_hs, t_hd, t_sub and t_fdg */
#define KAI29050_SET_EDGE_TICKS		26
/* The reset gate as eight slots */
#define KAI29050_SET_RESET_GATE		27
/* From a frame sequence to the next frame's shutter pulse, stalls aside; 0 for no overlap */
#define KAI29050_SET_OVERLAP_TICKS	28
/* The rows that are dumped between two lines of the image */
#define KAI29050_SET_BETWEEN_ROWS	29
/* A half each: the pixels that are not stored before the window, and after it */
#define KAI29050_SET_SKIP_PIXELS	30
/* The sensor's temperature, or 0; the core only passes it on. */
#define KAI29050_SET_MILLIKELVIN	31

#define KAI29050_DEFAULT_RESET_GATE	0x01

/* SET_OUTPUTS: b and d are used; c and d are used */
#define KAI29050_RIGHT			0x1
#define KAI29050_TOP			0x2

#define KAI29050_TRIGGER_CONTINUOUS	0
#define KAI29050_TRIGGER_SINGLE		1
#define KAI29050_TRIGGER_EXTERNAL	2

/*
 * The table has the line sequence, then the frame sequence. A step has the
 * bottom's levels in its first byte, the top's in its second, then its ticks.
 */
#define KAI29050_MAX_STEPS		16
#define KAI29050_V1			0x01
#define KAI29050_V2			0x02
#define KAI29050_V3			0x04
#define KAI29050_V4			0x08
#define KAI29050_V1_THIRD		0x10

#define KAI29050_OUTPUT_NAMES		"a", "ab", "ac", "abcd"
#define KAI29050_TRIGGER_NAMES		"continuous", "single", "external"
#define KAI29050_COLOUR_NAMES		"mono", "bayer", "sparse"
#define KAI29050_CLOCKS_NAMES		"forward", "reverse", "file"

enum { KAI29050_FORWARD, KAI29050_REVERSE, KAI29050_FILE, KAI29050_NUM_TABLES };
enum { KAI29050_MONO, KAI29050_BAYER, KAI29050_SPARSE };

/* What a user can set. The exposure is in ns. */
enum kai29050_param {
	KAI29050_EXPOSURE,
	KAI29050_OUTPUTS,
	KAI29050_BINNING,
	KAI29050_FIRST_ROW,
	KAI29050_ROWS,
	KAI29050_OVERSCAN_X,
	KAI29050_OVERSCAN_Y,
	KAI29050_TRIGGER,
	KAI29050_CLOCKS,
	KAI29050_OVERLAP,
	KAI29050_SKIP,
	KAI29050_FIRST_COLUMN,
	KAI29050_COLUMNS,
	KAI29050_NUM_PARAMS
};

static inline void kai29050_defaults(u64 *params)
{
	memset(params, 0, KAI29050_NUM_PARAMS * sizeof(*params));
	params[KAI29050_EXPOSURE] = 20 * NSEC_PER_MSEC;
	params[KAI29050_OUTPUTS] = KAI29050_RIGHT | KAI29050_TOP;
	params[KAI29050_BINNING] = 1;
	params[KAI29050_ROWS] = KAI29050_HEIGHT;
	params[KAI29050_COLUMNS] = KAI29050_WIDTH;
}

static inline u32 kai29050_num_outputs(u32 outputs)
{
	return (outputs & KAI29050_RIGHT ? 2 : 1) * (outputs & KAI29050_TOP ? 2 : 1);
}

/* The array's columns that each output gets */
static inline u32 kai29050_columns(u32 outputs)
{
	return outputs & KAI29050_RIGHT ? KAI29050_WIDTH / 2 : KAI29050_WIDTH;
}

/* The array's rows that each register gets */
static inline u32 kai29050_register_rows(u32 outputs)
{
	return outputs & KAI29050_TOP ? KAI29050_HEIGHT / 2 : KAI29050_HEIGHT;
}

static inline u32 kai29050_pixels_before_window(const u32 *set)
{
	return set[KAI29050_SET_SKIP_PIXELS] & 0xffff;
}

static inline u32 kai29050_pixels_after_window(const u32 *set)
{
	return set[KAI29050_SET_SKIP_PIXELS] >> 16;
}

/* The rows from the first of the image's first line to the last of its last line */
static inline u64 kai29050_band_rows(const u32 *set)
{
	u64 between = set[KAI29050_SET_BETWEEN_ROWS];

	return set[KAI29050_SET_LINES] * (set[KAI29050_SET_BINNING] + between) - between;
}

#endif
