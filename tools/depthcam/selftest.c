// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include <lib/cli.h>
#include <lib/iiodev.h>
#include <lib/json.h>

#include "camera.h"
#include "commands.h"

#define ADCS		4
/* The patterns swing by about 1.3 V. */
#define MIN_SWING_MV	500

struct shot {
	struct window w;
	int adc_bits, min_swing;
	u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
};

static struct shot rows, columns;
static char faults[1024];

#define fault(...) snprintf(strchr(faults, '\0'), sizeof(faults) - strlen(faults), __VA_ARGS__)

static void shoot(const char *pattern, struct shot *shot)
{
	struct frame_reader reader = RAW_READER;
	struct frame frame;

	iiodev_write(NULL, "test_pattern", "%s", pattern);
	camera_start(&reader);
	if (frames_next(&reader, &frame)) {
		shot->w = raw_window(&frame);
		shot->adc_bits = frame.set[OPTO_SET_ADC_BITS];
		shot->min_swing = (MIN_SWING_MV << shot->adc_bits) /
				  frame.set[MLX75024_SET_FULL_SCALE_MV];
		raw_unpack(&frame, shot->planes);
	}
	frames_close(&reader);
	iiodev_stop();
}

static int sample(const struct shot *shot, int plane, int x, int y)
{
	return shot->planes[(plane * shot->w.height + y) * shot->w.width + x];
}

static int adc_of(int x, int tap)
{
	return x & 8 ? 2 - tap : 3 * tap;
}

static void count_ones(const struct shot *shot, u32 ones[ADCS][16], u32 *samples)
{
	for (int i = 0; i < RAW_PLANES * shot->w.height; i++)
		for (int x = 0; x < shot->w.width; x++)
			for (int bit = 0; bit < shot->adc_bits; bit++)
				ones[adc_of(x, i / shot->w.height % 2)][bit] +=
					shot->planes[i * shot->w.width + x] >> bit & 1;

	*samples += RAW_PLANES * shot->w.height * shot->w.width / ADCS;
}

/* A line is stuck if it never moves while the same one of every other ADC does. */
static void check_adc_lines(void)
{
	u32 ones[ADCS][16] = { }, samples = 0;

	count_ones(&rows, ones, &samples);
	count_ones(&columns, ones, &samples);

	for (int bit = 0; bit < rows.adc_bits; bit++) {
		int moving = 0, still = -1;

		for (int adc = 0; adc < ADCS; adc++) {
			u32 rarer = min(ones[adc][bit], samples - ones[adc][bit]);

			moving += rarer > samples / 500;
			still = rarer ? still : adc;
		}
		if (moving == ADCS - 1 && still >= 0)
			fault("bit %d of OUT%d's ADC is stuck at %d; ", bit, still,
			      !!ones[still][bit]);
	}
}

/* Whether a 1 is the dark level or the bright one is not documented. */
struct levels {
	int threshold;
	bool inverted;
};

static int bit_at(const struct shot *shot, struct levels levels, int tap, int x, int y)
{
	return (sample(shot, tap, x, y) > levels.threshold) ^ levels.inverted;
}

/* Return: the address lines that were ever wrong; those of OUT1 and OUT2 at the right. */
static int wrong_row_lines(struct levels levels)
{
	int wrong = 0;

	for (int y = 0; y < MLX75024_HEIGHT; y++)
		for (int left = 0; left < MLX75024_WIDTH; left += MLX75024_WIDTH - 4)
			for (int bit = 0; bit < 8; bit++)
				wrong |= (bit_at(&columns, levels, !(bit % 2), left + bit / 2, y) ^
					  (y >> bit & 1)) << bit;

	return wrong;
}

/* The same for columns. The test rows arrive backwards: 244 first. */
static int wrong_column_lines(struct levels levels)
{
	int wrong = 0;

	for (int x = 0; x < MLX75024_WIDTH; x++) {
		int seen = bit_at(&rows, levels, 1, x, 4) << 8;

		for (int bit = 0; bit < 8; bit++)
			seen |= bit_at(&rows, levels, !(bit % 2), x, 3 - bit / 2) << bit;
		/* The pixel's bit 3 chooses the output, and is no address line. */
		wrong |= ((seen ^ x) & 7) | (seen ^ x) >> 4 << 3;
	}

	return wrong;
}

static void check_address_lines(void)
{
	int lo = 0xffff, hi = 0, row, column;
	struct levels levels;

	for (int y = 0; y < MLX75024_HEIGHT; y++) {
		for (int i = 0; i < 8; i++) {
			lo = min(lo, sample(&columns, i % 2, i / 2, y));
			hi = max(hi, sample(&columns, i % 2, i / 2, y));
		}
	}
	if (hi - lo < columns.min_swing) {
		fault("there is no test pattern: check the supplies, CS, LATCH_ENABLE, ROW[0], ROW[1] and ROW[7]; ");
		return;
	}

	levels = (struct levels) { .threshold = (lo + hi) / 2 };
	/* Row 0 is all zeros, bar a stuck line or two. */
	levels.inverted = bit_at(&columns, levels, 0, 0, 0) + bit_at(&columns, levels, 1, 0, 0) +
			  bit_at(&columns, levels, 0, 1, 0) + bit_at(&columns, levels, 1, 1, 0) > 2;
	row = wrong_row_lines(levels);
	column = wrong_column_lines(levels);

	/* Either kind of fault spoils the other's pattern all over, so name the lesser. */
	if (row && column && __builtin_popcount(row) > __builtin_popcount(column))
		row = 0;
	for (int bit = 0; bit < 8; bit++)
		if ((row ?: column) & BIT(bit))
			fault("%s[%d] is wrong; ", row ? "ROW" : "COLUMN", bit);
}

int cmd_selftest(int argc, char **argv)
{
	static const char * const full_frame[][2] = {
		{ "window_left", "0" },	    { "window_top", "0" }, { "window_width", "320" },
		{ "window_height", "240" }, { "flip", "0" },	   { "mirror", "0" },
		{ "gain_mode", "1" },
	};
	static const struct usage usage = {
		.description =
		"Read the test rows and columns, and name any address or ADC line that is faulty.",
	};
	bool json = false;
	const struct opt options[] = {
		{ "json", 0, NULL, "print the result as JSON", .flag = &json },
		{ .group = camera_connection_options },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	camera_open();
	for (size_t i = 0; i < ARRAY_SIZE(full_frame); i++)
		iiodev_write(NULL, full_frame[i][0], "%s", full_frame[i][1]);

	shoot("columns", &columns);
	shoot("rows", &rows);

	/* A bad ADC would pass for bad addresses. */
	check_adc_lines();
	if (!*faults)
		check_address_lines();
	if (*faults)
		faults[strlen(faults) - 2] = '\0';

	if (json) {
		printf("{\"pass\": %s, \"faults\": \"%s\"", *faults ? "false" : "true", faults);
		json_end();
	} else {
		printf("%s%s\n", *faults ? "FAIL: " : "pass: test rows, test columns and ADC lines",
		       faults);
	}

	return *faults ? EXIT_FAILURE : EXIT_SUCCESS;
}
