// SPDX-License-Identifier: GPL-2.0-only
/*
 * libopto's vector loops against double precision, and against each other. This also runs on
 * the host, which has the other instruction set.
 */

#include <math.h>

#include <kselftest_harness.h>

#include <lib/opto/vector/vector.h>
#include <opto/mlx75024.h>

#define N		STRIP_PIXELS
#define ROUNDS		16
#define SATURATION	100
#define RANGE_20_MHZ	7494.81145

struct picture {
	u16 mm[N], amplitude[N];
	u8 status[N];
	float noise[N];
};

FIXTURE(loops) {
	const struct vector_ops *ops;
};

FIXTURE_VARIANT(loops) {
	bool portable;
};

FIXTURE_VARIANT_ADD(loops, portable) {
	.portable = true,
};

FIXTURE_VARIANT_ADD(loops, fastest) {
	.portable = false,
};

FIXTURE_SETUP(loops)
{
	self->ops = variant->portable ? &vector_portable : vector_fastest();
	ASSERT_EQ(variant->portable, self->ops == &vector_portable);
	srand(75024);
}

FIXTURE_TEARDOWN(loops)
{
}

static double uniform(double lowest, double highest)
{
	return lowest + (highest - lowest) * rand() / RAND_MAX;
}

static struct picture_strip strip_of(struct picture *p)
{
	return (struct picture_strip) { p->mm, p->status, p->noise, p->amplitude };
}

TEST_F(loops, checksums_of_any_length_and_alignment)
{
	u8 bytes[8 * 100 + 1];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = rand();

	for (size_t split = 0; split <= 100; split++) {
		struct checksum got = { };
		u64 sum = 0, sums = 0, word;

		self->ops->checksum(&got, bytes + 1, split);
		self->ops->checksum(&got, bytes + 1 + 8 * split, 100 - split);

		for (int i = 0; i < 100; i++) {
			memcpy(&word, bytes + 1 + 8 * i, sizeof(word));
			sum += word;
			sums += sum;
		}
		ASSERT_EQ(sum, got.sum);
		ASSERT_EQ(sums, got.sum_of_sums);
	}
}

/* Taps of 15 or 16 bits: weak signals, the extremes, the level of saturation, and anything */
static int random_tap(int pixel, bool full_range)
{
	int levels = full_range ? 65536 : 32768;

	switch (pixel % 5) {
	case 0:
		return levels / 2 - 2 + rand() % 5;
	case 1:
		return rand() % 2 ? levels - 1 : SATURATION + 1;
	case 2:
		return rand() % 8 ? 3000 : SATURATION;
	default:
		return rand() % levels;
	}
}

/* The place of a pixel's word among a phase's samples, of which an address has @words */
static int place_of(int pixel, bool mirror, int words, int lower_word, int upper_word)
{
	bool upper = (pixel % 16 >= 8) != mirror;

	return (pixel / 16 * 8 + pixel % 8) * words + (upper ? upper_word : lower_word);
}

TEST_F(loops, taps_give_their_phasors_raw_or_as_planes)
{
	static const double delays[] = { 45, 225, 135, 315 };
	static struct phasor_strip raw, planar;
	static u16 samples[4][2 * N];
	static float planes[8][N];

	for (int round = 0; round < ROUNDS; round++) {
		const struct raw_strip in = {
			*samples, 2 * N, .mirror = round % 2, .full_range = round / 2 % 2,
			.saturation = SATURATION,
		};
		const struct plane_strip in_planes = {
			*planes, N, PLANES_TAPS, .saturation = SATURATION,
		};

		for (int i = 0; i < N; i++) {
			for (int k = 0; k < 4; k++) {
				planes[2 * k][i] = random_tap(i, in.full_range);
				planes[2 * k + 1][i] = random_tap(i, in.full_range);
				samples[k][place_of(i, in.mirror, 4, 0, 2)] = planes[2 * k][i];
				samples[k][place_of(i, in.mirror, 4, 3, 1)] = planes[2 * k + 1][i];
			}
		}

		self->ops->demodulate_raw(&in, N, &raw);
		self->ops->demodulate_planes(&in_planes, N, &planar);
		ASSERT_EQ(0, memcmp(&raw, &planar, sizeof(raw)));

		for (int i = 0; i < N; i++) {
			double x = 0, y = 0, lowest = INFINITY;

			for (int k = 0; k < 4; k++) {
				double a = planes[2 * k][i], b = planes[2 * k + 1][i];

				x += (b - a) * cos(delays[k] * M_PI / 180) / 2;
				y += (b - a) * sin(delays[k] * M_PI / 180) / 2;
				lowest = fmin(lowest, fmin(a, b));
			}

			ASSERT_TRUE(raw.headroom[i] == fmax(lowest - SATURATION, 0));
			ASSERT_TRUE(hypot(raw.x[i] - x, raw.y[i] - y) <= (1 + hypot(x, y)) / 5e6);
		}
	}
}

TEST_F(loops, i_and_q_give_their_phasors_raw_or_as_planes)
{
	static struct phasor_strip raw, planar;
	static u16 samples[2][N];
	static float planes[2][N];

	for (int round = 0; round < ROUNDS; round++) {
		const struct raw_strip in = { *samples, N, .iq = true, .mirror = round % 2 };
		const struct plane_strip in_planes = { *planes, N, .kind = PLANES_IQ };

		for (int i = 0; i < 2 * N; i++) {
			s16 value = rand() % 10 ? rand() : MLX75024_IQ_SATURATED;

			planes[i / N][i % N] = value;
			samples[i / N][place_of(i % N, in.mirror, 2, 0, 1)] = value;
		}

		self->ops->demodulate_raw(&in, N, &raw);
		self->ops->demodulate_planes(&in_planes, N, &planar);
		ASSERT_EQ(0, memcmp(&raw, &planar, sizeof(raw)));

		for (int i = 0; i < N; i++) {
			double in_phase = planes[0][i], quadrature = planes[1][i];

			ASSERT_TRUE(raw.headroom[i] == (min(in_phase, quadrature) > -32768));
			ASSERT_TRUE(fabs(raw.x[i] - (in_phase - quadrature) / sqrt(8)) < 0.01);
			ASSERT_TRUE(fabs(raw.y[i] - (in_phase + quadrature) / sqrt(8)) < 0.01);
		}
	}
}

/* One sum of phasors, with a calibration in odd rounds */
struct part {
	struct phasor_strip phasors;
	float pixel_error[N];
	struct phase_job job;
};

static void make_part(struct part *p, int round, double range)
{
	p->job = (struct phase_job) {
		.phasors = &p->phasors, .gain = 0.5, .one_count = 1, .min_power = 25,
		.saturated_min_power = 900, .min_power_per_count = 1,
		.variance = { 20, 0.01, -0.0001, 2 },
		.range = range, .turns_per_mm = 1 / range, .sign = round & 2 ? -1 : 1,
		.offset = uniform(-0.5, 0.5), .pixel_error = round % 2 ? p->pixel_error : NULL,
	};

	for (int k = 0; k < 4; k++)
		p->job.harmonic[k] = uniform(-0.02, 0.02);

	for (int i = 0; i < N; i++) {
		double phase = uniform(0, 2 * M_PI), length = exp(uniform(0, 12));

		p->phasors.x[i] = length * cos(phase);
		p->phasors.y[i] = length * sin(phase);
		p->phasors.headroom[i] = rand() % 8 ? 1 + rand() % 2000 : 0;
		p->pixel_error[i] = uniform(-100, 100);
	}
}

static double true_amplitude(const struct part *p, int i)
{
	return hypot(p->phasors.x[i], p->phasors.y[i]) * p->job.gain;
}

static bool is_lit(const struct part *p, int i)
{
	double headroom = p->phasors.headroom[i];

	return headroom && pow(true_amplitude(p, i), 2) >= fmax(25, 900 - headroom);
}

static int true_status(const struct part *p, int i)
{
	if (!p->phasors.headroom[i])
		return OPTO_DEPTH_SATURATED;

	return is_lit(p, i) ? 0 : OPTO_DEPTH_TOO_WEAK;
}

static double true_noise(const struct part *p, int i)
{
	double amplitude = true_amplitude(p, i), headroom = p->phasors.headroom[i];
	double variance = fmax(20 - 0.01 * headroom - 0.0001 * amplitude, 2);

	if (!headroom)
		return 65535;

	return fmin(sqrt(variance) / amplitude / (2 * M_PI), sqrt(1 / 12.0)) * p->job.range;
}

static bool is_close(double got, double expected)
{
	return fabs(got - expected) <= expected / 10000;
}

static double true_mm(const struct part *p, int i)
{
	double phase = atan2(p->phasors.y[i], p->phasors.x[i]), turns = phase / (2 * M_PI);
	const struct phase_job *job = &p->job;
	const float *h = job->harmonic;

	if (job->pixel_error)
		turns = job->sign * turns - job->offset - p->pixel_error[i] / job->range -
			h[0] * cos(4 * phase) - h[1] * sin(4 * phase) -
			h[2] * cos(8 * phase) - h[3] * sin(8 * phase);

	return (turns - floor(turns)) * job->range;
}

/* Return: how far @mm is from @truth, which wraps at @range. 1 stands for anything less. */
static double error_of(int mm, double truth, double range)
{
	return mm == 1 && truth < 1 ? 0 : fabs(remainder(mm - truth, range));
}

/* At this range a step is 0.11 mm of 20 MHz's, so rounding hides little. */
TEST_F(loops, distances_are_right_to_their_rounding)
{
	static struct part p;
	struct picture got;
	double worst = 0;

	for (int round = 0; round < ROUNDS; round++) {
		make_part(&p, round, MAX_MM);
		self->ops->measure(&p.job, N, strip_of(&got));

		for (int i = 0; i < N; i++) {
			bool saturated = !p.phasors.headroom[i];
			double amplitude = saturated ? 65535 : fmin(true_amplitude(&p, i), 65535);

			ASSERT_EQ(is_lit(&p, i), !!got.mm[i]);
			ASSERT_EQ(true_status(&p, i), got.status[i]);
			ASSERT_TRUE(is_close(got.noise[i], true_noise(&p, i)));
			ASSERT_TRUE(fabs(got.amplitude[i] - amplitude) < 0.53);
			if (got.mm[i])
				worst = fmax(worst, error_of(got.mm[i], true_mm(&p, i), MAX_MM));
		}
	}

	TH_LOG("%s is at most %.3f mm beyond rounding, in 65535", self->ops->name, worst - 0.5);
	EXPECT_TRUE(worst < 0.6);
}

TEST_F(loops, the_edges_of_a_turn_and_of_the_limits)
{
	static const struct { float x, y; int mm; } cases[] = {
		{ 100, 0, 1 }, { 100, -0.0f, 1 }, { 0, 100, 25000 }, { -100, 0, 50000 },
		{ 3, 4, 14758 }, { 3, 3.99, 0 }, { 0, 0, 0 }, { 0, -100, 0 },
	};
	static struct phasor_strip phasors;
	const struct phase_job job = {
		&phasors, .gain = 1, .one_count = 1, .min_power = 25, .range = 100000,
	};
	struct picture got;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		phasors.x[i] = cases[i].x;
		phasors.y[i] = cases[i].y;
		phasors.headroom[i] = 1;
	}
	self->ops->measure(&job, VECTOR_PIXELS, strip_of(&got));

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_EQ(cases[i].mm, got.mm[i]);
	EXPECT_EQ(OPTO_DEPTH_TOO_FAR, got.status[ARRAY_SIZE(cases) - 1]);
}

TEST_F(loops, a_short_integration_fills_in)
{
	static struct part longer, shorter;
	struct picture got;

	for (int round = 0; round < ROUNDS; round++) {
		make_part(&longer, round, RANGE_20_MHZ);
		make_part(&shorter, round, RANGE_20_MHZ);
		self->ops->measure_times(&longer.job, &shorter.job, 4, N, strip_of(&got));

		for (int i = 0; i < N; i++) {
			const struct part *used = longer.phasors.headroom[i] ? &longer : &shorter;
			double amplitude = true_amplitude(used, i) * (used == &shorter ? 4 : 1);

			if (!used->phasors.headroom[i])
				amplitude = 65535;

			ASSERT_EQ(is_lit(used, i), !!got.mm[i]);
			ASSERT_EQ(true_status(used, i), got.status[i]);
			ASSERT_TRUE(is_close(got.noise[i], true_noise(used, i)));
			ASSERT_TRUE(fabs(got.amplitude[i] - fmin(amplitude, 65535)) < 0.53);
			ASSERT_TRUE(!got.mm[i] ||
				    error_of(got.mm[i], true_mm(used, i), RANGE_20_MHZ) < 0.55);
		}
	}
}

/* Return: the distance that fits both parts best, and in @margin by what factor. */
static double true_unwrapped(const struct part *a, const struct part *b, int i, int wraps,
			     double *margin)
{
	double weight_a = pow(true_amplitude(a, i) / a->job.range, 2);
	double weight_b = pow(true_amplitude(b, i) / b->job.range, 2);
	double best = INFINITY, rival = INFINITY, mm = 0;

	for (int n = 0; n < wraps; n++) {
		double first = true_mm(a, i) + n * (double)a->job.range;
		double off = remainder(true_mm(b, i) - first, b->job.range);

		rival = fmin(rival, fmax(fabs(off), best));
		if (fabs(off) < best) {
			best = fabs(off);
			mm = first + off * weight_b / (weight_a + weight_b);
		}
	}

	*margin = fmin(rival, b->job.range - best) / best;

	return mm;
}

TEST_F(loops, two_frequencies_unwrap)
{
	static const struct { double first_mhz, second_mhz; int wraps; } pairs[] = {
		{ 20, 16, 5 }, { 20, 40, 1 }, { 40, 20, 2 }, { 36, 40, 9 },
	};
	static struct part a, b;
	struct picture got;
	float turns[N];

	for (int round = 0; round < ROUNDS; round++) {
		int wraps = pairs[round / 4].wraps;
		struct unwrap_job job = {
			wraps, .second_trust = 1, .most_ratio = 1e9, .next_turns = turns,
		};
		struct unwrap_tally tally = { };
		u64 lit = 0, invalid = 0;

		make_part(&a, round, RANGE_20_MHZ * 20 / pairs[round / 4].first_mhz);
		make_part(&b, round, RANGE_20_MHZ * 20 / pairs[round / 4].second_mhz);
		job.ratio = a.job.range / b.job.range;
		self->ops->measure_frequencies(&a.job, &b.job, &job, N, strip_of(&got), &tally);

		for (int i = 0; i < N; i++) {
			double margin, mm = true_unwrapped(&a, &b, i, wraps, &margin);
			bool both_lit = is_lit(&a, i) && is_lit(&b, i);

			if (fabs(margin - 3) > 0.001)
				ASSERT_EQ(both_lit && margin > 3, !!got.mm[i]);
			if (got.mm[i] > 1)
				ASSERT_TRUE(error_of(got.mm[i], mm, wraps * a.job.range) < 0.55);

			ASSERT_EQ(both_lit && !got.mm[i], got.status[i] == OPTO_DEPTH_AMBIGUOUS);
			ASSERT_EQ(!got.mm[i], !!got.status[i]);

			lit += both_lit;
			invalid += both_lit && !got.mm[i];
		}

		ASSERT_EQ(lit, tally.lit);
		ASSERT_EQ(invalid, tally.disagreeing);
		ASSERT_TRUE(invalid > lit / 4 && invalid < lit * 3 / 4);
	}
}

TEST_F(loops, a_pixel_that_has_moved_is_invalid)
{
	/* The earlier frame has the amplitude 100 at an eighth of a turn. */
	static const struct { float amplitude, turns, last_turns; bool valid; } cases[] = {
		{ 100, 0.125, 0.125, true }, { 124, 0.125, 0.125, true },
		{ 128, 0.125, 0.125, false }, { 76, 0.125, 0.125, true },
		{ 72, 0.125, 0.125, false }, { 100, 0.125, 0.935, true },
		{ 100, 0.125, 0.915, false }, { 100, 0.125, -0.665, false },
		/* Square waves are that much weaker at this phase. */
		{ 62, 0.25, 0.25, true }, { 50, 0.25, 0.25, false },
	};
	static struct phasor_strip earlier, later;
	float last[VECTOR_PIXELS] = { }, next[VECTOR_PIXELS];
	struct phase_job first = { &earlier, .gain = 1, .one_count = 1, .range = 2000 };
	struct phase_job second = { &later, .gain = 1, .one_count = 1, .range = 1000 };
	const struct unwrap_job job = {
		.wraps = 1, .ratio = 2, .least_ratio = 0.8, .most_ratio = 1.2, .slack = 5,
		.second_trust = 1,
		.squareness = 1, .last_turns = last, .max_change = 0.2, .next_turns = next,
	};
	struct unwrap_tally tally = { };
	struct picture got;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		earlier.x[i] = 100 * M_SQRT1_2;
		earlier.y[i] = 100 * M_SQRT1_2;
		later.x[i] = cases[i].amplitude * cos(2 * M_PI * cases[i].turns);
		later.y[i] = cases[i].amplitude * sin(2 * M_PI * cases[i].turns);
		earlier.headroom[i] = 1;
		later.headroom[i] = 1;
		last[i] = cases[i].last_turns;
	}
	self->ops->measure_frequencies(&first, &second, &job, VECTOR_PIXELS, strip_of(&got),
				       &tally);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(cases[i].valid, !!got.mm[i]);
		EXPECT_TRUE(fabs(next[i] - cases[i].turns) < 0.000001);
	}
	EXPECT_EQ(5, tally.moved);
}

static bool has_steps(const u16 *here, ptrdiff_t apart, double least)
{
	return *here && abs(*here - here[-apart]) > least && abs(*here - here[apart]) > least;
}

TEST_F(loops, pixels_with_a_step_on_both_sides_are_listed)
{
	static const u16 distances[] = { 0, 1, 32767, 32777, 32778, 32788, 32789, 65535 };
	const struct step_limit limit = { .least_mm = 2, .per_mm = 1 / 4000.0, .sigmas = 2 };
	u16 rows[3][N], *mm = rows[1];
	u32 found[N + 1];
	float noise[N];
	size_t count, next = 0;

	for (int i = 0; i < 3 * N; i++)
		rows[i / N][i % N] = distances[rand() % ARRAY_SIZE(distances)];
	for (int i = 0; i < N; i++)
		noise[i] = rand() % 2 ? 1 : 5.75;

	count = self->ops->find_steps(limit, mm, noise, N, N, found);

	for (u32 i = 0; i < N; i++) {
		const u16 *here = (const u16 *)rows + N + i;
		double least = fmax(2 + *here / 4000.0, 2 * noise[i]);

		if (has_steps(here, 1, least) || has_steps(here, N, least))
			ASSERT_EQ(i, found[next++]);
	}
	EXPECT_EQ(next, count);
	EXPECT_TRUE(count > N / 4 && count < N * 7 / 8);
}

TEST_F(loops, the_fullest_pair_of_neighbours_is_metered)
{
	static struct phasor_strip dark, lit;
	float fill[2 * N] = { };

	for (int i = 0; i < N; i++) {
		dark.headroom[i] = 1000;
		lit.headroom[i] = i == 7 || i == 300 ? 0 : 900;
	}
	lit.y[100] = 250;
	lit.x[100 + 32] = -300;

	self->ops->meter((struct meter_job) { 0.001, 0.002 }, &dark, &lit, N, fill);
	EXPECT_TRUE(is_close(self->ops->fullest(fill, 16, N), 0.1));
	EXPECT_TRUE(is_close(self->ops->fullest(fill, 32, N), 0.5));
	EXPECT_TRUE(self->ops->fullest(fill, 300 - 7, N) == 1);
}

TEST_F(loops, only_noise_is_blended_with_the_past)
{
	float past_mm[VECTOR_PIXELS] = { 1000, 1000, 1000, 0 };
	float variance[VECTOR_PIXELS] = { 100, 100, 100, 100 };
	float noise[VECTOR_PIXELS] = { 10, 10, 10, 10 };
	u16 mm[VECTOR_PIXELS] = { 1040, 1060, 0, 20 };
	const u16 expected[VECTOR_PIXELS] = { 1020, 1060, 0, 20 };

	self->ops->blend((struct estimates) { past_mm, variance }, VECTOR_PIXELS, mm, noise);
	EXPECT_EQ(0, memcmp(expected, mm, sizeof(mm)));
	EXPECT_TRUE(fabs(noise[0] - 7.07) < 0.01 && fabs(noise[1] - 10) < 0.01 && !past_mm[2]);
}

TEST_F(loops, smoothing_keeps_a_slope_and_its_hole)
{
	enum { STRIDE = VECTOR_PIXELS + 2 * SMOOTH_REACH, ROWS = 2 * SMOOTH_REACH + 1 };
	const int first = SMOOTH_REACH * STRIDE + SMOOTH_REACH;
	float was[ROWS * STRIDE], variance[ROWS * STRIDE], noise[VECTOR_PIXELS] = { };
	u16 mm[VECTOR_PIXELS];

	for (int i = 0; i < ROWS * STRIDE; i++) {
		was[i] = 1000 + 300 * (i % STRIDE - SMOOTH_REACH) +
			 100 * (i / STRIDE - SMOOTH_REACH);
		variance[i] = 100;
	}
	was[first + 3] += 25;
	was[first + 10] = 0;

	self->ops->smooth((struct estimates) { was + first, variance + first }, STRIDE,
			  VECTOR_PIXELS, mm, noise);

	for (int i = 0; i < VECTOR_PIXELS; i++)
		EXPECT_EQ(i == 10 ? 0 : 1000 + 300 * i + (abs(i - 3) <= 2), mm[i]);
	EXPECT_TRUE(fabs(noise[0] - 2) < 0.01 && !noise[10]);
}

TEST_F(loops, scaling_keeps_valid_pixels_valid)
{
	u16 mm[VECTOR_PIXELS] = { 0, 1, 1000, 65535, 65535, 1000 };
	const float factor[VECTOR_PIXELS] = { 0.5, 0.1, 0.7777, 1, 0.25, 0 };
	const u16 expected[VECTOR_PIXELS] = { 0, 1, 778, 65535, 16384, 0 };
	float noise[VECTOR_PIXELS] = { 65535, [4] = 8 };

	self->ops->scale(mm, noise, factor, VECTOR_PIXELS);
	EXPECT_EQ(0, memcmp(expected, mm, sizeof(mm)));
	EXPECT_TRUE(noise[0] == 65535 && noise[4] == 2);
}

TEST(the_instruction_sets_agree_to_a_millimetre)
{
	struct picture portable, fastest;
	static struct part p;

	for (int round = 0; round < ROUNDS; round++) {
		make_part(&p, round, RANGE_20_MHZ);
		vector_portable.measure(&p.job, N, strip_of(&portable));
		vector_fastest()->measure(&p.job, N, strip_of(&fastest));

		for (int i = 0; i < N; i++) {
			ASSERT_EQ(!portable.mm[i], !fastest.mm[i]);
			ASSERT_TRUE(fabs(remainder(portable.mm[i] - fastest.mm[i], 7495)) <= 1);
			ASSERT_LE(abs(portable.amplitude[i] - fastest.amplitude[i]), 1);
		}
	}
}

TEST_HARNESS_MAIN
