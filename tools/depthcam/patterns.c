// SPDX-License-Identifier: GPL-2.0-only

#include "patterns.h"

/* The patterns swing by about 1.3 V. */
#define MIN_SWING_MV	500
/* A lag counts as found only if it leaves less than this share of the patterns' bits wrong. */
#define MAX_WRONG_SHARE	0.15
#define NOT_SEEN	(-1)
#define EDGE_COLUMNS	4

/* One way to read the shots. Whether a 1 is the dark level or the bright one is not documented. */
struct reading {
	struct sample_lag lag;
	int threshold;
	bool inverted;
};

struct tally {
	int seen, wrong;
	/* The bits of the pattern's number that were ever wrong */
	int wrong_bits;
};

/*
 * Return: the sample that belongs at @x, @y. A lag moves some beyond their row or the
 * frame, and those are NOT_SEEN.
 */
static int sample_at(const struct shot *shot, struct sample_lag lag, int tap, int x, int y)
{
	int address = x / 16 * 8 + x % 8 + lag.addresses;

	y += lag.rows;
	if (address < 0 || address >= MLX75024_ADDRESSES || y < 0 || y >= shot->w.height)
		return NOT_SEEN;

	/* An address yields two pixels, eight apart. */
	return shot_sample(shot, tap, address / 8 * 16 + address % 8 + (x & 8), y);
}

static void count_bit(struct tally *tally, const struct reading *reading, int sample, int number,
		      int bit)
{
	bool is_one = (sample > reading->threshold) != reading->inverted;

	if (sample == NOT_SEEN)
		return;

	tally->seen++;
	if (is_one != !!(number & BIT(bit))) {
		tally->wrong++;
		tally->wrong_bits |= BIT(bit);
	}
}

/*
 * The four columns at each edge give the row's number, with its odd bits on tap A.
 * @index counts the left edge's eight bits, and then the right one's.
 */
static int test_column_sample(const struct patterns *p, struct sample_lag lag, int y, int index)
{
	int bit = index % 8;
	int x = index / 8 * (MLX75024_WIDTH - EDGE_COLUMNS) + bit / 2;

	return sample_at(&p->columns, lag, !(bit % 2), x, y);
}

static struct tally tally_row_numbers(const struct patterns *p, const struct reading *reading)
{
	struct tally tally = { };

	for (int y = 0; y < MLX75024_HEIGHT; y++)
		for (int i = 0; i < 2 * 8; i++)
			count_bit(&tally, reading, test_column_sample(p, reading->lag, y, i), y,
				  i % 8);

	return tally;
}

/* The test rows give the column's number: bits 7 and 6 in the first, bit 8 in the last. */
static struct tally tally_column_numbers(const struct patterns *p, const struct reading *reading)
{
	struct tally tally = { };

	for (int x = 0; x < MLX75024_WIDTH; x++) {
		for (int bit = 0; bit < 8; bit++)
			count_bit(&tally, reading,
				  sample_at(&p->rows, reading->lag, !(bit % 2), x, 3 - bit / 2), x,
				  bit);
		count_bit(&tally, reading, sample_at(&p->rows, reading->lag, 1, x, 4), x, 8);
	}

	return tally;
}

/* Take the levels from the test columns. Return: whether those have a pattern with @lag. */
static bool find_levels(const struct patterns *p, struct sample_lag lag, struct reading *reading)
{
	int lowest = 0xffff, highest = 0;
	struct tally tally;

	for (int y = 0; y < MLX75024_HEIGHT; y++) {
		for (int i = 0; i < 2 * 8; i++) {
			int sample = test_column_sample(p, lag, y, i);

			if (sample == NOT_SEEN)
				continue;
			lowest = min(lowest, sample);
			highest = max(highest, sample);
		}
	}

	*reading = (struct reading) { .lag = lag, .threshold = (lowest + highest) / 2 };
	tally = tally_row_numbers(p, reading);
	reading->inverted = 2 * tally.wrong > tally.seen;

	return shot_millivolts(&p->columns, highest - lowest) >= MIN_SWING_MV;
}

static double wrong_share(const struct patterns *p, struct sample_lag lag)
{
	struct tally rows, columns;
	struct reading reading;

	if (!find_levels(p, lag, &reading))
		return 1;

	rows = tally_row_numbers(p, &reading);
	columns = tally_column_numbers(p, &reading);

	return ((double)rows.wrong / rows.seen + (double)columns.wrong / columns.seen) / 2;
}

struct sample_lag patterns_find_lag(const struct patterns *p)
{
	int set_latency = p->columns.adc_latency;
	struct sample_lag best = { };
	double least = min(wrong_share(p, best), MAX_WRONG_SHARE);

	for (int latency = 1; latency <= OPTO_MAX_ADC_LATENCY; latency++) {
		for (int rows = -1; rows <= 1; rows++) {
			struct sample_lag lag = { latency - set_latency, rows };
			double share = wrong_share(p, lag);

			if (share < least) {
				least = share;
				best = lag;
			}
		}
	}

	return best;
}

bool patterns_check_lines(const struct patterns *p, struct sample_lag lag,
			  struct wrong_lines *wrong)
{
	struct reading reading;
	int pixel_bits;

	if (!find_levels(p, lag, &reading))
		return false;

	wrong->row = tally_row_numbers(p, &reading).wrong_bits;

	/* The pixel's bit 3 chooses the output, and is no address line. */
	pixel_bits = tally_column_numbers(p, &reading).wrong_bits;
	wrong->column = (pixel_bits & 7) | pixel_bits >> 4 << 3;

	return true;
}
