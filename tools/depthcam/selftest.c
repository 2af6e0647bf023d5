// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/json.h>

#include "commands.h"
#include "input.h"
#include "patterns.h"

#define ADCS		4
#define SPARE_ROWS	(MLX75024_ALL_TEST_ROWS - MLX75024_TEST_ROWS)
#define FIRST_SPARE_ROW	(MLX75024_HEIGHT + MLX75024_TEST_ROWS)
/* The temperature sensor's voltage by table 11, and the chip's range */
#define PTAT_MV_AT_35_C		563.5
#define PTAT_MV_PER_KELVIN	1.79
#define COLDEST_C	(-40)
#define HOTTEST_C	125

static struct patterns patterns;
static char faults[1024];

#define fault(...) snprintf(strchr(faults, '\0'), sizeof(faults) - strlen(faults), __VA_ARGS__)

static void shoot(const char *pattern, struct shot *shot)
{
	const struct opto_frame *frame;
	const struct opto_taps *taps;

	device_set("pattern", pattern);
	device_snap();
	frame = opto_frame(device());
	taps = opto_taps(device());

	shot->w = taps->window;
	shot->adc_bits = frame->adc_bits;
	shot->adc_latency = frame->adc_latency;
	shot->row_latency = taps->row_latency;
	shot->full_scale_mv = taps->full_scale_mv;
	checked(opto_copy_taps(device(), shot->planes, sizeof(shot->planes)));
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

	count_ones(&patterns.rows, ones, &samples);
	count_ones(&patterns.columns, ones, &samples);

	for (int bit = 0; bit < patterns.rows.adc_bits; bit++) {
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

static void check_latencies(struct sample_lag lag)
{
	int adc = patterns.columns.adc_latency, row = patterns.columns.row_latency;

	if (lag.addresses)
		fault("the ADC latency is %d, not %d: set opto-drivers,adc-latency in the device tree; ",
		      adc + lag.addresses, adc);
	if (lag.rows)
		fault("the row latency is %d, not %d: write that to row_latency, and set melexis,row-latency in the device tree; ",
		      row + lag.rows, row);
}

static void check_address_lines(struct sample_lag lag)
{
	struct wrong_lines wrong;
	const char *bus = "COLUMN";
	int lines;

	if (!patterns_check_lines(&patterns, lag, &wrong)) {
		fault("there is no test pattern: check the supplies, CS, LATCH_ENABLE, ROW[0], ROW[1] and ROW[7]; ");
		return;
	}

	/* Either kind of fault spoils the other's pattern all over, so name the lesser. */
	lines = wrong.column;
	if (wrong.row && (!lines || __builtin_popcount(wrong.row) <= __builtin_popcount(lines))) {
		lines = wrong.row;
		bus = "ROW";
	}

	for (int bit = 0; bit < 8; bit++)
		if (lines & BIT(bit))
			fault("%s[%d] is wrong; ", bus, bit);
}

/* Read the test rows that have no pattern: the mean of tap A less tap B of each, in mV */
static void read_spare_rows(double *millivolts)
{
	static struct shot shot;

	shoot("all-rows", &shot);

	for (int row = 0; row < SPARE_ROWS; row++) {
		int y = MLX75024_TEST_ROWS + row;
		double sum = 0;

		for (int x = 0; x < shot.w.width; x++)
			sum += shot_sample(&shot, 0, x, y) - shot_sample(&shot, 1, x, y);
		millivolts[row] = shot_millivolts(&shot, sum / shot.w.width);
	}
}

/* Return: the temperature that @millivolts would be, or NaN if the chip can have no such. */
static double as_celsius(double millivolts)
{
	double celsius = 35 + (fabs(millivolts) - PTAT_MV_AT_35_C) / PTAT_MV_PER_KELVIN;

	return celsius >= COLDEST_C && celsius <= HOTTEST_C ? celsius : NAN;
}

/* @spare_mv is NULL if those rows were not read. */
static void print_text(const double *spare_mv)
{
	if (*faults)
		printf("FAIL: %s\n", faults);
	else
		puts("pass: test rows, test columns and ADC lines");

	for (int row = 0; spare_mv && row < SPARE_ROWS; row++)
		if (!isnan(as_celsius(spare_mv[row])))
			printf("test row %d may be the temperature: its %.0f mV would be %.0f C\n",
			       FIRST_SPARE_ROW + row, spare_mv[row], as_celsius(spare_mv[row]));
}

static void print_json(const double *spare_mv)
{
	json_t *rows = spare_mv ? json_array() : NULL;

	for (int row = 0; spare_mv && row < SPARE_ROWS; row++)
		json_array_append_new(rows, json_rounded(spare_mv[row], 1));

	json_print(json_pack("{sb ss so*}", "pass", !*faults, "faults", faults,
			     "spare_rows_mv", rows));
}

int cmd_selftest(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Read the test rows and columns. Name a wrong row or ADC latency, any address or ADC\n"
		"line that is faulty, and a test row that may hold the temperature.",
	};
	bool json = false;
	const struct opt options[] = {
		{ "json", 0, NULL, "print the result as JSON", .flag = &json },
		{ .device_group = "connection" },
		{ }
	};
	double millivolts[SPARE_ROWS], *spare_mv = NULL;

	device_new(OPTO_RAW_DEPTH_CAMERA);
	parse_options(argc, argv, &usage, options);
	device_open(NULL);

	shoot("columns", &patterns.columns);
	shoot("rows", &patterns.rows);

	/* A bad ADC would pass for bad addresses, and so would a wrong latency. */
	check_adc_lines();
	if (!*faults) {
		struct sample_lag lag = patterns_find_lag(&patterns);

		check_latencies(lag);
		check_address_lines(lag);
	}

	if (*faults) {
		faults[strlen(faults) - 2] = '\0';
	} else {
		spare_mv = millivolts;
		read_spare_rows(spare_mv);
	}

	if (json)
		print_json(spare_mv);
	else
		print_text(spare_mv);

	return *faults ? EXIT_FAILURE : EXIT_SUCCESS;
}
