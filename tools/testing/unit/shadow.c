// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/opto/line/shadow.h>

#include "unit.h"

#define COUNT		142
#define DARK		6
#define SAMPLES_A_PIXEL	100
/* In pixels: 5 um, and 1.2 mm */
#define TOLERANCE	0.1
#define MAX_PENUMBRA	24

/* The share of a lamp that is seen from @x pixels beyond an edge, for a penumbra of @size */
typedef double lamp_fn(double x, double size);

static double straight(double x, double size)
{
	return clamp(0.5 + x / size, 0.0, 1.0);
}

/* Its penumbra is taken to be 4 sigma. */
static double gaussian(double x, double size)
{
	return erfc(-4 * x / size / M_SQRT2) / 2;
}

static double disc(double x, double size)
{
	double u = clamp(2 * x / size, -1.0, 1.0);

	return 0.5 + (u * sqrt(1 - u * u) + asin(u)) / M_PI;
}

static lamp_fn * const lamps[] = { straight, gaussian, disc };

static double covered(int pixel, double left, double right, lamp_fn *lamp, double size)
{
	double sum = 0;

	for (int k = 0; k < SAMPLES_A_PIXEL; k++) {
		double x = pixel + (k + 0.5) / SAMPLES_A_PIXEL;

		sum += lamp(x - left, size) - lamp(x - right, size);
	}

	return sum / SAMPLES_A_PIXEL;
}

static void cast_by(float *values, double left, double right, lamp_fn *lamp, double size)
{
	for (int i = 0; i < COUNT; i++)
		values[i] = DARK + (values[i] - DARK) * (1 - covered(i, left, right, lamp, size));
}

/* Darken @left to @right, through a Gaussian blur of @sigma pixels. */
static void cast(float *values, double left, double right, double sigma)
{
	cast_by(values, left, right, gaussian, 4 * sigma);
}

static void add_light(float *values, double left, double right, double size, double level)
{
	for (int i = 0; i < COUNT; i++)
		values[i] += level * covered(i, left, right, straight, size);
}

static double uniform(double low, double high)
{
	return low + (high - low) * random_in(0, 100000) / 1e5;
}

/* Return: the width, or NaN. */
static double width_of(const float *values)
{
	struct shadow s;

	return find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s) ? NAN : s.right - s.left;
}

static void light(float *values, double slope)
{
	for (int i = 0; i < COUNT; i++)
		values[i] = 200 + slope * (i - COUNT / 2);
}

static void edges_sharp_or_blurred(void **state)
{
	static const double sigmas[] = { 0.001, 0.2, 0.5, 1, 1.5 };
	float values[COUNT];
	struct shadow s;

	for (int i = 0; i < 300; i++) {
		double left = random_in(12000, 60000) / 1e3;
		double right = left + random_in(12000, 65000) / 1e3;

		light(values, random_in(-20, 20) / 100.0);
		cast(values, left, right, sigmas[i % ARRAY_SIZE(sigmas)]);

		assert_null(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s));
		assert_near(s.left, left, 0.04);
		assert_near(s.right, right, 0.04);
		assert_near(s.centroid, (left + right) / 2, 0.1);
	}
}

static void soft_edges_around_a_dark_core(void **state)
{
	float values[COUNT];

	for (int i = 0; i < 600; i++) {
		double size = uniform(2, MAX_PENUMBRA);
		double width = size * 1.2 + uniform(2, 1 + size * 2);
		double left = uniform(size + 2, COUNT - width - size - 2);

		light(values, uniform(-0.1, 0.1));
		cast_by(values, left, left + width, lamps[i % ARRAY_SIZE(lamps)], size);
		assert_near(width_of(values), width, TOLERANCE);
	}
}

/*
 * A shadow of 35 pixels with a penumbra of 24. Its noise is such that the first two passes put the
 * edges in the same wrong places, from different levels.
 */
static void passes_that_agree_by_chance_are_not_the_last(void **state)
{
	static const float values[COUNT] = {
		197, 197, 198, 198, 198, 197, 198, 198, 199, 197, 197, 198, 198, 197, 199, 197,
		196, 199, 199, 196, 199, 196, 199, 199, 197, 198, 199, 198, 198, 196, 197, 199,
		198, 196, 197, 197, 198, 200, 197, 199, 198, 197, 199, 198, 198, 197, 197, 198,
		201, 198, 199, 198, 199, 197, 197, 190, 183, 175, 168, 158, 151, 141, 136, 126,
		118, 111, 104, 94, 87, 77, 70, 63, 55, 47, 39, 32, 23, 15, 9, 6,
		6, 6, 6, 6, 6, 7, 5, 5, 5, 6, 16, 22, 31, 37, 46, 54,
		60, 70, 77, 85, 94, 102, 109, 118, 127, 133, 141, 150, 158, 167, 176, 181,
		189, 197, 198, 199, 197, 199, 197, 196, 197, 197, 199, 198, 199, 197, 200, 198,
		197, 198, 197, 199, 198, 198, 199, 198, 198, 198, 198, 198, 197, 198,
	};

	assert_near(width_of(values), 35, 2 * TOLERANCE);
}

static void uneven_pixels_do_not_split_a_soft_edge(void **state)
{
	int measured = 0;
	float values[COUNT];

	for (int i = 0; i < 200; i++) {
		for (int k = 0; k < COUNT; k++)
			values[k] = 200 * uniform(0.88, 1.12);
		cast_by(values, 50, 85, straight, uniform(7, 20));
		measured += fabs(width_of(values) - 35) < 1.5;
	}

	assert_in_range(measured, 195, 200);
}

static void the_light_of_a_room_does_no_harm(void **state)
{
	float values[COUNT];

	for (int i = 0; i < 60; i++) {
		light(values, 0);
		cast_by(values, 50, 85, lamps[i % ARRAY_SIZE(lamps)], uniform(1, MAX_PENUMBRA));
		add_light(values, -1, COUNT + 1, 1, uniform(0, 14));
		assert_near(width_of(values), 35, TOLERANCE);
	}
}

/* These include shadows that are narrower than their penumbra, and some at the line's ends. */
static void any_shadow_is_right_or_refused(void **state)
{
	int measured = 0, refused = 0;
	float values[COUNT];

	for (int i = 0; i < 1500; i++) {
		double size = uniform(5, MAX_PENUMBRA), width = size * uniform(0.3, 2);
		double left = uniform(-5, COUNT - width + 5), seen;

		light(values, 0);
		cast_by(values, left, left + width, lamps[i % ARRAY_SIZE(lamps)], size);
		seen = width_of(values);
		if (isnan(seen)) {
			refused++;
			continue;
		}

		assert_near(seen, width, TOLERANCE);
		measured++;
	}

	assert_true(measured > 500 && refused > 500);
}

static void a_clear_object_is_measured_whole_or_not_at_all(void **state)
{
	int measured = 0;
	float values[COUNT];

	for (int i = 0; i < 600; i++) {
		double width = uniform(25, 70), left = uniform(8, COUNT - width - 8);
		double core = width * uniform(0.1, 0.7), size = uniform(0.5, 3);
		double core_left = left + (width - core) * uniform(0.4, 0.6), seen;

		light(values, 0);
		cast_by(values, left, left + width, straight, size);
		add_light(values, core_left, core_left + core, size, uniform(10, 248));
		seen = width_of(values);
		if (isnan(seen))
			continue;

		assert_near(seen, width, TOLERANCE);
		measured++;
	}

	assert_true(measured > 300);
}

static void a_clear_object_that_leaves_the_window(void **state)
{
	float values[COUNT];

	for (double left = -19; left < 0; left += 0.25) {
		light(values, 0);
		cast_by(values, left, left + 35, straight, 1.6);
		add_light(values, left + 14.5, left + 20.5, 2, 165);
		assert_true(isnan(width_of(values)));
	}
}

static void a_dead_pixel_never_moves_a_soft_edge(void **state)
{
	int measured = 0;
	float values[COUNT];

	for (int dead = 0; dead < COUNT; dead++) {
		double seen;

		light(values, 0);
		cast_by(values, 50, 90, straight, 16);
		values[dead] = 0;
		seen = width_of(values);
		if (isnan(seen))
			continue;

		assert_near(seen, 40, 2 * TOLERANCE);
		measured++;
	}

	assert_true(measured > 100);
}

static void widest_of_several(void **state)
{
	float values[COUNT];

	light(values, 0);
	cast(values, -5, 3, 0.3);
	cast(values, 30, 34, 0.3);
	cast(values, 70.25, 100.5, 0.3);
	assert_near(width_of(values), 30.25, 0.04);

	/* Two objects look like the walls of one glass tube. */
	cast(values, 120, 130, 0.3);
	assert_true(isnan(width_of(values)));
}

static void a_slit_with_soft_edges(void **state)
{
	float values[COUNT];
	struct shadow s;

	for (int i = 0; i < 100; i++) {
		double size = uniform(0.5, MAX_PENUMBRA), width = size + uniform(3, 40);
		double left = uniform(30, 40);

		for (int k = 0; k < COUNT; k++)
			values[k] = DARK;
		add_light(values, left, left + width, size, 200);

		assert_null(find_spot(values, COUNT, SHADOW_USUAL_WIDTH, &s));
		assert_near(s.right - s.left, width, TOLERANCE);
		assert_near(s.centroid, left + width / 2, TOLERANCE);
	}
}

static void nothing_to_measure(void **state)
{
	float values[COUNT];
	struct shadow s;

	light(values, 0.3);
	assert_string_equal(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s),
			    "the line has too little contrast");
	cast(values, 120, 150, 0.3);
	assert_string_equal(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s),
			    "the shadow runs off the end of the window");
}

static void noise_stays_in_bounds(void **state)
{
	int found = 0;
	struct shadow s;

	for (int i = 0; i < 50000; i++) {
		int count = random_in(1, i % 2 ? 8 : COUNT);
		float *values = malloc(count * sizeof(*values));

		for (int k = 0; k < count; k++)
			values[k] = i % 3 ? random_in(-20, 300) : random_in(0, 2) * 64;
		if (!(i % 5 ? find_shadow : find_spot)(values, count, 0, &s)) {
			assert_true(s.left >= -1 && s.left <= s.right && s.right <= count + 1);
			assert_true(isfinite(s.centroid));
			found++;
		}
		free(values);
	}

	assert_true(found > 1000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(edges_sharp_or_blurred),
		cmocka_unit_test(soft_edges_around_a_dark_core),
		cmocka_unit_test(passes_that_agree_by_chance_are_not_the_last),
		cmocka_unit_test(uneven_pixels_do_not_split_a_soft_edge),
		cmocka_unit_test(the_light_of_a_room_does_no_harm),
		cmocka_unit_test(any_shadow_is_right_or_refused),
		cmocka_unit_test(a_clear_object_is_measured_whole_or_not_at_all),
		cmocka_unit_test(a_clear_object_that_leaves_the_window),
		cmocka_unit_test(a_dead_pixel_never_moves_a_soft_edge),
		cmocka_unit_test(widest_of_several),
		cmocka_unit_test(a_slit_with_soft_edges),
		cmocka_unit_test(nothing_to_measure),
		cmocka_unit_test(noise_stays_in_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
