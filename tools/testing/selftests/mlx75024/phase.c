// SPDX-License-Identifier: GPL-2.0-only
/*
 * depthcam's inner loops against double precision and each other. This also
 * runs on the host, which has the other vector path.
 */

#include <math.h>

#include <kselftest_harness.h>

#include <depthcam/phase.h>

#define PIXELS	(16 * 4096)
#define RANGE	7494.81145

static u16 planes[8][PIXELS], distance[2][PIXELS], amplitude[2][PIXELS];

static void fill(void)
{
	srand(75024);
	for (int i = 0; i < PIXELS; i++)
		for (int plane = 0; plane < 8; plane++)
			planes[plane][i] = i % 4 == 0 ? 8000 + rand() % 5 :
					   i % 4 == 1 ? (rand() % 2 ? 16383 : 101) : rand() % 16384;
}

static void run(phase_fn fn, int n, float range, float least)
{
	fn(&(struct phase_job) {
		*planes, PIXELS, range, least, 100, distance[n], amplitude[n], false,
	});
}

TEST(this_cpu_has_a_vector_path)
{
	EXPECT_TRUE(phase_fastest() != phase_portable);
}

/* At this range a step is 0.11 mm of 20 MHz's, so rounding hides no error. */
TEST(under_half_a_millimetre_at_20_mhz)
{
	double worst = 0;

	fill();
	run(phase_portable, 0, 65535, 0);
	run(phase_fastest(), 1, 65535, 0);

	for (int i = 0; i < PIXELS; i++) {
		static const double delays[] = { 45, 225, 135, 315 };
		double x = 0, y = 0;
		bool saturated = false;

		for (int k = 0; k < 4; k++) {
			x += (planes[2 * k + 1][i] - planes[2 * k][i]) *
			     cos(delays[k] * M_PI / 180) / 2;
			y += (planes[2 * k + 1][i] - planes[2 * k][i]) *
			     sin(delays[k] * M_PI / 180) / 2;
			saturated |= planes[2 * k][i] <= 100 || planes[2 * k + 1][i] <= 100;
		}

		for (int n = 0; n < 2; n++) {
			double off =
				remainder(distance[n][i] / 65535.0 - atan2(y, x) / (2 * M_PI), 1);

			ASSERT_EQ(saturated, !distance[n][i]);
			ASSERT_TRUE(fabs(amplitude[n][i] - hypot(x, y)) < 0.51);
			if (!saturated && hypot(x, y) > 0.1)
				worst = max(worst, fabs(off) * RANGE);
		}
	}

	TH_LOG("the worst error is %.3f mm", worst);
	EXPECT_TRUE(worst < 0.5);
}

TEST(paths_agree_in_millimetres)
{
	int masked = 0;

	fill();
	run(phase_portable, 0, RANGE, 2.1);
	run(phase_fastest(), 1, RANGE, 2.1);

	for (int i = 0; i < PIXELS; i++) {
		ASSERT_EQ(!distance[0][i], !distance[1][i]);
		ASSERT_TRUE(fabs(remainder(distance[0][i] - distance[1][i], RANGE)) < 1.5);
		masked += !distance[0][i];
	}
	EXPECT_GT(masked, PIXELS / 10);
}

/* What the core sends for the two phases from @first on */
static u16 combine(int first, int i)
{
	const u16 a0 = planes[2 * first][i], b0 = planes[2 * first + 1][i];
	const u16 a1 = planes[2 * first + 2][i], b1 = planes[2 * first + 3][i];

	if (min(min(a0, b0), min(a1, b1)) <= 100)
		return MLX75024_IQ_SATURATED;

	return (b0 - a0) - (b1 - a1);
}

TEST(i_and_q_give_what_their_taps_give)
{
	const phase_fn paths[] = { phase_portable, phase_fastest() };
	static u16 iq[2][PIXELS];

	fill();
	for (int i = 0; i < PIXELS; i++) {
		iq[0][i] = combine(0, i);
		iq[1][i] = combine(2, i);
	}
	iq[0][2] = MLX75024_IQ_SATURATED;
	iq[1][2] = MLX75024_IQ_SATURATED;
	planes[0][2] = 0;

	for (size_t path = 0; path < ARRAY_SIZE(paths); path++) {
		run(paths[path], 0, RANGE, 2.1);
		paths[path](&(struct phase_job) {
			*iq, PIXELS, RANGE, 2.1, 0, distance[1], amplitude[1], true,
		});

		for (int i = 0; i < PIXELS; i++) {
			bool marked = iq[0][i] == MLX75024_IQ_SATURATED ||
				      iq[1][i] == MLX75024_IQ_SATURATED;

			ASSERT_EQ(distance[0][i], distance[1][i]);
			ASSERT_EQ(marked ? UINT16_MAX : amplitude[0][i], amplitude[1][i]);
		}
	}
}

TEST_HARNESS_MAIN
